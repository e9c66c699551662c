#include "engine/geometry/Rows.h"
#include "engine/warp/Traversal.h"

#include <algorithm>
#include <numeric>

namespace ginterp::detail
{
namespace
{
/** Halves the box until its image lies beside the extent, or within it. */
bool
AffineOverlaps(const Affine & affine, const Box & box, const Bounds & extent)
{
  const Bounds bounds = BoundsOfCorners(affine, box);
  bool         within = true;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (!(bounds.high[axis] >= extent.low[axis] && bounds.low[axis] <= extent.high[axis]))
    {
      return false;
    }
    within = within && bounds.low[axis] >= extent.low[axis] && bounds.high[axis] <= extent.high[axis];
  }
  if (within)
  {
    return true;
  }
  const auto axis = static_cast<unsigned int>(std::max_element(box.size.begin(), box.size.end()) - box.size.begin());
  Box        low = box;
  Box        high = box;
  low.size[axis] /= 2;
  SetSpan(high, axis, { box.start[axis] + low.size[axis], box.size[axis] - low.size[axis] });
  return AffineOverlaps(affine, low, extent) || AffineOverlaps(affine, high, extent);
}
} // namespace

Bounds
ExtentOf(const ResampleJob & job)
{
  Bounds extent;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const Box & box = job.input.box;
    extent.low[axis] = static_cast<double>(box.start[axis]) - 0.5 - IndexTolerance;
    extent.high[axis] = static_cast<double>(box.start[axis] + box.size[axis]) - 0.5 +
                        (job.excludesUpperRim ? -IndexTolerance : IndexTolerance);
  }
  return extent;
}

bool
Overlaps(const ResampleJob & job)
{
  const Mapping mapping = IndexMappingOf(job);
  const Bounds  extent = ExtentOf(job);
  if (mapping.IsAffine())
  {
    return AffineOverlaps(mapping.GetFirst(), job.output.box, extent);
  }
  // A step that shares no factor with the count visits every segment once, and scatters the first few.
  const Tiling       segments(job.output.box, { PointBatch::Capacity, 1, 1, 1 });
  const std::int64_t count = segments.Count();
  std::int64_t       step = count * 382 / 1000 + 1;
  while (std::gcd(step, count) != 1)
  {
    ++step;
  }
  PointBatch points;
  for (std::int64_t visited = 0, n = count / 2; visited < count; ++visited, n = (n + step) % count)
  {
    MapRow(mapping.GetFirst(), segments[n].start, static_cast<int>(segments[n].size[0]), points);
    mapping.ApplyRest(points);
    if (PointsWithin(points, extent.low, extent.high) != 0)
    {
      return true;
    }
  }
  return false;
}
} // namespace ginterp::detail
