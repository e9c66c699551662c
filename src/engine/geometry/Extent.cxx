#include "engine/geometry/Extent.h"

#include "engine/geometry/Folding.h"
#include "engine/image/Rows.h"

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

Extent::Extent(const Box & samples, Rules rules, Boundary boundary, bool extends)
  : m_Samples(samples)
  , m_Boundary(boundary)
  , m_Extends(extends)
{
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const double low = static_cast<double>(samples.start[axis]) - 0.5;
    const double high = static_cast<double>(samples.start[axis] + samples.size[axis]) - 0.5;
    if (rules == Rules::ItkExactly)
    {
      m_Bounds.low[axis] = low;
      m_Bounds.high[axis] = std::nextafter(high, low);
    }
    else
    {
      m_Bounds.low[axis] = low - IndexTolerance;
      m_Bounds.high[axis] = rules == Rules::Itk ? high - IndexTolerance : high + IndexTolerance;
    }
  }
}

Extent
Extent::Widened(double margin) const
{
  Extent wider = *this;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    wider.m_Bounds.low[axis] -= margin;
    wider.m_Bounds.high[axis] += margin;
  }
  return wider;
}

PointSet
Extent::FoldInside(PointBatch & points) const
{
  PointSet withValue = Inside(points);
  if (!m_Extends)
  {
    return withValue;
  }
  ForEachPoint(FirstPoints(points.count) & ~withValue, [&](int i) {
    bool isFinite = true; // no rule brings any other point back
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      double &   x = points.coordinate[axis][i];
      const auto start = static_cast<double>(m_Samples.start[axis]);
      isFinite = isFinite && std::isfinite(x);
      if (x < m_Bounds.low[axis] || x > m_Bounds.high[axis])
      {
        x = start + FoldCoordinate(x - start, m_Samples.size[axis], m_Boundary).position;
      }
    }
    withValue |= PointSet{ isFinite } << i;
  });
  return withValue;
}

bool
Extent::Overlaps(const IndexMapping & mapping) const
{
  if (mapping.snapped.IsAffine())
  {
    return AffineOverlaps(mapping.snapped.GetFirst(), mapping.output.box, m_Bounds);
  }

  // A step that shares no factor with the count visits every segment once. One near the golden section also scatters
  // the first few all over the output.
  constexpr double   goldenSection = 0.382;
  const Tiling       segments(mapping.output.box, { PointBatch::Capacity, 1, 1, 1 });
  const std::int64_t count = segments.Count();
  std::int64_t       step = static_cast<std::int64_t>(static_cast<double>(count) * goldenSection) + 1;
  while (std::gcd(step, count) != 1)
  {
    ++step;
  }
  PointBatch       points;
  InterruptCounter interrupts;
  for (std::int64_t visited = 0, n = count / 2; visited < count; ++visited, n = (n + step) % count)
  {
    interrupts.Count(PointBatch::Capacity);
    MapRow(mapping.snapped.GetFirst(), segments[n].start, static_cast<int>(segments[n].size[0]), points);
    mapping.snapped.ApplyRest(points);
    if (Inside(points) != 0)
    {
      return true;
    }
  }
  return false;
}

Box
Extent::Footprint(const Bounds & bounds, const Index & reach) const
{
  const bool folds = m_Extends && m_Boundary != Boundary::Clamp;
  Box        footprint;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const Span   samples = SpanOf(m_Samples, axis);
    const auto   first = static_cast<double>(samples.first);
    const double last = first + static_cast<double>(samples.count - 1);
    const double low = folds ? bounds.low[axis] : std::clamp(bounds.low[axis], first, last);
    const double high = folds ? bounds.high[axis] : std::clamp(bounds.high[axis], first, last);
    const auto   margin = static_cast<double>(reach[axis]);
    SetSpan(footprint, axis, FoldedHull(low - margin, high + margin, samples, m_Boundary));
  }
  return footprint;
}

Bounds
Extent::ServedBy(const Box & footprint, const Index & reach) const
{
  Bounds served;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const auto [first, count] = SpanOf(footprint, axis);
    const Span whole = SpanOf(m_Samples, axis);
    const bool endsServe = m_Boundary != Boundary::Periodic || count == whole.count;
    const bool hasFirst = endsServe && first == whole.first;
    const bool hasLast = endsServe && first + count == whole.first + whole.count;
    served.low[axis] = hasFirst ? -Bounds::Infinity : static_cast<double>(first + reach[axis]);
    served.high[axis] = hasLast ? Bounds::Infinity : static_cast<double>(first + count - 1 - reach[axis]);
  }
  return served;
}

Bounds
Extent::FoldedInside(const Bounds & points) const
{
  Bounds folded;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    // Folding by the rule Clamp leaves a point up to one sample beyond the first or the last.
    const double lowest = static_cast<double>(m_Samples.start[axis]) - 1;
    const double highest = static_cast<double>(m_Samples.start[axis] + m_Samples.size[axis]);
    folded.low[axis] = std::clamp(points.low[axis], lowest, highest);
    folded.high[axis] = std::clamp(points.high[axis], lowest, highest);
    const bool leaves = points.low[axis] < m_Bounds.low[axis] || points.high[axis] > m_Bounds.high[axis];
    if (leaves && m_Extends && m_Boundary != Boundary::Clamp)
    {
      const Span hull = FoldedHull(points.low[axis], points.high[axis], SpanOf(m_Samples, axis), m_Boundary);
      folded.low[axis] = static_cast<double>(hull.first) - 1;
      folded.high[axis] = static_cast<double>(hull.first + hull.count);
    }
  }
  return folded;
}
} // namespace ginterp::detail
