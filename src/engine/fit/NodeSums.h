#ifndef ginterp_engine_fit_NodeSums_h
#define ginterp_engine_fit_NodeSums_h

#include "engine/fit/DataBatch.h"

namespace ginterp::detail
{
/** For each node of a space, with B its basis function at a point, w the point's weight and v its value: the sum of
 * w B^2 over the points, in channel 0, and then for each channel that of w v B^3 / S. Here S is the sum of B^2 over the
 * nodes. Their quotient is the node's value in one level of the fit. */
Pixels
NodeSumsOf(const SplineSpace & space, const SplineData & data, const Executor & executor);
} // namespace ginterp::detail

#endif
