#include "engine/image/HalfFilter.h"

#include "base/Simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/image/HalfFilter.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
template <typename TScalar>
void
AddTaps(const TScalar *       before,
        const TScalar *       after,
        double                weight,
        double                sign,
        std::int64_t          count,
        double * HWY_RESTRICT sums)
{
  for (std::int64_t i = 0; i < count; ++i)
  {
    sums[i] += weight * (after[i] + sign * before[i]);
  }
}

TapAdders
GetTapAdders()
{
  return { &AddTaps<float>, &AddTaps<double> };
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ginterp::detail
{
HWY_EXPORT(GetTapAdders);

TapAdders
SelectTapAdders()
{
  return HWY_DYNAMIC_DISPATCH(GetTapAdders)();
}
} // namespace ginterp::detail
#endif
