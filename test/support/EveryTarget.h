#ifndef ginterp_test_EveryTarget_h
#define ginterp_test_EveryTarget_h

#include "base/Simd.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

namespace ginterp::test
{
/** Runs `check` once for each vector target that this machine has, and for the plain code. */
template <typename TCheck>
void
ForEveryTarget(TCheck && check)
{
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets())
  {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    check();
  }
  hwy::SetSupportedTargetsForTest(0);
}
} // namespace ginterp::test

#endif
