#ifndef ginterp_engine_warp_Warp_h
#define ginterp_engine_warp_Warp_h

#include "ginterp/detail/Coefficients.h"
#include "ginterp/detail/Resample.h"

namespace ginterp::detail
{
/** Evaluates the coefficients at each output pixel. */
void
Warp(const ResampleJob &  job,
     const Mapping &      indexMapping,
     const Coefficients & coefficients,
     const OutputBuffer & output,
     const Executor &     executor);
} // namespace ginterp::detail

#endif
