#ifndef ginterp_engine_geometry_Coordinates_h
#define ginterp_engine_geometry_Coordinates_h

#include "ginterp/detail/image/Buffer.h"
#include "ginterp/detail/geometry/Mapping.h"
#include "ginterp/detail/geometry/OnSample.h"

#include <bitset>
#include <cstdint>

namespace ginterp::detail
{
constexpr PointSet
FirstPoints(int count)
{
  return count == PointBatch::Capacity ? ~PointSet{} : (PointSet{ 1 } << count) - 1;
}

constexpr bool
Contains(PointSet set, int i)
{
  return (set >> i & 1) != 0;
}

inline int
Count(PointSet set)
{
  return static_cast<int>(std::bitset<PointBatch::Capacity>(set).count());
}

/** The lowest point of a set that is not empty. */
inline int
FirstOf(PointSet set)
{
#ifdef __GNUC__
  return __builtin_ctzll(set);
#else
  return Count(~set & (set - 1));
#endif
}

/** Calls visit(i) for each point of the set, from the lowest. */
template <typename TVisitor>
void
ForEachPoint(PointSet set, TVisitor && visit)
{
  for (; set != 0; set &= set - 1)
  {
    visit(FirstOf(set));
  }
}

/** The highest point of a set that is not empty. */
inline int
LastOf(PointSet set)
{
#ifdef __GNUC__
  return PointBatch::Capacity - 1 - __builtin_clzll(set);
#else
  int last = PointBatch::Capacity - 1;
  while (!Contains(set, last))
  {
    --last;
  }
  return last;
#endif
}

/** Sets those of the first `count` values to `value` whose points are not in the set. */
inline void
SetOutside(PointSet set, int count, double value, double * values)
{
  if (set == FirstPoints(count))
  {
    return;
  }
  for (int i = 0; i < count; ++i)
  {
    values[i] = Contains(set, i) ? values[i] : value;
  }
}

inline void
ZeroOutside(PointSet set, int count, double * values)
{
  SetOutside(set, count, 0, values);
}

/** The image of a row of indices under an affine map. Point i is origin + (first + i) step, so that it depends on its
 * own index alone, not on where a tile or a piece starts. */
struct PointLine
{
  PointLine(const Affine & affine, const Index & index)
    : first(static_cast<double>(index[0]))
  {
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const Vector & row = affine.matrix[axis];
      origin[axis] = affine.offset[axis] + row[1] * static_cast<double>(index[1]) +
                     row[2] * static_cast<double>(index[2]) + row[3] * static_cast<double>(index[3]);
      step[axis] = row[0];
    }
  }

  PointLine
  MovedBy(const Affine & affine) const
  {
    PointLine moved = *this;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const Vector & row = affine.matrix[axis];
      moved.origin[axis] =
        affine.offset[axis] + row[0] * origin[0] + row[1] * origin[1] + row[2] * origin[2] + row[3] * origin[3];
      moved.step[axis] = row[0] * step[0] + row[1] * step[1] + row[2] * step[2] + row[3] * step[3];
    }
    return moved;
  }

  Vector origin;
  Vector step;
  double first;
};

/** The first `count` points of a line. */
void
MapLine(const PointLine & line, int count, PointBatch & points);

/** The images of `count` consecutive indices along axis 0. */
inline void
MapRow(const Affine & affine, const Index & first, int count, PointBatch & points)
{
  MapLine(PointLine(affine, first), count, points);
}

/** Copies a run of a list of points, which have a channel for each axis. */
void
LoadPoints(const InputBuffer & list, const Box & run, PointBatch & points);

/** The two batches may be the same. */
GINTERP_EXPORT void
ApplyAffine(const Affine & affine, const PointBatch & points, PointBatch & moved);

/** The points with low <= coordinate <= high on every axis. NaN is outside. */
GINTERP_EXPORT PointSet
PointsWithin(const PointBatch & points, const Vector & low, const Vector & high);

/** Widens the bounds `low` and `high` to hold the points. It ignores NaN. */
void
IncludePoints(const PointBatch & points, Vector & low, Vector & high);

/** The sample floor(point + rounding), within the box. See Model::NearestRounding. */
inline Index
NearestIndex(const Vector & point, const Box & box, double rounding)
{
  Index index = box.start;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const double x = point[axis] - static_cast<double>(box.start[axis]) + rounding;
    const auto   last = static_cast<double>(box.size[axis] - 1);
    index[axis] += static_cast<std::int64_t>(x > 0 ? (x < last ? x : last) : 0);
  }
  return index;
}

/** For the points begin ... end-1, and maybe their neighbours, the offset of NearestIndex in the buffer. */
void
NearestOffsets(const PointBatch &  points,
               int                 begin,
               int                 end,
               const InputBuffer & buffer,
               std::int64_t *      offsets,
               double              rounding);
} // namespace ginterp::detail

#endif
