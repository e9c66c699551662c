#include "engine/geometry/Bounds.h"

#include "engine/geometry/Coordinates.h"
#include "engine/image/Rows.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
void
Bounds::Include(const Vector & point)
{
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    low[axis] = std::min(low[axis], point[axis]);
    high[axis] = std::max(high[axis], point[axis]);
  }
}

void
Bounds::Include(const Bounds & other)
{
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    low[axis] = std::min(low[axis], other.low[axis]);
    high[axis] = std::max(high[axis], other.high[axis]);
  }
}

Bounds
BoundsOfCorners(const Affine & affine, const Box & box, double rim)
{
  Bounds bounds{ affine.offset, affine.offset };
  for (unsigned int column = 0; column < MaximumDimension; ++column)
  {
    const double first = static_cast<double>(box.start[column]) - rim;
    const double last = static_cast<double>(box.start[column] + box.size[column] - 1) + rim;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const double slope = affine.matrix[axis][column];
      bounds.low[axis] += slope * (slope < 0 ? last : first);
      bounds.high[axis] += slope * (slope < 0 ? first : last);
    }
  }
  return bounds;
}

Span
FoldedHull(double low, double high, const Span & samples, Boundary boundary)
{
  const auto   first = static_cast<double>(samples.first);
  const double last = first + static_cast<double>(samples.count - 1);
  if (!(low <= high) || (boundary == Boundary::Periodic && (low < first || high > last)))
  {
    return samples;
  }
  const bool mirrors = boundary != Boundary::Clamp;
  const auto held = [&](double x) { return static_cast<std::int64_t>(std::clamp(x, first, last)); };
  const auto begin = held(std::floor(mirrors ? std::min(low, 2 * last - high) : low));
  return { begin, held(std::ceil(mirrors ? std::max(high, 2 * first - low) : high)) - begin + 1 };
}

Bounds
BoundsOfPixels(const Mapping & mapping, const Box & box)
{
  if (mapping.IsAffine())
  {
    return BoundsOfCorners(mapping.GetFirst(), box);
  }
  Bounds           bounds;
  PointBatch       points;
  InterruptCounter interrupts;
  const Tiling     segments(box, { PointBatch::Capacity, 1, 1, 1 });
  for (std::int64_t n = 0; n < segments.Count(); ++n)
  {
    interrupts.Count(PointBatch::Capacity);
    const Box segment = segments[n];
    mapping.ApplyRest(PointLine(mapping.GetFirst(), segment.start), static_cast<int>(segment.size[0]), points);
    IncludePoints(points, bounds.low, bounds.high);
  }
  return bounds;
}
} // namespace ginterp::detail
