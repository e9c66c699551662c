#include "engine/geometry/Bounds.h"
#include "engine/geometry/Coordinates.h"
#include "engine/geometry/maps/Displacement.h"
#include "ginterp/detail/geometry/Deformation.h"
#include "ginterp/detail/geometry/OnSample.h"

#include <algorithm>
#include <cmath>
#include <mutex>

namespace ginterp::detail
{
struct PagedMap::Pages
{
  std::shared_ptr<const FieldPage>
  With(const Box & samples)
  {
    const std::lock_guard lock(mutex);
    if (!current || !current->box.Contains(samples))
    {
      current.reset(); // makes room for the next
      current = std::make_shared<FieldPage>(fetch(samples));
    }
    return current;
  }

  std::function<FieldPage(const Box &)> fetch;
  std::mutex                            mutex;
  std::shared_ptr<const FieldPage>      current;
};

void
PagedMap::operator()(PointBatch & points) const
{
  thread_local PointBatch inCells; // clearing a new one would cost as much as filling it
  ApplyAffine(lattice.toCells, points, inCells);
  Bounds bounds;
  IncludePoints(inCells, bounds.low, bounds.high);
  if (const auto page = PageFor(bounds))
  {
    page->ApplyRest(points);
  }
}

std::shared_ptr<const Mapping>
PagedMap::PageFor(const Bounds & inCells) const
{
  // A point on a sample needs no neighbour, so that a piece of the output reads only its own chunks of the field.
  Box samples;
  for (int axis = 0; axis < lattice.dimension; ++axis)
  {
    if (!(inCells.low[axis] <= lattice.high[axis] && inCells.high[axis] >= lattice.low[axis]))
    {
      return nullptr;
    }
    const double first = std::clamp(std::floor(inCells.low[axis] + PointTolerance), 0.0, lattice.cells[axis]);
    const double last = std::clamp(std::ceil(inCells.high[axis] - PointTolerance), first, lattice.cells[axis]);
    SetSpan(samples, axis, { std::llround(first), std::llround(last - first) + 1 });
  }
  const auto page = pages->With(samples);
  return { page, &page->map };
}

PointMap
PagedFieldMap(const Grid & grid, unsigned int dimension, std::function<FieldPage(const Box &)> fetch)
{
  const auto absent = InputBuffer::Dense(nullptr, ScalarType::Float32, grid.box, dimension);
  PagedMap   map{ LatticeOf(absent, grid.box, grid, 1, 0.5), std::make_shared<PagedMap::Pages>() };
  map.pages->fetch = std::move(fetch);
  return map;
}
} // namespace ginterp::detail
