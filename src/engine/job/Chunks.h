#ifndef ginterp_engine_job_Chunks_h
#define ginterp_engine_job_Chunks_h

#include "ginterp/detail/job/Plan.h"

namespace ginterp::detail
{
/** For an output that is stored in chunks of one shape, each of which is a piece: the shape that takes the least work,
 * and about `budget` bytes at most. Along each axis it is the input's `stored` chunk times a power of two, unless that
 * would leave a sliver. `bytesPerPixel` is what the caller needs besides, for each pixel of a piece. */
GINTERP_EXPORT Index
PlanChunks(const Plan & plan, const Index & stored, double budget, double bytesPerPixel);
} // namespace ginterp::detail

#endif
