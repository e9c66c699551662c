#ifndef ginterp_engine_geometry_Bounds_h
#define ginterp_engine_geometry_Bounds_h


#include <limits>

#include "ginterp/Boundary.h"
#include "ginterp/detail/geometry/Mapping.h"

namespace ginterp::detail
{
/** A part of `samples` that holds all those which the boundary rule puts at the indices low ... high. */
Span
FoldedHull(double low, double high, const Span & samples, Boundary boundary);

/** The least and greatest coordinates of some points. */
struct Bounds
{
  static constexpr double Infinity = std::numeric_limits<double>::infinity();

  Vector low{ Infinity, Infinity, Infinity, Infinity };
  Vector high{ -Infinity, -Infinity, -Infinity, -Infinity };

  /** Ignores NaN. */
  void
  Include(const Vector & point);

  void
  Include(const Bounds & other);
};

/** The bounds of the image of a box that is wider by `rim` on every side. */
Bounds
BoundsOfCorners(const Affine & affine, const Box & box, double rim = 0);

/** The same for every pixel of a box under any mapping, which takes mapping them all unless it is affine. */
Bounds
BoundsOfPixels(const Mapping & mapping, const Box & box);
} // namespace ginterp::detail

#endif
