#include "engine/image/HalfFilter.h"

#include "base/Simd.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/image/HalfFilter.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/** Filters the lines in blocks of VVectors vectors, whose sums stay in registers. The last block overlaps the one
 * before. */
template <int VVectors, typename TTag, typename TScalar>
HWY_INLINE void
FilterBlocks(TTag d, const HalfFilter & filter, const SideBySide<TScalar> & lines, std::int64_t at, double * results)
{
  constexpr auto lanes = static_cast<std::int64_t>(hn::MaxLanes(d));
  const auto     load = [d](const TScalar * scalars) HWY_ATTR {
    if constexpr (std::is_same_v<TScalar, float>)
    {
      return hn::PromoteTo(d, hn::LoadU(hn::Rebind<float, TTag>{}, scalars));
    }
    else
    {
      return hn::LoadU(d, scalars);
    }
  };
  const auto sign = hn::Set(d, filter.sign);
  for (std::int64_t next = 0; next < lines.count; next += VVectors * lanes)
  {
    const std::int64_t line = std::min(next, lines.count - VVectors * lanes);
    hn::Vec<TTag>      sums[VVectors];
    std::fill_n(sums, VVectors, hn::Zero(d));
    for (std::int64_t n = 0; n < static_cast<std::int64_t>(filter.taps.size()); ++n)
    {
      const TScalar * before = lines.first + line + std::max<std::int64_t>(at - n, 0) * lines.stride;
      const TScalar * after = lines.first + line + std::min(at + n, lines.length - 1) * lines.stride;
      const auto      tap = hn::Set(d, filter.taps[n]);
      for (int k = 0; k < VVectors; ++k)
      {
        sums[k] = hn::MulAdd(tap, hn::MulAdd(sign, load(before + k * lanes), load(after + k * lanes)), sums[k]);
      }
    }
    for (int k = 0; k < VVectors; ++k)
    {
      hn::StoreU(sums[k], d, results + line + k * lanes);
    }
  }
}

template <typename TScalar>
HWY_INLINE void
FilterLines(const HalfFilter & filter, const SideBySide<TScalar> & lines, std::int64_t at, double * results)
{
  const hn::CappedTag<double, 8> d;
  constexpr auto                 lanes = static_cast<std::int64_t>(hn::MaxLanes(d));
  if (lines.count >= 4 * lanes)
  {
    FilterBlocks<4>(d, filter, lines, at, results);
  }
  else if (lines.count >= lanes)
  {
    FilterBlocks<1>(d, filter, lines, at, results);
  }
  else
  {
    FilterBlocks<1>(hn::CappedTag<double, 1>{}, filter, lines, at, results);
  }
}

void
FilterFloats(const HalfFilter & filter, const SideBySide<float> & lines, std::int64_t at, double * results)
{
  FilterLines(filter, lines, at, results);
}

void
FilterDoubles(const HalfFilter & filter, const SideBySide<double> & lines, std::int64_t at, double * results)
{
  FilterLines(filter, lines, at, results);
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ginterp::detail
{
HWY_EXPORT(FilterFloats);
HWY_EXPORT(FilterDoubles);

void
FilterAcross(const HalfFilter & filter, const SideBySide<float> & lines, std::int64_t at, double * results)
{
  HWY_DYNAMIC_DISPATCH(FilterFloats)(filter, lines, at, results);
}

void
FilterAcross(const HalfFilter & filter, const SideBySide<double> & lines, std::int64_t at, double * results)
{
  HWY_DYNAMIC_DISPATCH(FilterDoubles)(filter, lines, at, results);
}
} // namespace ginterp::detail
#endif
