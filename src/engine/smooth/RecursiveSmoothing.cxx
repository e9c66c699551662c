#include "ginterp/detail/smooth/RecursiveSmoothing.h"

#include "base/FlushDenormals.h"
#include "base/Memory.h"
#include "base/Simd.h"
#include "engine/image/Convert.h"

#include <algorithm>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/smooth/RecursiveSmoothing.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/** Adds sum_k taps[k] x[i - k - delay] - feedback[k] y[i - k - 1] to `sums`, for one line in each lane. The elements
 * are `step` apart. */
template <int VDelay>
HWY_INLINE void
AddRecursion(const std::array<double, DericheRecursion::Order> & taps,
             const std::array<double, DericheRecursion::Order> & feedback,
             const double *                                      samples,
             std::int64_t                                        step,
             std::int64_t                                        length,
             double *                                            sums)
{
  constexpr int                  order = DericheRecursion::Order;
  const hn::CappedTag<double, 8> d;
  const double                   gainOfConstant =
    std::accumulate(taps.begin(), taps.end(), 0.0) / std::accumulate(feedback.begin(), feedback.end(), 1.0);
  decltype(hn::Zero(d)) x[order + 1];
  decltype(hn::Zero(d)) y[order];
  std::fill_n(x, order + 1, hn::LoadU(d, samples));
  std::fill_n(y, order, hn::Mul(x[0], hn::Set(d, gainOfConstant)));
  for (std::int64_t i = 0; i < length; ++i)
  {
    x[0] = hn::LoadU(d, samples + i * step);
    auto result = hn::Zero(d);
    for (int k = 0; k < order; ++k)
    {
      result = hn::MulAdd(hn::Set(d, taps[k]), x[k + VDelay], result);
    }
    // The latest result comes last, so that a step waits for only one operation of the step before.
    for (int k = order - 1; k >= 0; --k)
    {
      result = hn::NegMulAdd(hn::Set(d, feedback[k]), y[k], result);
      y[k] = k > 0 ? y[k - 1] : result;
      x[k + 1] = x[k];
    }
    hn::StoreU(hn::Add(hn::LoadU(d, sums + i * step), result), d, sums + i * step);
  }
}

/** Filters `width` interleaved lines. That number is a multiple of 8. */
void
SmoothLines(const DericheRecursion & recursion,
            const double *           samples,
            std::int64_t             width,
            std::int64_t             length,
            double *                 results)
{
  const DericheRecursion own = recursion; // no store can change this copy, so it stays in registers
  const std::int64_t     last = (length - 1) * width;
  std::fill_n(results, length * width, 0.0);
  for (std::int64_t line = 0; line < width; line += hn::MaxLanes(hn::CappedTag<double, 8>{}))
  {
    AddRecursion<0>(own.causal, own.feedback, samples + line, width, length, results + line);
    AddRecursion<1>(own.anticausal, own.feedback, samples + last + line, -width, length, results + last + line);
  }
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ginterp::detail
{
HWY_EXPORT(SmoothLines);

void
SmoothRecursively(const InputBuffer &      image,
                  unsigned int             axis,
                  const DericheRecursion & recursion,
                  const OutputBuffer &     smoothed,
                  const Executor &         executor)
{
  // A bundle is some lines that lie side by side: whole rows, or else parts of a row across the axis.
  constexpr std::int64_t width = 32;
  constexpr std::int64_t bundlesPerTask = 16;
  const std::int64_t     length = image.box.size[axis];
  const std::int64_t     step = image.stride[axis];
  const std::int64_t     lineCount = image.box.Count() / length;
  const std::int64_t     linesPerLayer = axis == 0 ? lineCount : step;
  const std::int64_t     betweenLines = axis == 0 ? length : 1;
  const std::int64_t     bundlesPerLayer = DivideUp(linesPerLayer, width);
  const std::int64_t     bundleCount = bundlesPerLayer * (lineCount / linesPerLayer);
  const auto             load = SelectRowConverters<double>(image.type).load;
  const auto             store = SelectRowConverters<double>(smoothed.type).store;
  const std::int64_t     inputBytes = SizeOf(image.type);
  const std::int64_t     outputBytes = SizeOf(smoothed.type);

  executor.Run(DivideUp(bundleCount, bundlesPerTask), [&](std::int64_t task) {
    const FlushDenormals flush;
    std::vector<double>  samples(length * width);
    std::vector<double>  results(length * width);
    for (std::int64_t n = task * bundlesPerTask; n < std::min(bundleCount, (task + 1) * bundlesPerTask); ++n)
    {
      const std::int64_t firstLine = n % bundlesPerLayer * width;
      const std::int64_t count = std::min(width, linesPerLayer - firstLine);
      const std::int64_t start = n / bundlesPerLayer * linesPerLayer * length + firstLine * betweenLines;
      for (std::int64_t i = 0; i < length; ++i)
      {
        const auto * source = static_cast<const std::byte *>(image.data) + (start + i * step) * inputBytes;
        load(source, betweenLines, count, &samples[i * width]);
      }
      HWY_DYNAMIC_DISPATCH(SmoothLines)(recursion, samples.data(), width, length, results.data());
      for (std::int64_t i = 0; i < length; ++i)
      {
        auto * destination = static_cast<std::byte *>(smoothed.data) + (start + i * step) * outputBytes;
        store(&results[i * width], count, destination, betweenLines);
      }
    }
  });
}
} // namespace ginterp::detail
#endif
