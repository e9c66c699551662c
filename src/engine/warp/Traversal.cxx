#include "engine/warp/Traversal.h"

#include "base/FlushDenormals.h"
#include "engine/Convert.h"
#include "engine/Course.h"
#include "engine/geometry/Rows.h"
#include "engine/warp/Outside.h"

namespace ginterp::detail
{
namespace
{
void
SnapToHalfPixels(const Box & outputBox, Vector & row, double & offset)
{
  Vector snapped{};
  double atStart = offset; // the coordinate of the box's first pixel
  double drift = 0;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    atStart += row[axis] * static_cast<double>(outputBox.start[axis]);
    snapped[axis] = outputBox.size[axis] > 1 ? std::round(2 * row[axis]) / 2 : 0;
    drift += std::abs(snapped[axis] - row[axis]) * static_cast<double>(outputBox.size[axis] - 1);
  }
  const double snappedStart = std::round(2 * atStart) / 2;
  if (drift + std::abs(snappedStart - atStart) <= IndexTolerance)
  {
    row = snapped;
    offset = snappedStart;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      offset -= row[axis] * static_cast<double>(outputBox.start[axis]);
    }
  }
}

/** Writes the rows of one tile. */
class RowWalker
{
public:
  RowWalker(const Mapping & indexMapping, const Outside & outside, const OutputBuffer & output, SegmentWriter & writer)
    : m_Mapping(indexMapping)
    , m_Outside(outside)
    , m_Output(output)
    , m_Writer(writer)
  {
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const double step = indexMapping.GetFirst().matrix[axis][0];
      m_InverseStep[axis] = step != 0 ? 1 / step : 0;
    }
  }

  /** For an affine map and a plain fill, where the pixels that get a value are one run. */
  void
  WalkLine(const Index & first, std::int64_t count)
  {
    PointLine line(m_Mapping.GetFirst(), first);
    m_Segment.first = first;
    const auto [begin, end] = m_Outside.Inside(line, m_InverseStep, count);
    std::byte * const row = RowAt(first);
    if (begin > 0)
    {
      m_Outside.Fill(row, 0, begin);
    }
    for (std::int64_t i = begin; i < end; i += PointBatch::Capacity)
    {
      m_Segment.first[0] = first[0] + i;
      line.first = static_cast<double>(m_Segment.first[0]);
      m_Segment.end = static_cast<int>(std::min<std::int64_t>(PointBatch::Capacity, end - i));
      m_Segment.output = row + i * m_PixelStep;
      m_Writer.WriteLine(line, m_Segment);
    }
    if (end < count)
    {
      m_Outside.Fill(row, end, count);
    }
  }

  void
  WalkPoints(const Index & first, std::int64_t count)
  {
    PointLine line(m_Mapping.GetFirst(), first);
    m_Segment.first = first;
    std::byte * const row = RowAt(first);
    for (std::int64_t i = 0; i < count; i += PointBatch::Capacity)
    {
      PointBatch & points = m_Segment.points;
      m_Segment.first[0] = first[0] + i;
      line.first = static_cast<double>(m_Segment.first[0]);
      MapLine(line, static_cast<int>(std::min<std::int64_t>(PointBatch::Capacity, count - i)), points);
      m_Mapping.ApplyRest(points);
      m_Segment.output = row + i * m_PixelStep;

      const PointSet withValue = m_Outside.WithValue(points, m_Outside.Inside(points));
      if (withValue != 0)
      {
        m_Segment.begin = FirstOf(withValue);
        m_Segment.end = points.count;
        while (!Contains(withValue, m_Segment.end - 1))
        {
          --m_Segment.end;
        }
        m_Writer.Write(m_Segment);
      }
      m_Outside.Fill(m_Segment.output, FirstPoints(points.count) & ~withValue);
    }
  }

private:
  std::byte *
  RowAt(const Index & first) const
  {
    return static_cast<std::byte *>(m_Output.data) + m_Output.OffsetOf(first) * m_ScalarSize;
  }

  Segment              m_Segment;
  const Mapping &      m_Mapping;
  const Outside &      m_Outside;
  const OutputBuffer & m_Output;
  SegmentWriter &      m_Writer;
  Vector               m_InverseStep{};
  const std::int64_t   m_ScalarSize{ SizeOf(m_Output.type) };
  const std::int64_t   m_PixelStep{ m_Output.stride[0] * m_ScalarSize };
};

/** From where a tile's centre lies in the input to where its walk will be a few planes later (in 2-D, rows): far
 * enough to pass the kernel's taps, and for memory to answer in time. */
Vector
DistanceAhead(const Mapping & indexMapping, const Box & tile)
{
  Vector centre{};
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    centre[axis] = static_cast<double>(tile.start[axis]) + static_cast<double>(tile.size[axis] - 1) / 2;
  }
  Vector next = centre;
  next[tile.size[2] > 1 ? 2 : 1] += 1;
  const Vector here = indexMapping(centre);
  Vector       distance = indexMapping(next);
  double       longest = 0;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    distance[axis] -= here[axis];
    longest = std::max(longest, std::abs(distance[axis]));
  }
  constexpr double beyondTaps = 4;
  for (double & component : distance)
  {
    component *= 1 + beyondTaps / longest;
  }
  return distance;
}

Index
TileShape(const Box & box)
{
  if (box.size[2] > 1)
  {
    return { PointBatch::Capacity, 32, 32, 1 };
  }
  return { (box.size[1] > 1 ? 4 : 256) * PointBatch::Capacity, 128, 1, 1 };
}
} // namespace

Mapping
IndexMappingOf(const ResampleJob & job)
{
  Mapping mapping = UnroundedMappingOf(job);
  if (!mapping.IsAffine())
  {
    return mapping;
  }
  Affine affine = mapping.GetFirst();
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    SnapToHalfPixels(job.output.box, affine.matrix[axis], affine.offset[axis]);
  }
  return Mapping(affine);
}

void
Traverse(const ResampleJob &                                     job,
         const Mapping &                                         indexMapping,
         const OutputBuffer &                                    output,
         const std::function<std::unique_ptr<SegmentWriter>()> & makeWriter,
         const Executor &                                        executor)
{
  PreferHugePages(output);
  const Outside outside(job, output);
  const Tiling  tiling(output.box, TileShape(output.box));
  const bool    byLines = indexMapping.IsAffine() && !job.extend && !job.mask;

  executor.Run(tiling.Count(), [&](std::int64_t n) {
    const FlushDenormals flush;
    const auto           writer = makeWriter();
    const Box            tile = tiling[n];
    RowWalker            walker(indexMapping, outside, output, *writer);
    writer->LookAhead(DistanceAhead(indexMapping, tile));
    ForEachRow(tile, [&](const Index & first) {
      byLines ? walker.WalkLine(first, tile.size[0]) : walker.WalkPoints(first, tile.size[0]);
    });
  });
}
} // namespace ginterp::detail
