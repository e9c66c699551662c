#ifndef ginterp_test_KernelChecks_h
#define ginterp_test_KernelChecks_h

#include "ginterp/Kernel.h"
#include "support/Checks.h"

namespace ginterp::test
{
/** The largest difference between two kernels, on a grid that avoids their knots. */
inline double
Distance(const Kernel & a, const Kernel & b)
{
  double largest = 0;
  for (int i = -64; i < 64; ++i)
  {
    largest = Worse(largest, std::abs(a.Evaluate((i + 0.3) / 8) - b.Evaluate((i + 0.3) / 8)));
  }
  return largest;
}
} // namespace ginterp::test

#endif
