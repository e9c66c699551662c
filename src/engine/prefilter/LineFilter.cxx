#include "engine/prefilter/LineFilter.h"

#include "base/FetchAhead.h"
#include "base/Interrupt.h"
#include "base/Simd.h"
#include "engine/geometry/Folding.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/prefilter/LineFilter.cxx"
#include <hwy/foreach_target.h>

#include "base/Blocks-inl.h"

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
/** One section, for VWidth lines at once: y[k] = gain x[k] + a1 y[k-1] + a2 y[k-2], x[k] = from(k), y[k] = to(k).
 * It starts as if x had always been x[0], which is exact for a constant. */
template <int VWidth, bool VSecondOrder, typename TReal, typename TFrom, typename TTo>
HWY_INLINE void
Recurse(RecursiveFilter::Section section, double gain, std::int64_t steps, TFrom from, TTo to)
{
  const hn::CappedTag<TReal, VWidth> d;
  constexpr int                      lanes = static_cast<int>(hn::MaxLanes(d));
  const auto                         scale = hn::Set(d, static_cast<TReal>(gain));
  const auto                         a1 = hn::Set(d, static_cast<TReal>(section.a1));
  const auto                         a2 = hn::Set(d, static_cast<TReal>(section.a2));
  const auto                         steady = hn::Set(d, static_cast<TReal>(gain / (1 - section.a1 - section.a2)));

  hn::Vec<decltype(d)> last[VWidth / lanes];
  hn::Vec<decltype(d)> beforeLast[VWidth / lanes];
  for (int v = 0; v < VWidth / lanes; ++v)
  {
    last[v] = beforeLast[v] = hn::Mul(steady, hn::LoadU(d, from(0) + v * lanes));
  }
  for (std::int64_t k = 0; k < steps; ++k)
  {
    const TReal * x = from(k);
    TReal *       y = to(k);
    for (int v = 0; v < VWidth / lanes; ++v)
    {
      auto sum = hn::Mul(scale, hn::LoadU(d, x + v * lanes));
      if constexpr (VSecondOrder)
      {
        sum = hn::MulAdd(a2, beforeLast[v], sum);
        beforeLast[v] = last[v];
      }
      last[v] = hn::MulAdd(a1, last[v], sum);
      hn::StoreU(last[v], d, y + v * lanes);
    }
  }
}

template <int VWidth, typename TReal, typename TFrom, typename TTo>
HWY_INLINE void
RunSection(RecursiveFilter::Section section, double gain, std::int64_t steps, TFrom from, TTo to)
{
  InterruptCounter().Count(steps); // a very long line is a single task
  if (section.a2 == 0)
  {
    Recurse<VWidth, false, TReal>(section, gain, steps, from, to);
  }
  else
  {
    Recurse<VWidth, true, TReal>(section, gain, steps, from, to);
  }
}

/** Unser's recursions (1999) for mirrored lines, in place: forwards and backwards for one pole after another. Like ITK,
 * it cuts the sum that starts each off at 1e-10, where the line is longer than that takes. */
template <int VWidth>
HWY_NOINLINE void
FilterWithTruncatedStart(const LineFilter & plan, double * lines)
{
  constexpr double   cutOff = 1e-10;
  const std::int64_t size = plan.size;
  for (const double z : plan.truncatedPoles)
  {
    const auto         horizon = static_cast<std::int64_t>(std::ceil(std::log(cutOff) / std::log(-z)));
    double             start[VWidth]{};
    double             power = 1;
    const double       gain = (1 - z) * (1 - 1 / z);
    const std::int64_t terms = horizon < size ? horizon : 2 * size - 2;
    for (std::int64_t k = 0; k < terms; ++k, power *= z)
    {
      const double * x = lines + FoldIndex(k, size, Boundary::Mirror) * VWidth;
      std::transform(x, x + VWidth, start, start, [power](double value, double sum) { return sum + power * value; });
    }
    const double periods = horizon < size ? 1 : 1 / (1 - power);
    std::transform(start, start + VWidth, lines, [=](double sum) { return gain * periods * sum; });
    for (std::int64_t i = VWidth; i < size * VWidth; ++i)
    {
      lines[i] = gain * lines[i] + z * lines[i - VWidth];
    }
    for (std::int64_t i = (size - 1) * VWidth; i < size * VWidth; ++i)
    {
      lines[i] = z / (z * z - 1) * (z * lines[i - VWidth] + lines[i]);
    }
    for (double * line = lines + (size - 1) * VWidth; line != lines; line -= VWidth)
    {
      std::transform(
        line, line + VWidth, line - VWidth, line - VWidth, [z](double y, double x) { return z * (y - x); });
    }
  }
}

/** The cascade, for VWidth lines. Element k of the lines starts at source + k * sourceStride, and that of the result
 * at result + k * resultStride. `work` holds one element per step. The result may overwrite the source, or be the
 * part of `work` that starts at element horizon + margin. */
template <int VWidth, typename TReal>
HWY_NOINLINE void
FilterStrip(const LineFilter & plan,
            const TReal *      source,
            std::int64_t       sourceStride,
            TReal *            result,
            std::int64_t       resultStride,
            TReal *            work)
{
  const RecursiveFilter & filter = plan.filter;
  const auto              steps = static_cast<std::int64_t>(plan.sampleOfStep.size());
  const std::int64_t *    sampleOfStep = plan.sampleOfStep.data();
  const std::int64_t      horizon = plan.horizon;
  const std::int64_t      lastElement = plan.size + plan.margin - 1;

  const auto samples = [=](std::int64_t k) HWY_ATTR {
    const TReal * element = source + sampleOfStep[k] * sourceStride;
    // Strides defeat the processor's own prefetching, so fetch the next strip by hand.
    FetchAhead(element, VWidth + VWidth / 2);
    FetchAhead(element, 2 * VWidth - 1);
    return element;
  };
  const auto forwards = [=](std::int64_t k) { return work + k * VWidth; };
  const auto backwards = [=](std::int64_t k) { return work + (steps - 1 - k) * VWidth; };
  const auto results = [=](std::int64_t k) {
    return k < horizon ? backwards(k) : result + (lastElement + horizon - k) * resultStride;
  };

  if constexpr (std::is_same_v<TReal, double>)
  {
    if (!plan.truncatedPoles.empty())
    {
      const std::int64_t first = horizon + plan.margin;
      for (std::int64_t k = first; k < first + plan.size; ++k)
      {
        std::memcpy(forwards(k), samples(k), VWidth * sizeof(TReal));
      }
      FilterWithTruncatedStart<VWidth>(plan, forwards(first));
      for (std::int64_t k = -plan.margin; k <= lastElement; ++k)
      {
        std::memmove(result + k * resultStride, forwards(first + sampleOfStep[first + k]), VWidth * sizeof(TReal));
      }
      return;
    }
  }
  RunSection<VWidth, TReal>(filter.causal.front(), filter.gain, steps, samples, forwards);
  for (std::size_t i = 1; i < filter.causal.size(); ++i)
  {
    RunSection<VWidth, TReal>(filter.causal[i], 1, steps, forwards, forwards);
  }
  for (std::size_t i = 1; i < filter.anticausal.size(); ++i)
  {
    RunSection<VWidth, TReal>(filter.anticausal[i], 1, steps - horizon, backwards, backwards);
  }
  RunSection<VWidth, TReal>(filter.anticausal.front(), 1, steps - horizon, backwards, results);
}

/** Filters the strip that has been copied behind the work space. Returns element 0 of the result. */
template <typename TReal>
TReal *
FilterCopiedStrip(const LineFilter & plan, const TReal * copy, TReal * work)
{
  constexpr int width = StripWidth<TReal>;
  TReal *       result = work + std::int64_t{ plan.horizon + plan.margin } * width;
  FilterStrip<width>(plan, copy, width, result, width, work);
  return result;
}

template <typename TReal>
void
FilterColumns(const LineFilter & plan,
              const TReal *      source,
              std::int64_t       sourceStride,
              TReal *            lines,
              std::int64_t       stride,
              std::int64_t       count,
              TReal *            scratch)
{
  constexpr int width = StripWidth<TReal>;
  for (; count >= width; count -= width, source += width, lines += width)
  {
    FilterStrip<width>(plan, source, sourceStride, lines, stride, scratch);
  }
  if (count == 1)
  {
    FilterStrip<1>(plan, source, sourceStride, lines, stride, scratch);
  }
  else if (count > 1)
  {
    TReal * copy = scratch + plan.sampleOfStep.size() * width;
    std::fill_n(copy, plan.size * width, TReal{});
    for (std::int64_t k = 0; k < plan.size; ++k)
    {
      std::copy_n(source + k * sourceStride, count, copy + k * width);
    }
    const TReal * result = FilterCopiedStrip(plan, copy, scratch);
    for (std::int64_t k = -plan.margin; k < plan.size + plan.margin; ++k)
    {
      std::copy_n(result + k * width, count, lines + k * stride);
    }
  }
}

/** Copies the elements begin ... end-1 of a strip's lines to strip[k * width + line] if TLine is const, else back. */
template <typename TLine, typename TReal>
void
Transpose(TLine * const * lines, int count, std::int64_t begin, std::int64_t end, TReal * strip)
{
  const BlocksTag<TReal> d;
  constexpr bool         toStrip = std::is_const_v<TLine>;
  constexpr int          width = StripWidth<TReal>;
  constexpr int          side = BlockLanes<TReal>;
  constexpr int          lanes = static_cast<int>(hn::MaxLanes(d));
  const std::int64_t     toNextStrip = (lines[1] - lines[0]) * width;
  const int              linesToCopy = toStrip ? width : count;
  for (int first = 0; first < linesToCopy; first += lanes)
  {
    // Lanes beyond the last line repeat it, and later write the same values to it.
    TLine * group[lanes];
    for (int i = 0; i < lanes; ++i)
    {
      group[i] = lines[std::min(first + i, count - 1)];
    }
    for (std::int64_t next = begin; next < end; next += side)
    {
      const std::int64_t   k = std::min(next, end - side); // the last square overlaps the one before
      TReal *              square = strip + k * width + first;
      hn::Vec<decltype(d)> rows[side];
      for (int i = 0; i < side; ++i)
      {
        rows[i] =
          toStrip ? LoadBlocks<TReal>(group[i] + k, group[i + lanes - side] + k) : hn::Load(d, square + i * width);
      }
      TransposeWithinBlocks(d, rows);
      for (int i = 0; i < side; ++i)
      {
        if constexpr (toStrip)
        {
          hn::Store(rows[i], d, square + i * width);
        }
        else
        {
          StoreBlocks(rows[i], group[i] + k, group[i + lanes - side] + k);
        }
      }
      // So many short runs defeat the processor's own prefetching.
      if ((next - begin) % (CacheLine / sizeof(TReal)) == 0)
      {
        for (int i = 0; i < lanes; ++i)
        {
          FetchAhead(group[i], k + toNextStrip);
        }
      }
    }
  }
}

template <typename TReal>
void
FilterRows(const LineFilter & plan, const TReal * const * sources, TReal * const * results, int count, TReal * scratch)
{
  if (count == 1 || plan.size < BlockLanes<TReal>)
  {
    for (int i = 0; i < count; ++i)
    {
      FilterStrip<1>(plan, sources[i], 1, results[i], 1, scratch);
    }
    return;
  }
  TReal * copy = scratch + plan.sampleOfStep.size() * StripWidth<TReal>;
  Transpose(sources, count, 0, plan.size, copy);
  Transpose(results, count, -plan.margin, plan.size + plan.margin, FilterCopiedStrip(plan, copy, scratch));
}

template <bool VSecondOrder, typename TTag, typename TReal>
HWY_INLINE std::int64_t
           StepVectors(TTag                     d,
                       RecursiveFilter::Section section,
                       double                   gain,
                       const TReal *            x,
                       const TReal *            last,
                       TReal *                  beforeLast,
                       TReal *                  copy,
                       std::int64_t             begin,
                       std::int64_t             end)
{
  constexpr auto lanes = static_cast<std::int64_t>(hn::MaxLanes(TTag{}));
  const auto     scale = hn::Set(d, static_cast<TReal>(gain));
  const auto     a1 = hn::Set(d, static_cast<TReal>(section.a1));
  const auto     a2 = hn::Set(d, static_cast<TReal>(section.a2));
  std::int64_t   i = begin;
  for (; i + lanes <= end; i += lanes)
  {
    auto sum = hn::Mul(scale, hn::LoadU(d, x + i));
    if constexpr (VSecondOrder)
    {
      sum = hn::MulAdd(a2, hn::LoadU(d, beforeLast + i), sum);
    }
    sum = hn::MulAdd(a1, hn::LoadU(d, last + i), sum);
    hn::StoreU(sum, d, beforeLast + i);
    if (copy != nullptr)
    {
      hn::StoreU(sum, d, copy + i);
    }
  }
  return i;
}

template <typename TReal>
void
StepSection(RecursiveFilter::Section section,
            double                   gain,
            const TReal *            x,
            const TReal *            last,
            TReal *                  beforeLast,
            TReal *                  copy,
            std::int64_t             count)
{
  const auto step = [&](auto d, std::int64_t begin) HWY_ATTR {
    return section.a2 == 0 ? StepVectors<false>(d, section, gain, x, last, beforeLast, copy, begin, count)
                           : StepVectors<true>(d, section, gain, x, last, beforeLast, copy, begin, count);
  };
  step(hn::CappedTag<TReal, 1>(), step(hn::CappedTag<TReal, CacheLine / sizeof(TReal)>(), 0));
}

LineRoutines<float>
FloatLineRoutines()
{
  return { &FilterColumns<float>, &FilterRows<float>, &StepSection<float> };
}

LineRoutines<double>
DoubleLineRoutines()
{
  return { &FilterColumns<double>, &FilterRows<double>, &StepSection<double> };
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ginterp::detail
{
LineFilter::LineFilter(const RecursiveFilter & recursion,
                       std::int64_t            length,
                       int                     extra,
                       Boundary                boundary,
                       double                  tolerance,
                       bool                    truncatesStart)
  : filter(recursion)
  , size(length)
  , margin(extra)
  , horizon(recursion.Horizon(tolerance) + std::abs(recursion.shift))
  , sampleOfStep(static_cast<std::size_t>(size + 2 * std::int64_t{ margin + horizon }))
{
  filter.causal.resize(std::max<std::size_t>(filter.causal.size(), 1));
  filter.anticausal.resize(std::max<std::size_t>(filter.anticausal.size(), 1));
  InterruptCounter interrupts;
  std::int64_t     index = filter.shift - margin - horizon;
  for (std::int64_t & sample : sampleOfStep)
  {
    interrupts.Count();
    sample = FoldIndex(index++, size, boundary);
  }
  if (!truncatesStart)
  {
    return;
  }
  for (const std::complex<double> pole : recursion.Poles())
  {
    if (std::abs(pole) < 1)
    {
      truncatedPoles.push_back(pole.real());
    }
  }
  std::sort(truncatedPoles.begin(), truncatedPoles.end()); // a B-spline's poles are negative
}

HWY_EXPORT(FloatLineRoutines);
HWY_EXPORT(DoubleLineRoutines);

template <>
LineRoutines<float>
SelectLineRoutines()
{
  return HWY_DYNAMIC_DISPATCH(FloatLineRoutines)();
}

template <>
LineRoutines<double>
SelectLineRoutines()
{
  return HWY_DYNAMIC_DISPATCH(DoubleLineRoutines)();
}
} // namespace ginterp::detail
#endif
