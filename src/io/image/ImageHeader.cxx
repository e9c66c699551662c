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

detail::Affine
IndexToFsl(const ImageHeader & header)
{
  // FSL prefers the sform, measures by pixdim, and takes an image without a form for left-handed.
  const NiftiHints &   hints = header.niftiHints;
  const detail::Matrix axes = header.grid.IndexToPhysical().matrix;
  detail::Affine       toFsl;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    toFsl.matrix[axis][axis] = hints.pixdim[axis] > 0 ? hints.pixdim[axis] : header.grid.spacing[axis];
  }
  if (hints.hasRightHandedSform.value_or(detail::Determinant(axes[0], axes[1], axes[2]) > 0) && header.isOriented)
  {
    toFsl.offset[0] = toFsl.matrix[0][0] * static_cast<double>(header.grid.box.size[0] - 1);
    toFsl.matrix[0][0] *= -1;
  }
  return toFsl;
}

detail::Affine
PhysicalToFsl(const ImageHeader & header)
{
  return LeadingAxes(header.grid, 3).IndexToPhysical().Inverse().Then(IndexToFsl(header));
}

detail::Vector
MiddleIndexOf(const detail::Index & size)
{
  return { static_cast<double>(size[0]) / 2, static_cast<double>(size[1]) / 2, static_cast<double>(size[2]) / 2, 0 };
}

detail::Affine
FreeSurferPlace(const detail::Index & size, const std::array<double, 15> & numbers)
{
  detail::Affine place;
  detail::Vector centre{};
  for (unsigned int row = 0; row < 3; ++row)
  {
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      place.matrix[row][axis] = numbers[axis] * numbers[3 + 3 * axis + row];
    }
    centre[row] = numbers[12 + row];
  }
  place.offset = Difference(centre, place(MiddleIndexOf(size)));
  return place.Then(RasToLps);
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
