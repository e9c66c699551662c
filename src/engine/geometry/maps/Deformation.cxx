#include "ginterp/detail/geometry/Deformation.h"

#include "engine/image/Convert.h"
#include "engine/geometry/Coordinates.h"
#include "engine/geometry/maps/Displacement.h"
#include "engine/image/Rows.h"
#include "ginterp/Kernel.h"

#include <algorithm>
#include <limits>
#include <string>

namespace ginterp::detail
{
namespace
{
/** A point on the edge of a domain, such as a voxel centre that defined it, is inside despite round-off. */
constexpr double EdgeTolerance = 1e-9;

/** The components as dense, interleaved doubles. An axis with fewer than `taps` samples repeats its last. */
InputBuffer
Interleave(const std::vector<InputBuffer> & components, int taps, std::shared_ptr<const void> & owner)
{
  const Box  samples = components.front().box;
  const auto dimension = static_cast<std::int64_t>(components.size());
  Box        box = samples;
  for (std::int64_t axis = 0; axis < dimension; ++axis)
  {
    box.size[axis] = std::max<std::int64_t>(box.size[axis], taps);
  }
  const auto storage = std::make_shared<std::vector<double>>(box.Count() * dimension);
  const auto nodes = OutputBuffer::Dense(storage->data(), ScalarType::Float64, box, dimension);
  const auto load = SelectRowConverters<double>(components.front().type).load;
  const auto store = SelectRowConverters<double>(nodes.type).store;

  std::vector<double> row(box.size[0]);
  ForEachRow(box, [&](const Index & index) {
    Index source = index;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      source[axis] = std::min(index[axis], samples.start[axis] + samples.size[axis] - 1);
    }
    for (std::int64_t c = 0; c < dimension; ++c)
    {
      const InputBuffer & component = components[c];
      load(component.At(source), component.stride[0], samples.size[0], row.data());
      std::fill(row.begin() + samples.size[0], row.end(), row[samples.size[0] - 1]);
      store(row.data(), box.size[0], nodes.At(index, c), dimension);
    }
  });
  owner = storage;
  return nodes.ReadOnly();
}

PointMap
MakeMap(const DisplacementLattice & lattice, std::shared_ptr<const void> owner)
{
  return LatticeMap{ lattice, SelectDisplacementRoutine(lattice), std::move(owner) };
}

void
CheckShape(const Box & box, std::int64_t components)
{
  if (components < 2 || components > 3 || box.Count() < 1 || box.size[components] != 1 || box.size[3] != 1)
  {
    throw Error("A deformation needs a grid in two or three dimensions, and a component for each of them.");
  }
}
} // namespace

DisplacementLattice
LatticeOf(const InputBuffer & nodes, const Box & samples, const Grid & grid, int degree, double overhang)
{
  grid.Validate("The transform's grid");
  DisplacementLattice lattice;
  lattice.nodes = nodes.data;
  lattice.type = nodes.type;
  lattice.dimension = static_cast<int>(nodes.channels);
  lattice.stride = nodes.stride;
  lattice.taps = degree + 1;
  lattice.toCells = grid.IndexToPhysical().Inverse();
  lattice.low.fill(std::numeric_limits<double>::lowest());
  lattice.high.fill(std::numeric_limits<double>::max());
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    lattice.toCells.offset[axis] -= static_cast<double>(samples.start[axis]) + (degree - 1) / 2.0;
    lattice.cells[axis] = static_cast<double>(nodes.box.size[axis] - degree);
    lattice.low[axis] = -overhang - EdgeTolerance;
    lattice.high[axis] = static_cast<double>(samples.size[axis] - degree) + overhang + EdgeTolerance;
  }
  const Kernel spline = Kernel::FromName("bspline" + std::to_string(degree));
  for (int tap = 0; tap <= degree; ++tap)
  {
    std::copy_n(spline.GetPieces()[degree - tap].begin(), degree + 1, lattice.polynomial[tap]);
  }
  return lattice;
}

PointMap
DisplacementFieldMap(const InputBuffer & field, const Grid & grid, std::shared_ptr<const void> owner, Rules rules)
{
  CheckShape(field.box, field.channels);
  const bool               real = field.type == ScalarType::Float32 || field.type == ScalarType::Float64;
  bool                     usable = real && field.channelStride == 1 && field.stride[0] == field.channels;
  std::vector<InputBuffer> components;
  for (std::int64_t axis = 0; axis < field.channels; ++axis)
  {
    usable = usable && field.box.size[axis] > 1;
    components.push_back(field.Channel(axis));
  }
  const InputBuffer   nodes = usable ? field : Interleave(components, 2, owner);
  DisplacementLattice lattice = LatticeOf(nodes, field.box, grid, 1, 0.5);
  if (rules == Rules::ItkExactly)
  {
    for (int axis = 0; axis < lattice.dimension; ++axis)
    {
      lattice.high[axis] -= 2 * EdgeTolerance;
    }
  }
  return MakeMap(lattice, std::move(owner));
}

PointMap
BSplineDeformationMap(const std::vector<InputBuffer> & coefficients, const Grid & grid, int degree)
{
  CheckShape(grid.box, static_cast<std::int64_t>(coefficients.size()));
  const auto offGrid = [&](const InputBuffer & image) { return !(image.box == grid.box); };
  if (degree < 1 || degree >= DisplacementLattice::MaximumTaps ||
      std::any_of(coefficients.begin(), coefficients.end(), offGrid))
  {
    throw Error("A B-spline deformation needs a degree of 1 to 3, and coefficients that fill its grid.");
  }
  std::shared_ptr<const void> owner;
  const InputBuffer           nodes = Interleave(coefficients, degree + 1, owner);
  return MakeMap(LatticeOf(nodes, grid.box, grid, degree, 0), std::move(owner));
}

} // namespace ginterp::detail
