#include "engine/Footprint.h"

#include "engine/geometry/Coordinates.h"
#include "engine/geometry/Rows.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
namespace
{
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

void
Bounds::Include(const Vector & point)
{
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    low[axis] = std::min(low[axis], point[axis]);
    high[axis] = std::max(high[axis], point[axis]);
  }
}

Bounds
BoundsOfCorners(const Affine & affine, const Box & box, double rim)
{
  Bounds bounds;
  ForEachIndex({ {}, { 2, 2, 2, 2 } }, [&](const Index & corner) {
    Vector index{};
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      index[axis] = static_cast<double>(box.start[axis] + corner[axis] * (box.size[axis] - 1));
      index[axis] += corner[axis] == 0 ? -rim : rim;
    }
    bounds.Include(affine(index));
  });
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
    const Span   samples = SpanOf(job.input.box, axis);
    const auto   first = static_cast<double>(samples.first);
    const double last = first + static_cast<double>(samples.count - 1);
    const bool   folds = job.extend && job.model.boundary != Boundary::Clamp;
    const double low = folds ? bounds.low[axis] : std::clamp(bounds.low[axis], first, last);
    const double high = folds ? bounds.high[axis] : std::clamp(bounds.high[axis], first, last);
    const auto   margin = static_cast<double>(reach[axis]);
    SetSpan(footprint, axis, FoldedHull(low - margin, high + margin, samples, job.model.boundary));
  }
  return footprint;
}
} // namespace ginterp::detail
