#ifndef ginterp_engine_warp_Warp_h
#define ginterp_engine_warp_Warp_h

#include "engine/walk/Coverage.h"
#include "ginterp/detail/sample/Reader.h"

namespace ginterp::detail
{
/** Reads the image at each output pixel. */
void
Warp(const Mapping &      toIndices,
     const Coverage &     coverage,
     const Reader &       reader,
     const OutputBuffer & output,
     const Executor &     executor);

/** Sets the two channels of `ranges`, whose rows are contiguous, to one channel's RangeOfCorners at each pixel. The
 * type is float or double, and holds every sample. Where a cell has no corner, the lowest is above the highest. */
void
WarpRanges(const Mapping &      toIndices,
           const Coverage &     coverage,
           const Reading &      reading,
           const Source &       source,
           std::int64_t         channel,
           const OutputBuffer & ranges,
           const Executor &     executor);
} // namespace ginterp::detail

#endif
