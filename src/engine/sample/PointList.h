#ifndef ginterp_engine_sample_PointList_h
#define ginterp_engine_sample_PointList_h

#include "ginterp/detail/sample/Reader.h"

namespace ginterp::detail
{
/** Reads an image that lies on `grid` at `count` physical points, each of Reading::dimension coordinates.
 *
 * `values` gets one for each point and channel, and `gradients`, unless it is null, one for each value and axis. Where
 * the image has no value, the gradient is zero. */
GINTERP_EXPORT void
ReadPoints(const Reader &   reader,
           const Grid &     grid,
           const double *   points,
           std::int64_t     count,
           double *         values,
           double *         gradients,
           const Executor & executor);
} // namespace ginterp::detail

#endif
