#ifndef ginterp_detail_Geometry_h
#define ginterp_detail_Geometry_h

#include "ginterp/Export.h"

#include <array>
#include <cstdint>
#include <optional>

namespace ginterp::detail
{
/** Geometry always has this many axes. Those that an image lacks have one sample and map to themselves. */
constexpr unsigned int MaximumDimension = 4;

using Index = std::array<std::int64_t, MaximumDimension>;
using Vector = std::array<double, MaximumDimension>;
using Matrix = std::array<Vector, MaximumDimension>; // rows

constexpr Matrix IdentityMatrix{ { { 1, 0, 0, 0 }, { 0, 1, 0, 0 }, { 0, 0, 1, 0 }, { 0, 0, 0, 1 } } };

/** The indices start[a] ... start[a] + size[a] - 1 on each axis a. */
struct Box
{
  Index start{};
  Index size{ 1, 1, 1, 1 };

  std::int64_t
  Count() const
  {
    return size[0] * size[1] * size[2] * size[3];
  }

  bool
  Contains(const Box & part) const
  {
    bool contains = true;
    for (unsigned int a = 0; a < MaximumDimension; ++a)
    {
      contains = contains && part.start[a] >= start[a] && part.start[a] + part.size[a] <= start[a] + size[a];
    }
    return contains;
  }

  bool
  operator==(const Box & other) const
  {
    return start == other.start && size == other.size;
  }
};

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

  /** Whether the matrix is finite and, with its rows and columns brought to scale, clear of singular. */
  GINTERP_EXPORT bool
  IsInvertible() const;

  /** Throws an Error unless IsInvertible(). */
  GINTERP_EXPORT Affine
  Inverse() const;
};

/** Where an image's samples lie. As in ITK, `origin` is the position of index 0, and column a of `direction`
 * is the direction of axis a. */
struct Grid
{
  Box    box;
  Vector spacing{ 1, 1, 1, 1 };
  Vector origin{};
  Matrix direction{ IdentityMatrix };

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

/** The grid with the given spacing, and the centre and direction of `grid`. Its size is the extent over the
 * spacing, rounded, and at least 1. An axis with one sample stays as it is. Its indices start at 0. */
GINTERP_EXPORT Grid
WithSpacing(const Grid & grid, const Vector & spacing);

/** The grid with the given size, and the extent, centre and direction of `grid`; otherwise as WithSpacing. */
GINTERP_EXPORT Grid
WithSize(const Grid & grid, const Index & size);
} // namespace ginterp::detail

#endif
