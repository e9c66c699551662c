#ifndef ginterp_engine_resize_Excess_h
#define ginterp_engine_resize_Excess_h

#include "ginterp/detail/Executor.h"
#include "ginterp/detail/ValueRange.h"

namespace ginterp::detail
{
/** How far along an axis a pixel still matters to SpreadExcess. */
constexpr std::int64_t ExcessReach = 8;

/** The number of copies of one channel that SpreadExcess allocates. */
constexpr std::int64_t ExcessCopies = 3;

/** Holds one dense channel of float or double within `range`, and keeps its total.
 *
 * A rotation leaves ringing that follows no axis of the output, and so escapes the RingingLimiter. Here, what a pixel
 * has beyond a bound is shared among the pixels around it, along `axes`, in proportion to their room to that bound.
 * So is a room below `dust`, which rounding to integers would lose. */
void
SpreadExcess(const OutputBuffer &                       image,
             const ValueRange &                         range,
             double                                     dust,
             const std::array<bool, MaximumDimension> & axes,
             const Executor &                           executor);
} // namespace ginterp::detail

#endif
