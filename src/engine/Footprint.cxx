#include "engine/Footprint.h"

#include "engine/Coordinates.h"
#include "engine/Rows.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ginterp::detail
{
namespace
{
struct Bounds
{
  static constexpr double Infinity = std::numeric_limits<double>::infinity();

  Vector low{ Infinity, Infinity, Infinity, Infinity };
  Vector high{ -Infinity, -Infinity, -Infinity, -Infinity };

  /** Ignores NaN. */
  void
  Include(const Vector & point)
  {
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      low[axis] = std::min(low[axis], point[axis]);
      high[axis] = std::max(high[axis], point[axis]);
    }
  }
};

Bounds
BoundsOfCorners(const Affine & affine, const Box & box)
{
  Bounds bounds;
  ForEachIndex({ {}, { 2, 2, 2, 2 } }, [&](const Index & corner) {
    Vector index{};
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      index[axis] = static_cast<double>(box.start[axis] + corner[axis] * (box.size[axis] - 1));
    }
    bounds.Include(affine(index));
  });
  return bounds;
}

Bounds
BoundsOfAllPixels(const Mapping & mapping, const Box & box)
{
  Bounds       bounds;
  PointBatch   points;
  const Tiling segments(box, { PointBatch::Capacity, 1, 1, 1 });
  for (std::int64_t n = 0; n < segments.Count(); ++n)
  {
    const Box segment = segments[n];
    MapRow(mapping.GetFirst(), segment.start, static_cast<int>(segment.size[0]), points);
    mapping.ApplyRest(points);
    for (int i = 0; i < points.count; ++i)
    {
      bounds.Include(points.Get(i));
    }
  }
  return bounds;
}
} // namespace

Box
FootprintOf(const ResampleJob & job, const Mapping & indexMapping, const Box & outputBox, const Index & reach)
{
  // Only a streamed piece is worth mapping twice.
  Box footprint = job.input.box;
  if (!indexMapping.IsAffine() && outputBox == job.output.box)
  {
    return footprint;
  }
  const Bounds bounds = indexMapping.IsAffine() ? BoundsOfCorners(indexMapping.GetFirst(), outputBox)
                                                : BoundsOfAllPixels(indexMapping, outputBox);
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const auto   first = static_cast<double>(footprint.start[axis]);
    const double last = first + static_cast<double>(footprint.size[axis] - 1);
    const double low = std::floor(std::clamp(bounds.low[axis], first, last)) - static_cast<double>(reach[axis]);
    const double high = std::ceil(std::clamp(bounds.high[axis], first, last)) + static_cast<double>(reach[axis]);

    const Boundary boundary = job.model.boundary;
    const bool     leaves = bounds.low[axis] < first - 0.5 || bounds.high[axis] > last + 0.5;
    const bool     folds = job.extend && boundary != Boundary::Clamp && leaves;
    const bool     wraps = boundary == Boundary::Periodic && (low < first || high > last);
    if (!folds && !wraps && low <= high)
    {
      footprint.start[axis] = static_cast<std::int64_t>(std::max(low, first));
      footprint.size[axis] = static_cast<std::int64_t>(std::min(high, last)) - footprint.start[axis] + 1;
    }
  }
  return footprint;
}
} // namespace ginterp::detail
