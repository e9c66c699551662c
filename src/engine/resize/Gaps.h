#ifndef ginterp_engine_resize_Gaps_h
#define ginterp_engine_resize_Gaps_h

#include "engine/resize/Schedule.h"

/** \file
 * The output pixels that get no value from the filters: those outside the input, masked, or next to a NaN. */
namespace ginterp::detail
{
/** Gives the job's fill value to the pixels that lie outside the input or on the mask, and leaves the others. */
void
FillOutside(const ResampleJob & job, const OutputBuffer & output, const Executor & executor);

/** Sets every pixel of `output`, of one channel, that is not in `kept`. */
void
FillAround(const Box & kept, double value, OutputBuffer output);

/** Writes NaN to the outputs, of one channel, that an unmasked sample spoils by not being finite. */
void
MarkSpoiled(const AxisFilters &                filters,
            const InputBuffer &                samples,
            const std::optional<InputBuffer> & mask,
            const OutputBuffer &               output,
            const Executor &                   executor);

/** Filling holes takes a copy of one channel, a state for each sample, and the rim. */
std::int64_t
BytesToFillHoles(const InputBuffer & samples, bool masked, ScalarType realType);
} // namespace ginterp::detail

#endif
