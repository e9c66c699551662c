#ifndef ginterp_engine_warp_Warp_h
#define ginterp_engine_warp_Warp_h

#include "ginterp/detail/Coefficients.h"
#include "ginterp/detail/Resample.h"
#include "ginterp/detail/ValueRange.h"

namespace ginterp::detail
{
/** Evaluates the coefficients at each output pixel. `ranges` is empty, or holds each channel's results. */
ResampleReport
Warp(const ResampleJob &             job,
     const Mapping &                 indexMapping,
     const Coefficients &            coefficients,
     const std::vector<ValueRange> & ranges,
     const OutputBuffer &            output,
     const Executor &                executor);
} // namespace ginterp::detail

#endif
