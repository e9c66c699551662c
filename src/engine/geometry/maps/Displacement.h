#ifndef ginterp_engine_geometry_maps_Displacement_h
#define ginterp_engine_geometry_maps_Displacement_h

#include "engine/geometry/Bounds.h"
#include "ginterp/detail/image/Buffer.h"
#include "ginterp/detail/geometry/Mapping.h"

namespace ginterp::detail
{
/** Vectors on a grid, and the B-spline that spreads them.
 *
 * Along each axis, let u = toCells(x), held within [0, cells]. With the cell c = min(floor(u), cells - 1) and
 * t = u - c, the node c + i has the weight sum_p polynomial[i][p] t^p. */
struct DisplacementLattice
{
  static constexpr int MaximumTaps = 4;

  /** Float, with two taps, or double. The components of a node are adjacent, and so are the nodes along axis 0. */
  const void * nodes{};
  ScalarType   type{};
  int          dimension{};
  Index        stride{};

  Affine toCells;
  Vector cells{};

  /** The domain, in cells. */
  Vector low{};
  Vector high{};

  int    taps{};
  double polynomial[MaximumTaps][MaximumTaps]{};
};

/** The domain is that where all the taps exist in `samples`, and `overhang` more on each side. */
DisplacementLattice
LatticeOf(const InputBuffer & nodes, const Box & samples, const Grid & grid, int degree, double overhang);

/** Moves the points that lie in the lattice's domain. */
using DisplacementRoutine = void (*)(const DisplacementLattice &, PointBatch &);

DisplacementRoutine
SelectDisplacementRoutine(const DisplacementLattice & lattice);

/** The PointMap of a lattice. It has a name, so that FindDeterminants can ask for the nodes. */
struct LatticeMap
{
  void
  operator()(PointBatch & points) const
  {
    displace(lattice, points);
  }

  DisplacementLattice lattice;
  void (*displace)(const DisplacementLattice &, PointBatch &);
  std::shared_ptr<const void> owner;
};

/** The PointMap of a field that is fetched in pages. Its lattice has the whole field's geometry, but no nodes. */
struct PagedMap
{
  void
  operator()(PointBatch & points) const;

  /** The map of a page that serves all points within these bounds, in cells; null if none of them moves. */
  std::shared_ptr<const Mapping>
  PageFor(const Bounds & inCells) const;

  struct Pages;

  DisplacementLattice    lattice;
  std::shared_ptr<Pages> pages;
};
} // namespace ginterp::detail

#endif
