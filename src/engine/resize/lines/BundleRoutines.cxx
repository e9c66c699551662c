#include "engine/resize/lines/BundleRoutines.h"

#include "base/Simd.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/resize/lines/BundleRoutines.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "base/Blocks-inl.h"
#include "base/FetchAhead.h"

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/** One row of a band, for VWidth lines. */
template <int VWidth, typename TReal>
HWY_INLINE void
SumTaps(const Band::Tap * tap, const Band::Tap * end, const TReal * from, std::int64_t pitch, TReal * to)
{
  const hn::CappedTag<TReal, VWidth> d;
  constexpr int                      lanes = static_cast<int>(hn::MaxLanes(d));
  hn::Vec<decltype(d)>               sums[VWidth / lanes];
  for (auto & sum : sums)
  {
    sum = hn::Zero(d);
  }
  for (; tap != end; ++tap)
  {
    const auto weight = hn::Set(d, std::is_same_v<TReal, float> ? tap->roundedWeight : static_cast<TReal>(tap->weight));
    const TReal * element = from + tap->element * pitch;
    for (int v = 0; v < VWidth / lanes; ++v)
    {
      sums[v] = hn::MulAdd(weight, hn::LoadU(d, element + v * lanes), sums[v]);
    }
  }
  for (int v = 0; v < VWidth / lanes; ++v)
  {
    hn::StoreU(sums[v], d, to + v * lanes);
  }
}

template <typename TReal>
void
CombineRows(const Band &  band,
            const Span &  rows,
            std::int64_t  count,
            const TReal * from,
            std::int64_t  fromPitch,
            TReal *       to,
            std::int64_t  toPitch)
{
  constexpr int        width = StripWidth<TReal>;
  const Band::Tap *    taps = band.taps.data();
  const std::int64_t * start = band.starts.data() + rows.first;
  for (const std::int64_t * last = start + rows.count; start != last; ++start, to += toPitch)
  {
    const Band::Tap * begin = taps + start[0];
    const Band::Tap * end = taps + start[1];
    if (count == 1)
    {
      SumTaps<1>(begin, end, from, fromPitch, to);
      continue;
    }
    const auto fetch = [&](std::int64_t first, int length) {
      for (std::int64_t i = first; i < first + length; i += CacheLine / sizeof(TReal))
      {
        FetchAhead(to, 2 * toPitch + i); // results often go straight to an image that is not in the cache
      }
    };
    std::int64_t i = 0;
    if constexpr (hn::MaxLanes(hn::ScalableTag<TReal>{}) * 4 >= width)
    {
      // Where the registers allow, more sums hide the latency of each.
      for (; i + 2 * width <= count; i += 2 * width)
      {
        fetch(i, 2 * width);
        SumTaps<2 * width>(begin, end, from + i, fromPitch, to + i);
      }
    }
    for (; i < count; i += width)
    {
      const std::int64_t at = std::min(i, count - width); // the last strip overlaps the one before
      fetch(at, width);
      SumTaps<width>(begin, end, from + at, fromPitch, to + at);
    }
  }
}

template <typename TReal>
void
TransposeMatrix(std::int64_t  rows,
                std::int64_t  columns,
                const TReal * from,
                std::int64_t  fromPitch,
                TReal *       to,
                std::int64_t  toPitch)
{
  // The loads move whole 128-bit blocks into place, which leaves only cheap shuffles within blocks.
  const BlocksTag<TReal> d;
  constexpr auto         lanes = static_cast<std::int64_t>(hn::MaxLanes(d));
  constexpr std::int64_t side = BlockLanes<TReal>;
  if (rows < lanes || columns < side)
  {
    for (std::int64_t r = 0; r < rows; ++r)
    {
      HWY_UNROLL(1)
      for (std::int64_t c = 0; c < columns; ++c)
      {
        to[c * toPitch + r] = from[r * fromPitch + c];
      }
    }
    return;
  }
  for (std::int64_t row = 0; row < rows; row += lanes)
  {
    const std::int64_t r = std::min(row, rows - lanes); // the last tiles overlap those before
    for (std::int64_t column = 0; column < columns; column += side)
    {
      const std::int64_t   c = std::min(column, columns - side);
      hn::Vec<decltype(d)> tile[side];
      for (int i = 0; i < side; ++i)
      {
        const TReal * block = from + (r + i) * fromPitch + c;
        tile[i] = LoadBlocks(block, block + (lanes - side) * fromPitch);
      }
      TransposeWithinBlocks(d, tile);
      for (int i = 0; i < side; ++i)
      {
        hn::StoreU(tile[i], d, to + (c + i) * toPitch + r);
      }
    }
  }
}

BundleRoutines<float>
FloatBundleRoutines()
{
  return { &CombineRows<float>, &TransposeMatrix<float> };
}

BundleRoutines<double>
DoubleBundleRoutines()
{
  return { &CombineRows<double>, &TransposeMatrix<double> };
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ginterp::detail
{
HWY_EXPORT(FloatBundleRoutines);
HWY_EXPORT(DoubleBundleRoutines);

template <>
BundleRoutines<float>
SelectBundleRoutines()
{
  return HWY_DYNAMIC_DISPATCH(FloatBundleRoutines)();
}

template <>
BundleRoutines<double>
SelectBundleRoutines()
{
  return HWY_DYNAMIC_DISPATCH(DoubleBundleRoutines)();
}
} // namespace ginterp::detail
#endif
