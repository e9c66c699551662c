#include "ginterp/detail/geometry/Geometry.h"

#include "base/Text.h"
#include "engine/geometry/Slices.h"
#include "numerics/Inverse.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace ginterp::detail
{
namespace
{
/** Beyond this many samples, offsets are no longer exact in a double. */
constexpr double LargestCount = 0x1p50;

Grid
Recentred(const Grid & grid, const Index & size, const Vector & spacing)
{
  Grid result{ { {}, size }, spacing, {}, grid.direction };
  result.Validate("The new grid");
  const Vector wanted = grid.Centre();
  const Vector actual = result.Centre();
  std::transform(wanted.begin(), wanted.end(), actual.begin(), result.origin.begin(), std::minus<>());
  return result;
}
} // namespace

Vector
Affine::operator()(const Vector & point) const
{
  Vector result = offset;
  for (unsigned int row = 0; row < MaximumDimension; ++row)
  {
    for (unsigned int column = 0; column < MaximumDimension; ++column)
    {
      result[row] += matrix[row][column] * point[column];
    }
  }
  return result;
}

Affine
Affine::Then(const Affine & next) const
{
  Affine result{ {}, next(offset) };
  for (unsigned int row = 0; row < MaximumDimension; ++row)
  {
    for (unsigned int column = 0; column < MaximumDimension; ++column)
    {
      for (unsigned int k = 0; k < MaximumDimension; ++k)
      {
        result.matrix[row][column] += next.matrix[row][k] * matrix[k][column];
      }
    }
  }
  return result;
}

bool
Affine::IsFinite() const
{
  const auto finite = [](const Vector & v) {
    return std::all_of(v.begin(), v.end(), [](double x) { return std::isfinite(x); });
  };
  return finite(offset) && std::all_of(matrix.begin(), matrix.end(), finite);
}

std::optional<Affine>
Affine::TryInverse() const
{
  const std::optional<Matrix> inverse = IsFinite() ? InverseOf(matrix) : std::nullopt;
  if (!inverse)
  {
    return std::nullopt;
  }
  Affine result{ *inverse, {} };
  result.offset = result(offset);
  std::transform(result.offset.begin(), result.offset.end(), result.offset.begin(), std::negate<>());
  return result;
}

Affine
Affine::Inverse() const
{
  const std::optional<Affine> inverse = TryInverse();
  if (!inverse)
  {
    throw Error("The matrix is singular or not finite, so it has no inverse.");
  }
  return *inverse;
}

Affine
Grid::IndexToPhysical() const
{
  Affine affine{ direction, origin };
  for (Vector & row : affine.matrix)
  {
    std::transform(row.begin(), row.end(), spacing.begin(), row.begin(), std::multiplies<>());
  }
  return affine;
}

Vector
Grid::Centre() const
{
  Vector index{};
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    index[axis] = static_cast<double>(box.start[axis]) + static_cast<double>(box.size[axis] - 1) / 2;
  }
  return IndexToPhysical()(index);
}

void
Grid::Validate(const char * role) const
{
  double count = 1;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (box.size[axis] < 1)
    {
      Refuse(role, " has size ", box.size[axis], " on axis ", axis, "; every size must be positive.");
    }
    if (!std::isfinite(spacing[axis]) || spacing[axis] == 0)
    {
      Refuse(role, " has spacing ", spacing[axis], " on axis ", axis, "; every spacing must be positive and finite.");
    }
    count *= static_cast<double>(box.size[axis]);
  }
  if (count > LargestCount)
  {
    Refuse(role, " has ", count, " pixels, which no memory or disk holds; choose a coarser grid.");
  }
  if (!IndexToPhysical().IsFinite())
  {
    Refuse(role, " has an origin or a direction that is not finite.");
  }
  if (!IndexToPhysical().IsInvertible())
  {
    Refuse(role, " has a singular direction matrix; its axes must be independent.");
  }
}

Grid
LeadingAxes(const Grid & grid, unsigned int dimension)
{
  Grid leading;
  for (unsigned int axis = 0; axis < std::min(dimension, MaximumDimension); ++axis)
  {
    leading.box.start[axis] = grid.box.start[axis];
    leading.box.size[axis] = grid.box.size[axis];
    leading.spacing[axis] = grid.spacing[axis];
    leading.origin[axis] = grid.origin[axis];
    std::copy_n(grid.direction[axis].begin(), std::min(dimension, MaximumDimension), leading.direction[axis].begin());
  }
  leading.slices = grid.slices && grid.slices->axis < dimension ? grid.slices : nullptr;
  return leading;
}

std::optional<Index>
OffsetWithin(const Grid & outer, const Grid & grid)
{
  if (!outer.IndexToPhysical().IsInvertible() || !HaveSameSlices(outer, grid))
  {
    return std::nullopt;
  }
  const Affine map = grid.IndexToPhysical().Then(outer.IndexToPhysical().Inverse());
  Vector       first{};
  std::copy(grid.box.start.begin(), grid.box.start.end(), first.begin());
  first = map(first);

  Box   placed = grid.box;
  Index offset{};
  for (unsigned int row = 0; row < MaximumDimension; ++row)
  {
    // The error is linear in the index, so it is extreme at two corners of the box.
    double low = first[row] - std::round(first[row]);
    double high = low;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const double drift =
        (map.matrix[row][axis] - IdentityMatrix[row][axis]) * static_cast<double>(grid.box.size[axis] - 1);
      (drift < 0 ? low : high) += drift;
    }
    constexpr double headerRounding = 0.01; // pixels
    if (!(low > -headerRounding && high < headerRounding && std::abs(first[row]) < LargestCount))
    {
      return std::nullopt;
    }
    placed.start[row] = std::llround(first[row]);
    offset[row] = placed.start[row] - grid.box.start[row];
  }
  return outer.box.Contains(placed) ? std::optional(offset) : std::nullopt;
}

Grid
WithUprightAxes(Grid grid)
{
  std::array<unsigned int, 3> rows{ 0, 1, 2 };
  std::array<unsigned int, 3> nearest = rows;
  const auto                  likeness = [&](const auto & choice) {
    return std::abs(grid.direction[choice[0]][0]) + std::abs(grid.direction[choice[1]][1]) +
           std::abs(grid.direction[choice[2]][2]);
  };
  while (std::next_permutation(rows.begin(), rows.end()))
  {
    nearest = likeness(rows) > likeness(nearest) ? rows : nearest;
  }
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    for (unsigned int row = 0; row < 3; ++row)
    {
      grid.direction[row][axis] = row == nearest[axis] ? std::copysign(1.0, grid.direction[row][axis]) : 0;
    }
  }
  return grid;
}

Grid
WithSpacing(const Grid & grid, const Vector & spacing)
{
  Index  newSize = grid.box.size;
  Vector newSpacing = grid.spacing;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (grid.box.size[axis] == 1)
    {
      continue;
    }
    if (!std::isfinite(spacing[axis]) || spacing[axis] <= 0)
    {
      Refuse("The spacing on axis ", axis, " is ", spacing[axis], "; it must be positive and finite.");
    }
    const double size = static_cast<double>(grid.box.size[axis]) * std::abs(grid.spacing[axis]) / spacing[axis];
    if (size > LargestCount)
    {
      Refuse("A spacing of ", spacing[axis], " needs ", size, " pixels on axis ", axis, "; choose a coarser one.");
    }
    newSize[axis] = std::max<std::int64_t>(1, std::llround(size));
    newSpacing[axis] = std::copysign(spacing[axis], grid.spacing[axis]);
  }
  return Recentred(grid, newSize, newSpacing);
}

Grid
WithSize(const Grid & grid, const Index & size)
{
  Index  newSize = grid.box.size;
  Vector newSpacing = grid.spacing;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (grid.box.size[axis] > 1)
    {
      newSize[axis] = size[axis];
      newSpacing[axis] *= static_cast<double>(grid.box.size[axis]) / static_cast<double>(size[axis]);
    }
  }
  return Recentred(grid, newSize, newSpacing);
}
} // namespace ginterp::detail
