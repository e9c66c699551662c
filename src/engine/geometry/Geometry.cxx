#include "ginterp/detail/Geometry.h"

#include "base/Text.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace ginterp::detail
{
namespace
{
/** Gauss-Jordan elimination with scaled partial pivoting. Nothing, if a pivot drowns in round-off. */
std::optional<Matrix>
Invert(Matrix matrix)
{
  constexpr double smallestPivot = 1e-12;
  Matrix           inverse = IdentityMatrix;
  const auto       scaleRow = [&](unsigned int row, double divisor) {
    for (unsigned int column = 0; column < MaximumDimension; ++column)
    {
      matrix[row][column] /= divisor;
      inverse[row][column] /= divisor;
    }
  };
  const auto byMagnitude = [](double a, double b) { return std::abs(a) < std::abs(b); };

  Vector columnScale{};
  for (unsigned int row = 0; row < MaximumDimension; ++row)
  {
    const double largest = std::abs(*std::max_element(matrix[row].begin(), matrix[row].end(), byMagnitude));
    if (largest == 0)
    {
      return std::nullopt;
    }
    scaleRow(row, std::exp2(std::ilogb(largest))); // a power of two, which rounds nothing
    for (unsigned int column = 0; column < MaximumDimension; ++column)
    {
      columnScale[column] = std::max(columnScale[column], std::abs(matrix[row][column]));
    }
  }
  for (unsigned int step = 0; step < MaximumDimension; ++step)
  {
    unsigned int pivot = step;
    for (unsigned int row = step + 1; row < MaximumDimension; ++row)
    {
      pivot = byMagnitude(matrix[pivot][step], matrix[row][step]) ? row : pivot;
    }
    if (!(std::abs(matrix[pivot][step]) > smallestPivot * columnScale[step]))
    {
      return std::nullopt;
    }
    std::swap(matrix[step], matrix[pivot]);
    std::swap(inverse[step], inverse[pivot]);
    scaleRow(step, matrix[step][step]);
    for (unsigned int row = 0; row < MaximumDimension; ++row)
    {
      const double factor = row == step ? 0 : matrix[row][step];
      for (unsigned int column = 0; column < MaximumDimension; ++column)
      {
        matrix[row][column] -= factor * matrix[step][column];
        inverse[row][column] -= factor * inverse[step][column];
      }
    }
  }
  return inverse;
}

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

bool
Affine::IsInvertible() const
{
  return IsFinite() && Invert(matrix).has_value();
}

Affine
Affine::Inverse() const
{
  if (!IsInvertible())
  {
    throw Error("The matrix is singular or not finite, so it has no inverse.");
  }
  Affine result{ *Invert(matrix), {} };
  result.offset = result(offset);
  std::transform(result.offset.begin(), result.offset.end(), result.offset.begin(), std::negate<>());
  return result;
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
  return leading;
}

std::optional<Index>
OffsetWithin(const Grid & outer, const Grid & grid)
{
  if (!outer.IndexToPhysical().IsInvertible())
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
    if (!(low > -0.01 && high < 0.01 && std::abs(first[row]) < LargestCount))
    {
      return std::nullopt;
    }
    placed.start[row] = std::llround(first[row]);
    offset[row] = placed.start[row] - grid.box.start[row];
  }
  return outer.box.Contains(placed) ? std::optional(offset) : std::nullopt;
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
