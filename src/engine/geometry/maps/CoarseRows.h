#ifndef ginterp_engine_geometry_maps_CoarseRows_h
#define ginterp_engine_geometry_maps_CoarseRows_h

#include "engine/geometry/Coordinates.h"
#include "engine/geometry/maps/Displacement.h"

namespace ginterp::detail
{
/** Sets `points` to the first `count` points of a line, displaced by the lattice and then moved by `after`.
 *
 * It serves a line that runs along the lattice's first axis, within its domain, with several points in each cell. The
 * displacement is then one polynomial in each cell. For any other line it returns false, and does nothing. */
GINTERP_EXPORT bool
TryToMapCoarseRow(const DisplacementLattice & lattice,
                  const Affine &              after,
                  const PointLine &           line,
                  int                         count,
                  PointBatch &                points);
} // namespace ginterp::detail

#endif
