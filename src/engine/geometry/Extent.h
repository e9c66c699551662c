#ifndef ginterp_engine_geometry_Extent_h
#define ginterp_engine_geometry_Extent_h

#include "engine/geometry/Bounds.h"
#include "engine/geometry/Coordinates.h"
#include "engine/geometry/IndexMapping.h"
#include "ginterp/detail/geometry/Rules.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ginterp::detail
{
/** The continuous indices at which an image has a value: those within half a pixel of its samples and, if it is
 * extended by its boundary rule, all others that are finite. */
class Extent
{
public:
  Extent(const Box & samples, Rules rules, Boundary boundary = Boundary::Mirror, bool extends = false);

  /** The least and the greatest index that count as inside. */
  const Bounds &
  GetBounds() const
  {
    return m_Bounds;
  }

  bool
  Extends() const
  {
    return m_Extends;
  }

  /** The same with `margin` more on each side. */
  Extent
  Widened(double margin) const;

  PointSet
  Inside(const PointBatch & points) const
  {
    return PointsWithin(points, m_Bounds.low, m_Bounds.high);
  }

  /** The pixels begin ... end-1, among the first `count` of a line, that are inside. */
  std::pair<std::int64_t, std::int64_t>
  RunInside(const PointLine & line, const Vector & inverseStep, std::int64_t count) const
  {
    double begin = line.first;
    double end = line.first + static_cast<double>(count - 1);
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const double low = m_Bounds.low[axis] - line.origin[axis];
      const double high = m_Bounds.high[axis] - line.origin[axis];
      const double step = line.step[axis];
      if (step == 0 ? !(low <= 0 && high >= 0) : !std::isfinite(low * step))
      {
        return { 0, 0 };
      }
      if (step != 0)
      {
        begin = std::max(begin, (step > 0 ? low : high) * inverseStep[axis]);
        end = std::min(end, (step > 0 ? high : low) * inverseStep[axis]);
      }
    }
    if (begin > end)
    {
      return { 0, 0 };
    }
    const auto first = static_cast<std::int64_t>(line.first);
    return { -Floor(-begin) - first, Floor(end) + 1 - first };
  }


  /** The points that have a value. Those that owe it to the boundary rule are moved to their places inside. */
  PointSet
  FoldInside(PointBatch & points) const;

  /** Whether any output pixel maps inside. It may map them all. */
  bool
  Overlaps(const IndexMapping & mapping) const;

  /** The samples that lie within `reach` of points with these bounds. Never empty. */
  Box
  Footprint(const Bounds & bounds, const Index & reach) const;

  /** The converse: the bounds of the points, once they are folded inside, that need no samples beyond a footprint. */
  Bounds
  ServedBy(const Box & footprint, const Index & reach) const;

  /** The bounds of points that had these before FoldInside. Those without a value may count as lying on the edge. */
  Bounds
  FoldedInside(const Bounds & points) const;

private:
  /** std::floor is a call where the compiler may assume no more than SSE2. */
  static std::int64_t
  Floor(double x)
  {
    const auto truncated = static_cast<std::int64_t>(x);
    return truncated - std::int64_t{ static_cast<double>(truncated) > x };
  }


  Box      m_Samples;
  Bounds   m_Bounds;
  Boundary m_Boundary;
  bool     m_Extends;
};
} // namespace ginterp::detail

#endif
