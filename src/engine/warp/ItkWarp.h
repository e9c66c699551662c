#ifndef ginterp_engine_warp_ItkWarp_h
#define ginterp_engine_warp_ItkWarp_h

#include "engine/geometry/IndexMapping.h"
#include "ginterp/detail/sample/Reader.h"

namespace ginterp::detail
{
/** Reads an image at each pixel of a dense output as itk::ResampleImageFilter does, to round-off. Like that, it
 * truncates and saturates integers. */
void
WarpAsItk(const IndexMapping & mapping,
          const Reader &       reader,
          const ItkFallback &  fallback,
          const OutputBuffer & output,
          const Executor &     executor);
} // namespace ginterp::detail

#endif
