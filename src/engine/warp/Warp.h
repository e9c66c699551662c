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
} // namespace ginterp::detail

#endif
