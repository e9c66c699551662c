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
  auto bytes = static_cast<double>(channels * detail::SizeOf(type));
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
         (channels > 1 ? Concatenate(" with ", channels, " components") : "");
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
SetPlace(Grid & grid, const detail::Affine & indexToPhysical)
{
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    grid.origin[axis] = indexToPhysical.offset[axis];
    SetStep(grid, axis, Column(indexToPhysical.matrix, axis));
  }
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
} // namespace ginterp::io
