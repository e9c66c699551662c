#ifndef ginterp_engine_job_UnevenInput_h
#define ginterp_engine_job_UnevenInput_h

#include "engine/sample/Job.h"
#include "ginterp/detail/job/Plan.h"

// The rules for images whose slices lie at uneven distances.

namespace ginterp::detail
{
/** The spline that takes the kernel's place across the input's slices. There is none for even slices, for labels, or
 * for a kernel of up to two taps, whose weights hold at any distance. */
SliceSpline
SliceSplineOf(const Job & job);

/** Tells of the step that the output has taken from the slices, of gaps, and of a spline that swings widely. */
void
WarnOfSlices(const Request & request, const Job & job, Warnings & warnings);

/** For an output that takes the grid of a reference, if that has uneven slices. */
GINTERP_EXPORT std::optional<Warning>
               WarningOfReference(const Grid & reference);
} // namespace ginterp::detail

#endif
