#ifndef ginterp_detail_geometry_Deformation_h
#define ginterp_detail_geometry_Deformation_h

#include "ginterp/detail/image/Buffer.h"
#include "ginterp/detail/geometry/Mapping.h"
#include "ginterp/detail/geometry/Rules.h"

#include <memory>
#include <vector>

/** The non-linear transforms that registration produces, a batch of points at a time, in two or three dimensions.
 * Both add a displacement to each physical point, and leave the points beyond their domain where they are. */
namespace ginterp::detail
{
/** As itk::DisplacementFieldTransform: `field`, with one channel per axis, is interpolated linearly, up to half a
 * pixel beyond its samples. The map may refer to the pixels, and holds on to `owner` to keep them alive.
 * Under Rules::ItkExactly, it leaves a point where it is that lies exactly half a pixel beyond the last sample. */
GINTERP_EXPORT PointMap
DisplacementFieldMap(const InputBuffer &         field,
                     const Grid &                grid,
                     std::shared_ptr<const void> owner,
                     Rules                       rules = Rules::Own);

/** Some samples of a field, and their DisplacementFieldMap. */
struct FieldPage
{
  Box     box;
  Mapping map;
};

/** The same map for a field that is not in memory. It holds one page, and calls `fetch` for another, with at least
 * these samples, when a batch of points leaves it. The grid's indices start at 0. */
GINTERP_EXPORT PointMap
PagedFieldMap(const Grid & grid, unsigned int dimension, std::function<FieldPage(const Box &)> fetch);

/** As itk::BSplineTransform of `degree` 1 to 3, wherever all the taps exist. It copies the coefficients, of which
 * there is one image per axis, all of one type. */
GINTERP_EXPORT PointMap
BSplineDeformationMap(const std::vector<InputBuffer> & coefficients, const Grid & grid, int degree);

} // namespace ginterp::detail

#endif
