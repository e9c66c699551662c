#include "engine/resize/ringing/LobeRoutines.h"

#include "base/Memory.h"
#include "base/Simd.h"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/resize/ringing/LobeRoutines.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

template <typename TReal>
using LobeTag = hn::CappedTag<TReal, CacheLine / sizeof(TReal)>;

template <typename TReal>
constexpr auto LobeLanes = static_cast<std::int64_t>(hn::MaxLanes(LobeTag<TReal>{}));

template <typename TReal>
void
IncludeRanges(const TReal * fromLow, const TReal * fromHigh, std::int64_t count, TReal * low, TReal * high)
{
  const auto step = [=](auto d, std::int64_t i) HWY_ATTR {
    const auto lowest = hn::LoadU(d, low + i);
    const auto highest = hn::LoadU(d, high + i);
    const auto lower = hn::LoadU(d, fromLow + i);
    const auto higher = hn::LoadU(d, fromHigh + i);
    hn::StoreU(hn::IfThenElse(hn::Lt(lower, lowest), lower, lowest), d, low + i);
    hn::StoreU(hn::IfThenElse(hn::Gt(higher, highest), higher, highest), d, high + i);
  };
  std::int64_t i = 0;
  for (; i + LobeLanes<TReal> <= count; i += LobeLanes<TReal>)
  {
    step(LobeTag<TReal>{}, i);
  }
  for (; i < count; ++i)
  {
    step(hn::CappedTag<TReal, 1>{}, i);
  }
}

template <typename TReal>
bool
SubtractBounds(const TReal * values, const TReal * bounds, TReal outwards, std::int64_t count, TReal * offsets)
{
  const LobeTag<TReal> d;
  const auto           huge = hn::Set(d, std::numeric_limits<TReal>::max() / 4); // sums of these do not overflow
  auto                 furthest = hn::Zero(d);
  for (std::int64_t i = 0; i < count; i += LobeLanes<TReal>)
  {
    const auto difference = hn::Sub(hn::Load(d, values + i), hn::Load(d, bounds + i));
    const auto offset = hn::IfThenElseZero(hn::Lt(hn::Abs(difference), huge), difference);
    hn::Store(offset, d, offsets + i);
    furthest = hn::Max(furthest, hn::Mul(offset, hn::Set(d, outwards)));
  }
  return !hn::AllFalse(d, hn::Gt(furthest, hn::Zero(d)));
}

template <typename TReal>
void
CancelLobes(const TReal * offsets,
            std::int64_t  stride,
            std::int64_t  count,
            TReal *       flows,
            TReal *       scales,
            TReal         weight,
            bool          starts,
            TReal *       sums)
{
  const LobeTag<TReal> d;
  const auto           zero = hn::Zero(d);

  // Between neighbours u and v of opposite signs, u |v| / (|u| + |v|) flows from the first to the second.
  for (std::int64_t i = 0; i < count; i += LobeLanes<TReal>)
  {
    const auto u = hn::Load(d, offsets + i);
    const auto v = hn::LoadU(d, offsets + i + stride);
    const auto opposite = hn::And(hn::Lt(hn::Min(u, v), zero), hn::Gt(hn::Max(u, v), zero));
    hn::Store(hn::IfThenElseZero(opposite, hn::Mul(u, hn::Div(v, hn::Sub(v, u)))), d, flows + i);
  }

  // A pixel whose two flows would carry it past zero allows only this share of them.
  for (std::int64_t i = 0; i < count; i += LobeLanes<TReal>)
  {
    const auto size = hn::Abs(hn::Load(d, offsets + i));
    const auto asked = hn::Add(hn::Abs(hn::Load(d, flows + i)), hn::Abs(hn::LoadU(d, flows + i - stride)));
    hn::Store(hn::IfThenElse(hn::Gt(asked, size), hn::Div(size, asked), hn::Set(d, 1)), d, scales + i);
  }

  for (std::int64_t i = 0; i < count; i += LobeLanes<TReal>)
  {
    const auto scale = hn::Load(d, scales + i);
    const auto in = hn::Mul(hn::LoadU(d, flows + i - stride), hn::Min(scale, hn::LoadU(d, scales + i - stride)));
    const auto out = hn::Mul(hn::Load(d, flows + i), hn::Min(scale, hn::LoadU(d, scales + i + stride)));
    const auto result = hn::Add(hn::Load(d, offsets + i), hn::Sub(in, out));
    hn::Store(hn::MulAdd(result, hn::Set(d, weight), starts ? zero : hn::Load(d, sums + i)), d, sums + i);
  }
}

template <typename TReal>
void
AddChange(const TReal * before, const TReal * after, std::int64_t count, TReal * values)
{
  const LobeTag<TReal> d;
  for (std::int64_t i = 0; i < count; i += LobeLanes<TReal>)
  {
    const auto change = hn::Sub(hn::Load(d, after + i), hn::Load(d, before + i));
    hn::Store(hn::Add(hn::Load(d, values + i), change), d, values + i);
  }
}

LobeRoutines<float>
FloatLobeRoutines()
{
  return { &IncludeRanges<float>, &SubtractBounds<float>, &CancelLobes<float>, &AddChange<float> };
}

LobeRoutines<double>
DoubleLobeRoutines()
{
  return { &IncludeRanges<double>, &SubtractBounds<double>, &CancelLobes<double>, &AddChange<double> };
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ginterp::detail
{
HWY_EXPORT(FloatLobeRoutines);
HWY_EXPORT(DoubleLobeRoutines);

template <>
LobeRoutines<float>
SelectLobeRoutines()
{
  return HWY_DYNAMIC_DISPATCH(FloatLobeRoutines)();
}

template <>
LobeRoutines<double>
SelectLobeRoutines()
{
  return HWY_DYNAMIC_DISPATCH(DoubleLobeRoutines)();
}
} // namespace ginterp::detail
#endif
