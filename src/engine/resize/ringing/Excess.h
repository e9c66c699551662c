#ifndef ginterp_engine_resize_ringing_Excess_h
#define ginterp_engine_resize_ringing_Excess_h

#include "ginterp/detail/Executor.h"
#include "ginterp/detail/image/ValueRange.h"

namespace ginterp::detail
{
/** How far along an axis a pixel still matters to SpreadExcess. */
constexpr std::int64_t ExcessReach = 16;

/** `part` of the image `whole`, with the pixels around it that SpreadExcess reads. */
Box
WidenedForExcess(const Box & part, const AxisSet & axes, const Box & whole);

/** The number of copies of one channel that SpreadExcess allocates. */
constexpr std::int64_t ExcessCopies = 3;

/** Keeps one dense channel of float or double within `range`, without changing its total.
 *
 * A rotation leaves ringing that follows no axis of the output, and so escapes the RingingLimiter. Here, what a pixel
 * has beyond a bound is shared among the pixels around it, along `axes`, in proportion to their room to that bound.
 * A value within `tolerance` of a bound is set to the bound, and the difference is shared in the same way. Rounding to
 * integers would otherwise lose it. */
void
SpreadExcess(const OutputBuffer & image,
             const ValueRange &   range,
             double               tolerance,
             const AxisSet &      axes,
             const Executor &     executor);

/** The same in double, with bounds for each pixel, which are the two channels of `ranges`. Each channel is dense. */
void
SpreadExcess(const OutputBuffer & image,
             const InputBuffer &  ranges,
             double               tolerance,
             const AxisSet &      axes,
             const Executor &     executor);
} // namespace ginterp::detail

#endif
