#ifndef ginterp_detail_geometry_Geometry_h
#define ginterp_detail_geometry_Geometry_h

#include "ginterp/Export.h"
#include "ginterp/detail/image/Box.h"

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace ginterp::detail
{
using Vector = std::array<double, MaximumDimension>;
using Matrix = std::array<Vector, MaximumDimension>; // rows

constexpr Matrix IdentityMatrix{ { { 1, 0, 0, 0 }, { 0, 1, 0, 0 }, { 0, 0, 1, 0 }, { 0, 0, 0, 1 } } };

/** x -> matrix x + offset. */
struct Affine
{
  Matrix matrix{ IdentityMatrix };
  Vector offset{};

  GINTERP_EXPORT Vector
  operator()(const Vector & point) const;

  /** This map followed by `next`. */
  GINTERP_EXPORT Affine
  Then(const Affine & next) const;

  GINTERP_EXPORT bool
  IsFinite() const;

  /** Nothing unless the map is finite and, with its rows and columns brought to scale, clear of singular. */
  GINTERP_EXPORT std::optional<Affine>
                 TryInverse() const;

  bool
  IsInvertible() const
  {
    return TryInverse().has_value();
  }

  /** Throws an Error unless IsInvertible(). */
  GINTERP_EXPORT Affine
  Inverse() const;
};

/** Slices that do not lie one step of their grid apart. */
struct UnevenSlices
{
  unsigned int axis{};

  /** How many steps each lies from the first. They ascend. */
  std::vector<double> positions;
};

/** Where an image's samples lie. As in ITK, `origin` is the position of index 0, and column a of `direction`
 * is the direction of axis a. */
struct Grid
{
  Box    box;
  Vector spacing{ 1, 1, 1, 1 };
  Vector origin{};
  Matrix direction{ IdentityMatrix };

  /** If set, `box` counts the slices, but all else describes the even grid that stands for them. See Slices.h. */
  std::shared_ptr<const UnevenSlices> slices{};

  GINTERP_EXPORT Affine
  IndexToPhysical() const;

  /** The physical position halfway between the first sample and the last. */
  GINTERP_EXPORT Vector
  Centre() const;

  /** Throws an Error that starts with `role` unless the grid has samples and a finite, invertible geometry. */
  GINTERP_EXPORT void
  Validate(const char * role) const;
};

/** The first `dimension` axes of `grid`. */
GINTERP_EXPORT Grid
LeadingAxes(const Grid & grid, unsigned int dimension);

/** If each sample of `grid` lies on one of `outer`, to a hundredth of a pixel: what to add to its index there. */
GINTERP_EXPORT std::optional<Index>
               OffsetWithin(const Grid & outer, const Grid & grid);

inline bool
SameGrid(const Grid & a, const Grid & b)
{
  return a.box == b.box && OffsetWithin(b, a) == Index{};
}

/** `grid` with each axis along the nearest axis of space that no other has taken. */
GINTERP_EXPORT Grid
WithUprightAxes(Grid grid);

/** The grid with the given spacing, and the centre and direction of `grid`. Its size is the extent over the
 * spacing, rounded, and at least 1. An axis with one sample stays as it is. Its indices start at 0. */
GINTERP_EXPORT Grid
WithSpacing(const Grid & grid, const Vector & spacing);

/** The grid with the given size, and the extent, centre and direction of `grid`; otherwise as WithSpacing. */
GINTERP_EXPORT Grid
WithSize(const Grid & grid, const Index & size);
} // namespace ginterp::detail

#endif
