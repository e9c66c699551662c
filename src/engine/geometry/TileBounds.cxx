#include "engine/geometry/TileBounds.h"

#include "base/Memory.h"
#include "engine/geometry/Coordinates.h"
#include "engine/image/Rows.h"

#include <cmath>

namespace ginterp::detail
{
namespace
{
/** So few pixels are quick to map. */
constexpr std::int64_t SmallBox = 1 << 17;
} // namespace

Bounds
LikelyBoundsOf(const Mapping & mapping, const Box & box)
{
  if (mapping.IsAffine())
  {
    return BoundsOfCorners(mapping.GetFirst(), box);
  }
  // A lattice with these steps, and with the box's last pixels.
  constexpr Index steps{ 16, 8, 8, 1 };
  Box             lattice;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    lattice.size[axis] = DivideUp(box.size[axis] - 1, steps[axis]) + 1;
  }
  Bounds     bounds;
  bool       metNaN = false;
  PointBatch points;
  const auto flush = [&] {
    ApplyAffine(mapping.GetFirst(), points, points);
    mapping.ApplyRest(points);
    IncludePoints(points, bounds.low, bounds.high);
    metNaN = metNaN || PointsWithin(points, bounds.low, bounds.high) != FirstPoints(points.count);
    points.count = 0;
  };
  ForEachIndex(lattice, [&](const Index & node) {
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const std::int64_t index = box.start[axis] + std::min(node[axis] * steps[axis], box.size[axis] - 1);
      points.coordinate[axis][points.count] = static_cast<double>(index);
    }
    if (++points.count == PointBatch::Capacity)
    {
      flush();
    }
  });
  if (points.count > 0)
  {
    flush();
  }

  // Where a mapping ends, its last points may lie far from any probe.
  if (metNaN && box.Count() < SmallBox)
  {
    return BoundsOfPixels(mapping, box);
  }

  // In samples. Between the nodes, the warps of a registration seldom bulge further.
  constexpr double bulge = 3;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    bounds.low[axis] -= bulge;
    bounds.high[axis] += bulge;
  }
  return bounds;
}

Matrix
SlopesWithin(const Mapping & mapping, const Box & box)
{
  if (mapping.IsAffine())
  {
    return mapping.GetFirst().matrix;
  }
  // A mapping may be defined only at the output's pixels.
  Vector centre{};
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    centre[axis] = static_cast<double>(box.start[axis]) + std::floor(static_cast<double>(box.size[axis]) / 2);
  }
  Matrix slopes{};
  for (unsigned int column = 0; column < MaximumDimension; ++column)
  {
    const double radius = std::floor(static_cast<double>(box.size[column]) / 4);
    Vector       before = centre;
    Vector       after = centre;
    before[column] -= radius;
    after[column] += radius;
    before = mapping(before);
    after = mapping(after);
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const double slope = (after[axis] - before[axis]) / (2 * radius);
      slopes[axis][column] = std::isfinite(slope) ? slope : 0;
    }
  }
  return slopes;
}

Bounds
SureBounds::Of(const Box & part) const
{
  // Whole tiles would make the footprint of a small part much too large.
  constexpr Index shape{ PointBatch::Capacity, 16, 8, 1 };

  if (m_Mapping.IsAffine() || part.Count() < SmallBox)
  {
    return BoundsOfPixels(m_Mapping, part);
  }
  Box covering;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const std::int64_t before = part.start[axis] - m_Output.start[axis];
    const std::int64_t first = before / shape[axis] * shape[axis];
    const std::int64_t end = std::min(RoundUp(before + part.size[axis], shape[axis]), m_Output.size[axis]);
    SetSpan(covering, axis, { m_Output.start[axis] + first, end - first });
  }

  const std::lock_guard lock(m_Mutex);
  const Tiling          tiling(covering, shape);
  InterruptCounter      interrupts;
  Bounds                bounds;
  for (std::int64_t n = 0; n < tiling.Count(); ++n)
  {
    const Box tile = tiling[n];
    auto      known = m_Tiles.find(tile.start);
    if (known == m_Tiles.end())
    {
      interrupts.Count(tile.Count());
      known = m_Tiles.emplace(tile.start, BoundsOfPixels(m_Mapping, tile)).first;
    }
    bounds.Include(known->second);
  }
  return bounds;
}
} // namespace ginterp::detail
