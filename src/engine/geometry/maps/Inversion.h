#ifndef ginterp_engine_geometry_maps_Inversion_h
#define ginterp_engine_geometry_maps_Inversion_h

#include "engine/geometry/Coordinates.h"

namespace ginterp::detail
{
/** Moves each point to its preimage under a map of the first three axes, by a damped Newton's method. Returns the
 * points for which it found none; those are moved to where the search came nearest. */
PointSet
FindPreimages(const Mapping & mapping, PointBatch & points);
} // namespace ginterp::detail

#endif
