#ifndef ginterp_engine_job_AxisOrder_h
#define ginterp_engine_job_AxisOrder_h

#include "ginterp/detail/job/Request.h"

namespace ginterp::detail
{
/** The input's grid, with the same samples in the order of the request's orientation, if it has one. */
Grid
OrientedGridOf(const Request & request);
} // namespace ginterp::detail

#endif
