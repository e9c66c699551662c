#ifndef ginterp_engine_sample_Missing_h
#define ginterp_engine_sample_Missing_h

#include "engine/walk/Coverage.h"
#include "ginterp/detail/sample/Reading.h"
#include "ginterp/detail/sample/Source.h"

namespace ginterp::detail
{
/** Finds the missing samples: those where the uint8 `mask` is zero, and the scalars that equal `padding`. */
GINTERP_EXPORT Source
SourceOf(const InputBuffer &                samples,
         const std::optional<InputBuffer> & mask = std::nullopt,
         std::optional<double>              padding = std::nullopt);

/** The points whose nearest sample is zero in a uint8 mask. */
PointSet
PointsHiddenBy(const InputBuffer & mask, const PointBatch & indices, double rounding = 0.5);


/** `image` is the box of the whole image, of which a source may hold a part. */
inline Extent
ExtentOf(const Reading & reading, const Box & image)
{
  return { image, reading.rules, reading.model.boundary, reading.extend };
}

/** Where the image has a value: within its extent, unless the nearest sample is missing. */
Coverage
CoverageOf(const Reading & reading, const Box & image, const Source & source);
} // namespace ginterp::detail

#endif
