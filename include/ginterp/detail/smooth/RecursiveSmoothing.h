#ifndef ginterp_detail_smooth_RecursiveSmoothing_h
#define ginterp_detail_smooth_RecursiveSmoothing_h

#include "ginterp/detail/Executor.h"
#include "ginterp/detail/image/Buffer.h"

namespace ginterp::detail
{
/** A filter of Deriche (1993), such as ITK's recursive Gaussian. Its result is the sum y + z of two recursions:
 *
 *   y[i] = sum_k causal[k] x[i - k]          - feedback[k] y[i - k - 1]
 *   z[i] = sum_k anticausal[k] x[i + k + 1]  - feedback[k] z[i + k + 1] */
struct DericheRecursion
{
  static constexpr int Order = 4;

  std::array<double, Order> causal;
  std::array<double, Order> anticausal;
  std::array<double, Order> feedback;
};

/** Filters along an axis, in double. The samples at both ends are repeated for ever. The two buffers are dense, have
 * one box and one channel, and may be the same. */
GINTERP_EXPORT void
SmoothRecursively(const InputBuffer &      image,
                  unsigned int             axis,
                  const DericheRecursion & recursion,
                  const OutputBuffer &     smoothed,
                  const Executor &         executor);
} // namespace ginterp::detail

#endif
