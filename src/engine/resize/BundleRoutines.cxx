#include "engine/resize/BundleRoutines.h"

#include "base/Simd.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/resize/BundleRoutines.cxx"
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

/** Calls step(tag, i) for each vector of lines. */
template <typename TReal, typename TStep>
HWY_INLINE void
ForEachVector(std::int64_t count, const TStep & step)
{
  if (count == 1)
  {
    step(hn::CappedTag<TReal, 1>{}, 0);
    return;
  }
  const hn::CappedTag<TReal, StripWidth<TReal>> d;
  for (std::int64_t i = 0; i < count; i += hn::MaxLanes(d))
  {
    step(d, i);
  }
}

template <typename TReal>
void
FindBounds(const RingingLimiter & limiter,
           std::int64_t           count,
           std::int64_t           pitch,
           const TReal *          samples,
           TReal *                bounds)
{
  const Band &       cells = limiter.cells;
  const std::int64_t cellCount = cells.RowCount();
  for (std::int64_t cell = 0; cell < cellCount; ++cell)
  {
    const Band::Tap * begin = cells.taps.data() + cells.starts[cell];
    const Band::Tap * end = cells.taps.data() + cells.starts[cell + 1];
    TReal *           row = bounds + 2 * cell * pitch;
    ForEachVector<TReal>(count, [=](auto d, std::int64_t i) HWY_ATTR {
      auto low = hn::Set(d, std::numeric_limits<TReal>::max());
      auto high = hn::Neg(low);
      for (const Band::Tap * tap = begin; tap != end; ++tap)
      {
        const auto sample = hn::LoadU(d, samples + tap->element * pitch + i);
        low = hn::Min(low, sample);
        high = hn::Max(high, sample);
      }
      hn::StoreU(low, d, row + i);
      hn::StoreU(high, d, row + pitch + i);
    });
  }
  // Each round joins two windows, which at most doubles their length.
  constexpr std::int64_t window = 2 * RingingLimiter::Reach + 1;
  for (std::int64_t length = 1; length < window; length *= 2)
  {
    const std::int64_t shift = std::min(length, window - length);
    for (std::int64_t cell = 0; cell + shift < cellCount; ++cell)
    {
      TReal *       row = bounds + 2 * cell * pitch;
      const TReal * later = row + 2 * shift * pitch;
      ForEachVector<TReal>(count, [=](auto d, std::int64_t i) HWY_ATTR {
        hn::StoreU(hn::Min(hn::LoadU(d, row + i), hn::LoadU(d, later + i)), d, row + i);
        hn::StoreU(hn::Max(hn::LoadU(d, row + pitch + i), hn::LoadU(d, later + pitch + i)), d, row + pitch + i);
      });
    }
  }
}

template <typename TReal>
void
Limit(const RingingLimiter & limiter,
      std::int64_t           count,
      std::int64_t           pitch,
      const TReal *          bounds,
      const TReal *          outputs,
      TReal *                results)
{
  // Each neighbour counts as having this share of the excess as further room, which keeps the split continuous.
  constexpr auto     spare = static_cast<TReal>(0.02);
  const auto         length = static_cast<std::int64_t>(limiter.firstCells.size());
  const std::int64_t lobe = limiter.distance * pitch;
  std::copy_n(outputs, length * pitch, results);
  for (std::int64_t j = limiter.distance; j + limiter.distance < length; ++j)
  {
    const TReal * bound = bounds + 2 * limiter.firstCells[j] * pitch;
    const TReal * from = outputs + j * pitch;
    TReal *       to = results + j * pitch;
    ForEachVector<TReal>(count, [=](auto d, std::int64_t i) HWY_ATTR {
      const auto value = hn::LoadU(d, from + i);
      const auto low = hn::LoadU(d, bound + i);
      const auto high = hn::LoadU(d, bound + pitch + i);
      const auto below = hn::Lt(value, low);
      const auto beyond = hn::Or(below, hn::Gt(value, high));
      if (hn::AllFalse(d, beyond))
      {
        return;
      }
      const auto excess = hn::IfThenElseZero(beyond, hn::Sub(value, hn::IfThenElse(below, low, high)));
      const auto least = hn::MulAdd(hn::Abs(excess), hn::Set(d, spare), hn::Set(d, std::numeric_limits<TReal>::min()));
      const auto weightOf = [&](const TReal * neighbour) HWY_ATTR {
        const auto other = hn::LoadU(d, neighbour + i);
        const auto room = hn::IfThenElse(below, hn::Sub(other, low), hn::Sub(high, other));
        return hn::Sqrt(hn::Add(hn::Max(room, hn::Zero(d)), least));
      };
      const auto add = [&](auto amount, TReal * row)
                         HWY_ATTR { hn::StoreU(hn::Add(hn::LoadU(d, row + i), amount), d, row + i); };
      const auto before = weightOf(from - lobe);
      const auto share = hn::Div(before, hn::Add(before, weightOf(from + lobe)));
      const auto back = hn::IfThenElseZero(beyond, hn::Mul(excess, share));
      add(back, to - lobe);
      add(hn::Neg(excess), to);
      add(hn::Sub(excess, back), to + lobe);
    });
  }
}

BundleRoutines<float>
FloatBundleRoutines()
{
  return { &CombineRows<float>, &TransposeMatrix<float>, &FindBounds<float>, &Limit<float> };
}

BundleRoutines<double>
DoubleBundleRoutines()
{
  return { &CombineRows<double>, &TransposeMatrix<double>, &FindBounds<double>, &Limit<double> };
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
