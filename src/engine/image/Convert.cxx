#include "engine/image/Convert.h"

#include "base/Memory.h"
#include "base/Saturate.h"
#include "base/Simd.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/image/Convert.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/** The pixel types of scanners, whose conversion with float is worth vector code. */
template <typename TScalar, typename TReal>
constexpr bool IsShortInteger = std::is_same_v<TReal, float> && sizeof(TScalar) <= 2;

template <typename TScalar, typename TReal>
constexpr bool IsFloatWithDouble = std::is_same_v<TScalar, float> && std::is_same_v<TReal, double>;

using Doubles = hn::ScalableTag<double>;
constexpr auto DoubleLanes = static_cast<std::int64_t>(hn::MaxLanes(Doubles{}));

using Floats = hn::ScalableTag<float>;
constexpr auto FloatLanes = static_cast<std::int64_t>(hn::MaxLanes(Floats{}));

template <typename TScalar, typename TReal>
void
LoadRow(const void * source, std::int64_t stride, std::int64_t count, TReal * values)
{
  const auto * scalars = static_cast<const TScalar *>(source);
  std::int64_t i = 0;
  if constexpr (std::is_same_v<TScalar, TReal>)
  {
    if (stride == 1)
    {
      std::copy_n(scalars, count, values);
      return;
    }
  }
  else if constexpr (IsShortInteger<TScalar, TReal>)
  {
    if (stride == 1)
    {
      for (; i + FloatLanes <= count; i += FloatLanes)
      {
        const auto narrow = hn::LoadU(hn::Rebind<TScalar, Floats>{}, scalars + i);
        const auto wide = hn::PromoteTo(hn::Rebind<std::int32_t, Floats>{}, narrow);
        hn::StoreU(hn::ConvertTo(Floats{}, wide), Floats{}, values + i);
      }
    }
  }
  else if constexpr (IsFloatWithDouble<TScalar, TReal>)
  {
    for (; stride == 1 && i + DoubleLanes <= count; i += DoubleLanes)
    {
      const auto narrow = hn::LoadU(hn::Rebind<float, Doubles>{}, scalars + i);
      hn::StoreU(hn::PromoteTo(Doubles{}, narrow), Doubles{}, values + i);
    }
  }
  HWY_UNROLL(1)
  for (; i < count; ++i)
  {
    values[i] = static_cast<TReal>(scalars[i * stride]);
  }
}

template <typename TScalar, typename TReal>
void
StoreRow(const TReal * values, std::int64_t count, void * destination, std::int64_t stride)
{
  auto *       scalars = static_cast<TScalar *>(destination);
  std::int64_t i = 0;
  if constexpr (std::is_same_v<TScalar, TReal>)
  {
    if (stride == 1)
    {
      std::copy_n(values, count, scalars);
      return;
    }
  }
  else if constexpr (IsShortInteger<TScalar, TReal>)
  {
    const Floats                      d;
    const hn::Rebind<TScalar, Floats> narrow;
    const auto                        low = hn::Set(d, std::numeric_limits<TScalar>::min());
    const auto                        high = hn::Set(d, std::numeric_limits<TScalar>::max());
    if (stride == 1 && count >= FloatLanes)
    {
      for (; i < count; i += FloatLanes)
      {
        const std::int64_t at = std::min(i, count - FloatLanes); // the last vector overlaps the one before
        const auto         value = hn::LoadU(d, values + at);
        const auto         held = hn::IfThenElseZero(hn::Eq(value, value), hn::Min(hn::Max(value, low), high));
        const auto         rounded = hn::ConvertTo(hn::Rebind<std::int32_t, Floats>{}, hn::Round(held));
        hn::StoreU(hn::DemoteTo(narrow, rounded), narrow, scalars + at);
      }
    }
  }
  else if constexpr (IsFloatWithDouble<TScalar, TReal> && HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128)
  {
    // Highway's plain targets would turn what is too large into the largest float, not into infinity.
    const hn::Rebind<float, Doubles> narrow;
    for (; stride == 1 && i + DoubleLanes <= count; i += DoubleLanes)
    {
      hn::StoreU(hn::DemoteTo(narrow, hn::LoadU(Doubles{}, values + i)), narrow, scalars + i);
    }
  }
  HWY_UNROLL(1)
  for (; i < count; ++i)
  {
    scalars[i * stride] = Saturate<TScalar>(values[i]);
  }
}

template <typename TReal>
bool
IsRowFinite(const void * source, std::int64_t stride, std::int64_t count)
{
  const hn::ScalableTag<TReal> d;
  constexpr auto               lanes = static_cast<std::int64_t>(hn::MaxLanes(d));
  const auto *                 values = static_cast<const TReal *>(source);
  if (stride != 1 || count < lanes)
  {
    for (std::int64_t i = 0; i < count; ++i)
    {
      if (!std::isfinite(values[i * stride]))
      {
        return false;
      }
    }
    return true;
  }
  // x - x is zero for a finite x, and NaN for any other.
  auto bits = hn::Zero(d);
  for (std::int64_t i = 0; i < count; i += lanes)
  {
    const auto x = hn::LoadU(d, values + std::min(i, count - lanes)); // the last vector overlaps the one before
    bits = hn::Or(bits, hn::Sub(x, x));
  }
  return hn::AllTrue(d, hn::Eq(bits, hn::Zero(d)));
}

RowCheck
SelectFiniteCheck(ScalarType realType)
{
  return realType == ScalarType::Float32 ? &IsRowFinite<float> : &IsRowFinite<double>;
}

template <typename TReal>
RowConverters<TReal>
SelectConverters(ScalarType type)
{
  return VisitScalarType(type, [](auto zero) {
    return RowConverters<TReal>{ &LoadRow<decltype(zero), TReal>, &StoreRow<decltype(zero), TReal> };
  });
}

RowConverters<float>
SelectFloatConverters(ScalarType type)
{
  return SelectConverters<float>(type);
}

RowConverters<double>
SelectDoubleConverters(ScalarType type)
{
  return SelectConverters<double>(type);
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ginterp::detail
{
HWY_EXPORT(SelectFloatConverters);
HWY_EXPORT(SelectDoubleConverters);
HWY_EXPORT(SelectFiniteCheck);

RowCheck
SelectFiniteCheck(ScalarType realType)
{
  return HWY_DYNAMIC_DISPATCH(SelectFiniteCheck)(realType);
}

template <>
RowConverters<float>
SelectRowConverters(ScalarType type)
{
  return HWY_DYNAMIC_DISPATCH(SelectFloatConverters)(type);
}

template <>
RowConverters<double>
SelectRowConverters(ScalarType type)
{
  return HWY_DYNAMIC_DISPATCH(SelectDoubleConverters)(type);
}

void
PreferHugePages(const OutputBuffer & buffer)
{
  if (buffer.stride == OutputBuffer::Dense(buffer.data, buffer.type, buffer.box, buffer.channels).stride)
  {
    PreferHugePages(buffer.data, static_cast<std::size_t>(buffer.box.Count() * buffer.channels * SizeOf(buffer.type)));
  }
}
} // namespace ginterp::detail
#endif
