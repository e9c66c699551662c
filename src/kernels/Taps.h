#ifndef ginterp_kernels_Taps_h
#define ginterp_kernels_Taps_h

#include "ginterp/Kernel.h"

#include <array>
#include <cstdint>

namespace ginterp::detail
{
/** The shifts of a kernel that have weight at one point: weights[i] = phi(x - first - i), for i below `count`. */
struct KernelTaps
{
  std::int64_t                                   first{};
  int                                            count{};
  std::array<double, Kernel::MaximumSupport + 1> weights{};
};

/** On a jump, a weight is the mean of both sides. Where x is whole or half, a weight that is zero but for round-off is
 * exactly zero, so that a caller can leave it out. */
KernelTaps
TapsAt(const Kernel & kernel, double x);
} // namespace ginterp::detail

#endif
