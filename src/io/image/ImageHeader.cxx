#include "io/image/ImageHeader.h"

#include "base/Text.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ginterp::io
{
using detail::MaximumDimension;
using detail::Vector;

double
ImageHeader::BytesOf(const Box & box) const
{
  auto bytes = static_cast<double>(components * detail::SizeOf(type));
  for (const auto size : box.size)
  {
    bytes *= static_cast<double>(size);
  }
  return bytes;
}

std::string
ImageHeader::Describe() const
{
  return FormatSize(grid.box.size, dimension) + " " + NameOf(type) +
         (components > 1 ? Concatenate(" with ", components, " components") : "");
}

const std::vector<std::string> &
ScalarTypeNames()
{
  static const std::vector<std::string> names{ "uint8", "int8",   "uint16", "int16",   "uint32",
                                               "int32", "uint64", "int64",  "float32", "float64" };
  return names;
}

const std::string &
NameOf(ScalarType type)
{
  return ScalarTypeNames()[static_cast<std::size_t>(type)];
}

std::string
FormatSize(const detail::Index & size, unsigned int dimension)
{
  std::vector<std::string> parts;
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    parts.push_back(std::to_string(size[axis]));
  }
  return Join(parts, " x ");
}

Grid
LeadingAxes(const Grid & grid, unsigned int dimension)
{
  Grid leading;
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    leading.box.size[axis] = grid.box.size[axis];
    leading.spacing[axis] = grid.spacing[axis];
    leading.origin[axis] = grid.origin[axis];
    for (unsigned int row = 0; row < dimension; ++row)
    {
      leading.direction[row][axis] = grid.direction[row][axis];
    }
  }
  return leading;
}

bool
SameGrid(const Grid & a, const Grid & b)
{
  const auto toIndex = a.IndexToPhysical().Then(b.IndexToPhysical().Inverse());
  const auto corners = CornersOf(a.box, MaximumDimension, 0);
  return a.box == b.box && std::all_of(corners.begin(), corners.end(), [&](const Vector & corner) {
           const Vector miss = Difference(toIndex(corner), corner);
           return std::sqrt(Dot(miss, miss)) < 0.01;
         });
}

double
ShearOf(const detail::Matrix & axes)
{
  double largest = 0;
  for (unsigned int i = 0; i < MaximumDimension; ++i)
  {
    for (unsigned int j = 0; j < i; ++j)
    {
      const Vector a = Column(axes, i);
      const Vector b = Column(axes, j);
      largest = std::max(largest, std::abs(Dot(a, b)) / std::sqrt(Dot(a, a) * Dot(b, b)));
    }
  }
  constexpr double roundOff = 1e-4; // ITK's own tolerance
  return largest > roundOff ? std::asin(std::min(largest, 1.0)) * 90 / std::asin(1.0) : 0;
}

void
SetStep(Grid & grid, unsigned int axis, const Vector & step)
{
  grid.spacing[axis] = std::sqrt(Dot(step, step));
  for (unsigned int row = 0; row < MaximumDimension; ++row)
  {
    grid.direction[row][axis] = step[row] / grid.spacing[axis];
  }
}

double
Dot(const Vector & a, const Vector & b)
{
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

Vector
Difference(const Vector & a, const Vector & b)
{
  return { a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3] };
}

Vector
Column(const detail::Matrix & matrix, unsigned int column)
{
  return { matrix[0][column], matrix[1][column], matrix[2][column], matrix[3][column] };
}

std::vector<Vector>
CornersOf(const Box & box, unsigned int dimension, double margin)
{
  std::vector<Vector> corners(std::size_t{ 1 } << dimension);
  for (std::size_t i = 0; i < corners.size(); ++i)
  {
    for (unsigned int axis = 0; axis < dimension; ++axis)
    {
      corners[i][axis] = static_cast<double>(box.start[axis]) +
                         ((i >> axis & 1) != 0 ? static_cast<double>(box.size[axis] - 1) + margin : -margin);
    }
  }
  return corners;
}
} // namespace ginterp::io
