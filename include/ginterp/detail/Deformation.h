#ifndef ginterp_detail_Deformation_h
#define ginterp_detail_Deformation_h

#include "ginterp/detail/Buffer.h"
#include "ginterp/detail/Executor.h"
#include "ginterp/detail/Mapping.h"

#include <memory>
#include <vector>

/** The non-linear transforms that registration produces, a batch of points at a time, in two or three dimensions.
 * Both add a displacement to each physical point, and leave the points beyond their domain where they are. */
namespace ginterp::detail
{
/** As itk::DisplacementFieldTransform: `field`, with one channel per axis, is interpolated linearly, up to half a
 * pixel beyond its samples. The map may refer to the pixels, and holds on to `owner` to keep them alive.
 * ITK itself leaves a point where it is that lies exactly half a pixel beyond the last sample. */
GINTERP_EXPORT PointMap
DisplacementFieldMap(const InputBuffer &         field,
                     const Grid &                grid,
                     std::shared_ptr<const void> owner,
                     bool                        excludesUpperRim = false);

/** As itk::BSplineTransform of `degree` 1 to 3, wherever all the taps exist. It copies the coefficients, of which
 * there is one image per axis, all of one type. */
GINTERP_EXPORT PointMap
BSplineDeformationMap(const std::vector<InputBuffer> & coefficients, const Grid & grid, int degree);

/** Writes to `field`, which has a channel for each axis, how far `mapping` moves each point of `grid`. */
GINTERP_EXPORT void
TabulateDisplacements(const Mapping &      mapping,
                      const Grid &         grid,
                      const OutputBuffer & field,
                      const Executor &     executor);
} // namespace ginterp::detail

#endif
