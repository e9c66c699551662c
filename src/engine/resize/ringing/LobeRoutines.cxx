#include "engine/resize/ringing/LobeRoutines.h"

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
using LobeTag = hn::CappedTag<TReal, LobeBlock<TReal>>;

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
FindExcess(const TReal *   values,
           const TReal *   bounds,
           TReal           outwards,
           TReal           negligible,
           std::int64_t    blocks,
           std::uint16_t * bits)
{
  const LobeTag<TReal> d;
  const auto           sign = hn::Set(d, outwards);
  const auto           least = hn::Set(d, negligible);
  unsigned int         any = 0;
  for (std::int64_t block = 0; block < blocks; ++block, values += LobeBlock<TReal>, bounds += LobeBlock<TReal>)
  {
    unsigned int found = 0;
    for (std::int64_t i = 0; i < LobeBlock<TReal>; i += LobeLanes<TReal>)
    {
      const auto   excess = hn::Mul(hn::Sub(hn::Load(d, values + i), hn::Load(d, bounds + i)), sign);
      std::uint8_t bytes[8]{};
      hn::StoreMaskBits(d, hn::Gt(excess, least), bytes);
      found |= (bytes[0] | static_cast<unsigned int>(bytes[1]) << 8) << i;
    }
    bits[block] = static_cast<std::uint16_t>(found);
    any |= found;
  }
  return any != 0;
}

template <typename TReal>
void
MeasureExcess(const TReal * values, const TReal * bounds, TReal outwards, TReal negligible, TReal * excess)
{
  const LobeTag<TReal> d;
  const auto           huge = hn::Set(d, std::numeric_limits<TReal>::max() / 4); // sums of these do not overflow
  for (std::int64_t i = 0; i < LobeBlock<TReal>; i += LobeLanes<TReal>)
  {
    const auto beyond = hn::Mul(hn::Sub(hn::Load(d, values + i), hn::Load(d, bounds + i)), hn::Set(d, outwards));
    const auto counts = hn::Or(hn::Lt(beyond, hn::Zero(d)), hn::Gt(beyond, hn::Set(d, negligible)));
    hn::Store(hn::IfThenElseZero(hn::And(counts, hn::Lt(hn::Abs(beyond), huge)), beyond), d, excess + i);
  }
}

/** Calls step(i) with the offset of each vector in the blocks. */
template <typename TReal, typename TStep>
HWY_INLINE void
ForEachVectorIn(const BlockList & blocks, const TStep & step)
{
  for (const std::int64_t first : blocks)
  {
    for (std::int64_t i = 0; i < LobeBlock<TReal>; i += LobeLanes<TReal>)
    {
      step(first + i);
    }
  }
}

template <typename TReal>
void
CancelLobes(const BlockList & blocks,
            const TReal *     excess,
            std::int64_t      stride,
            TReal *           flows,
            TReal *           scales,
            TReal             weight,
            bool              starts,
            TReal *           sums)
{
  const LobeTag<TReal> d;

  // Between neighbours u and v of opposite signs, u |v| / (|u| + |v|) flows from the first to the second.
  ForEachVectorIn<TReal>(blocks, [=](std::int64_t i) HWY_ATTR {
    const auto u = hn::Load(d, excess + i);
    const auto v = hn::LoadU(d, excess + i + stride);
    const auto opposite = hn::And(hn::Lt(hn::Min(u, v), hn::Zero(d)), hn::Gt(hn::Max(u, v), hn::Zero(d)));
    hn::Store(hn::IfThenElseZero(opposite, hn::Mul(u, hn::Div(v, hn::Sub(v, u)))), d, flows + i);
  });

  // A pixel whose two flows would carry it past zero allows only this share of them.
  ForEachVectorIn<TReal>(blocks, [=](std::int64_t i) HWY_ATTR {
    const auto size = hn::Abs(hn::Load(d, excess + i));
    const auto asked = hn::Add(hn::Abs(hn::Load(d, flows + i)), hn::Abs(hn::LoadU(d, flows + i - stride)));
    hn::Store(hn::IfThenElse(hn::Gt(asked, size), hn::Div(size, asked), hn::Set(d, 1)), d, scales + i);
  });

  ForEachVectorIn<TReal>(blocks, [=](std::int64_t i) HWY_ATTR {
    const auto scale = hn::Load(d, scales + i);
    const auto in = hn::Mul(hn::LoadU(d, flows + i - stride), hn::Min(scale, hn::LoadU(d, scales + i - stride)));
    const auto out = hn::Mul(hn::Load(d, flows + i), hn::Min(scale, hn::LoadU(d, scales + i + stride)));
    const auto result = hn::Add(hn::Load(d, excess + i), hn::Sub(in, out));
    hn::Store(hn::MulAdd(result, hn::Set(d, weight), starts ? hn::Zero(d) : hn::Load(d, sums + i)), d, sums + i);
  });
}

template <typename TReal>
void
AddChange(const BlockList & blocks, const TReal * before, const TReal * after, TReal outwards, TReal * values)
{
  const LobeTag<TReal> d;
  ForEachVectorIn<TReal>(blocks, [=](std::int64_t i) HWY_ATTR {
    const auto change = hn::Sub(hn::Load(d, after + i), hn::Load(d, before + i));
    hn::Store(hn::MulAdd(change, hn::Set(d, outwards), hn::Load(d, values + i)), d, values + i);
  });
}

template <typename TReal>
constexpr LobeRoutines<TReal> AllLobeRoutines{ &IncludeRanges<TReal>,
                                               &FindExcess<TReal>,
                                               &MeasureExcess<TReal>,
                                               &CancelLobes<TReal>,
                                               &AddChange<TReal> };

LobeRoutines<float>
FloatLobeRoutines()
{
  return AllLobeRoutines<float>;
}

LobeRoutines<double>
DoubleLobeRoutines()
{
  return AllLobeRoutines<double>;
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
