#ifndef ginterp_engine_warp_Warp_h
#define ginterp_engine_warp_Warp_h

#include "engine/walk/Traversal.h"
#include "ginterp/detail/sample/Reader.h"

namespace ginterp::detail
{
/** For a walk that interpolates with a reader. Both arguments stay alive. */
decltype(Walk::makeWriter)
InterpolatingWriters(const Reader & reader, const OutputBuffer & output);

/** The flat blocks of the samples, if they give the reading's values and are worth finding for so many pixels. */
std::optional<FlatBlocks>
FlatBlocksFor(const Reading &     reading,
              const Mapping &     toIndices,
              const Coverage &    coverage,
              const InputBuffer & samples,
              const Box &         outputBox,
              const Executor &    executor);

/** Reads the image at each output pixel. */
void
Warp(const Mapping &      toIndices,
     const Coverage &     coverage,
     const Reader &       reader,
     const OutputBuffer & output,
     const Executor &     executor);

/** Sets the two channels of `ranges`, in double and with contiguous rows, to one channel's RangeOfCorners at each
 * pixel. */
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
