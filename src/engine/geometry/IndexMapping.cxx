#include "engine/geometry/IndexMapping.h"

#include "engine/geometry/Slices.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
namespace
{
/** Changes one row of an affine map, if that moves no pixel of the box by more than IndexTolerance. */
void
SnapToHalfPixels(const Box & outputBox, Vector & row, double & offset)
{
  Vector snapped{};
  double atStart = offset; // the coordinate of the box's first pixel
  double drift = 0;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    atStart += row[axis] * static_cast<double>(outputBox.start[axis]);
    snapped[axis] = outputBox.size[axis] > 1 ? std::round(2 * row[axis]) / 2 : 0;
    drift += std::abs(snapped[axis] - row[axis]) * static_cast<double>(outputBox.size[axis] - 1);
  }
  const double snappedStart = std::round(2 * atStart) / 2;
  if (drift + std::abs(snappedStart - atStart) <= IndexTolerance)
  {
    row = snapped;
    offset = snappedStart;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      offset -= row[axis] * static_cast<double>(outputBox.start[axis]);
    }
  }
}
} // namespace

IndexMapping::IndexMapping(const Grid & outputGrid, const Mapping & outputToInput, const Grid & inputGrid)
  : output(outputGrid)
  , transform(outputToInput)
  , input(inputGrid)
  , even(Mapping(output.IndexToPhysical()).Then(transform).Then(Mapping(input.IndexToPhysical().Inverse())))
  , exact(input.slices ? even.Then(IndicesOfSlices(input)) : even)
  , snapped(exact)
{
  if (even.IsAffine())
  {
    Affine affine = even.GetFirst();
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      SnapToHalfPixels(output.box, affine.matrix[axis], affine.offset[axis]);
    }
    snapped = input.slices ? Mapping(affine).Then(IndicesOfSlices(input)) : Mapping(affine);
  }
}

bool
IndexMapping::HitsSamples(unsigned int inputAxis) const
{
  const Affine & affine = snapped.GetFirst();
  const Vector & row = affine.matrix[inputAxis];
  const auto     isWhole = [](double x) { return x == std::round(x); };
  const bool     isEven = !input.slices || input.slices->axis != inputAxis;
  return even.IsAffine() && isEven && isWhole(affine.offset[inputAxis]) && std::all_of(row.begin(), row.end(), isWhole);
}

std::optional<std::int64_t>
IndexMapping::ShiftAlong(unsigned int axis) const
{
  // Snapping has zeroed the steps along the axes that have one pixel.
  Vector steps{};
  steps[axis] = output.box.size[axis] > 1 ? 1 : 0;
  const Affine & affine = snapped.GetFirst();
  const double   shift = affine.offset[axis] + (steps[axis] - 1) * static_cast<double>(output.box.start[axis]);

  constexpr double largestExactIndex = 0x1p52;
  if (!HitsSamples(axis) || affine.matrix[axis] != steps || std::abs(shift) > largestExactIndex)
  {
    return std::nullopt;
  }
  return std::llround(shift);
}

std::optional<Permutation>
IndexMapping::AlignedAxes(bool wholePixels) const
{
  if (!exact.IsAffine() || !exact.IsFinite())
  {
    return std::nullopt;
  }
  // Snapping forgets the step of an axis with one output, which is still the width of its pixel.
  const Matrix & matrix = exact.GetFirst().matrix;
  Permutation    outputAxes{ 0, 1, 2, 3 };
  do
  {
    double drift = 0;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      for (unsigned int other = 0; other < MaximumDimension; ++other)
      {
        const auto extent = static_cast<double>(output.box.size[other] - (wholePixels ? 0 : 1));
        drift += other == outputAxes[axis] ? 0 : std::abs(matrix[axis][other]) * extent;
      }
    }
    if (drift <= IndexTolerance / 2)
    {
      return outputAxes;
    }
  } while (std::next_permutation(outputAxes.begin(), outputAxes.end()));
  return std::nullopt;
}
} // namespace ginterp::detail
