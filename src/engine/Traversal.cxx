#include "engine/Traversal.h"

#include "engine/FlushDenormals.h"
#include "engine/Folding.h"
#include "engine/Memory.h"
#include "engine/Rows.h"
#include "engine/Saturate.h"

#include <atomic>
#include <bitset>
#include <cstdlib>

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

int
Count(PointSet set)
{
  return static_cast<int>(std::bitset<PointBatch::Capacity>(set).count());
}

/** Decides which pixels of a segment get a value, and fills the others. */
class Outside
{
public:
  Outside(const ResampleJob & job, const OutputBuffer & output)
    : m_Job(job)
    , m_Output(output)
  {
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const Box & box = job.input.box;
      m_Low[axis] = static_cast<double>(box.start[axis]) - 0.5 - IndexTolerance;
      m_High[axis] = static_cast<double>(box.start[axis] + box.size[axis]) - 0.5 + IndexTolerance;
    }
  }

  PointSet
  Inside(const PointBatch & points) const
  {
    return PointsWithin(points, m_Low, m_High);
  }

  /** Adds the points that the boundary rule brings back, and drops the masked ones. */
  PointSet
  WithValue(PointBatch & points, PointSet inside) const
  {
    PointSet kept = inside;
    for (int i = 0; m_Job.extend && inside != FirstPoints(points.count) && i < points.count; ++i)
    {
      kept |= PointSet{ !Contains(inside, i) && Fold(points, i) } << i;
    }
    for (int i = 0; m_Job.mask && i < points.count; ++i)
    {
      const auto * keep =
        static_cast<const std::uint8_t *>(m_Job.mask->At(NearestIndex(points.Get(i), m_Job.mask->box)));
      kept &= ~(PointSet{ *keep == 0 } << i);
    }
    return kept;
  }

  void
  Fill(const Segment & segment, PointSet pixels) const
  {
    VisitScalarType(m_Output.type, [&](auto zero) {
      using Scalar = decltype(zero);
      const std::vector<double> & fill = m_Job.fill;
      const std::int64_t          stride = m_Output.stride[0];
      for (std::int64_t channel = 0; channel < m_Output.channels; ++channel)
      {
        const Scalar value = fill.empty() ? zero : Saturate<Scalar>(fill[fill.size() == 1 ? 0 : channel]);
        Scalar *     row = reinterpret_cast<Scalar *>(segment.output) + channel * m_Output.channelStride;
        for (PointSet rest = pixels; rest != 0;)
        {
          // Adding the lowest bit carries through the lowest run.
          const PointSet lowest = rest & (~rest + 1);
          const PointSet run = rest & ~(rest + lowest);
          const int      begin = Count(lowest - 1);
          const int      end = begin + Count(run);
          for (int i = begin; i < end; ++i)
          {
            row[i * stride] = value;
          }
          rest &= ~run;
        }
      }
    });
  }

private:
  /** False for a point that is not finite, which no rule brings back. */
  bool
  Fold(PointBatch & points, int i) const
  {
    bool finite = true;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      double &   x = points.coordinate[axis][i];
      const auto start = static_cast<double>(m_Job.input.box.start[axis]);
      finite = finite && std::isfinite(x);
      if (x < m_Low[axis] || x > m_High[axis])
      {
        x = start + FoldCoordinate(x - start, m_Job.input.box.size[axis], m_Job.model.boundary).position;
      }
    }
    return finite;
  }

  const ResampleJob &  m_Job;
  const OutputBuffer & m_Output;
  Vector               m_Low{};
  Vector               m_High{};
};

Index
TileShape(const Box & box)
{
  if (const char * e = std::getenv("TILE"))
  {
    Index t{ 1, 1, 1, 1 };
    sscanf(e, "%ld,%ld,%ld", &t[0], &t[1], &t[2]);
    return t;
  }
  if (box.size[2] > 1)
  {
    return { PointBatch::Capacity, 32, 16, 1 };
  }
  return { (box.size[1] > 1 ? 4 : 256) * PointBatch::Capacity, 128, 1, 1 };
}

void
PreferHugePages(const OutputBuffer & output)
{
  if (output.stride == OutputBuffer::Dense(output.data, output.type, output.box, output.channels).stride)
  {
    const std::int64_t bytes = output.box.Count() * output.channels * SizeOf(output.type);
    detail::PreferHugePages(output.data, static_cast<std::size_t>(bytes));
  }
}
} // namespace

Mapping
IndexMappingOf(const ResampleJob & job)
{
  Mapping mapping =
    Mapping(job.output.IndexToPhysical()).Then(job.transform).Then(Mapping(job.input.IndexToPhysical().Inverse()));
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

ResampleReport
Traverse(const ResampleJob &                                     job,
         const Mapping &                                         indexMapping,
         const OutputBuffer &                                    output,
         const std::function<std::unique_ptr<SegmentWriter>()> & makeWriter,
         const Executor &                                        executor)
{
  PreferHugePages(output);
  const Outside             outside(job, output);
  const Tiling              tiling(output.box, TileShape(output.box));
  std::atomic<std::int64_t> insideCount{ 0 };

  executor.Run(tiling.Count(), [&](std::int64_t n) {
    const FlushDenormals flush;
    const auto           writer = makeWriter();
    const Box            tile = tiling[n];
    const std::int64_t   rowEnd = tile.start[0] + tile.size[0];
    Segment              segment;
    std::int64_t         insideTile = 0;
    ForEachRow(tile, [&](Index first) {
      for (; first[0] < rowEnd; first[0] += PointBatch::Capacity)
      {
        const auto count = static_cast<int>(std::min<std::int64_t>(PointBatch::Capacity, rowEnd - first[0]));
        MapRow(indexMapping.GetFirst(), first, count, segment.points);
        indexMapping.ApplyRest(segment.points);
        segment.output = static_cast<std::byte *>(output.At(first));

        const PointSet inside = outside.Inside(segment.points);
        const PointSet withValue = outside.WithValue(segment.points, inside);
        insideTile += Count(inside);
        if (withValue != 0)
        {
          segment.begin = Count(~withValue & (withValue - 1));
          segment.end = count;
          while (!Contains(withValue, segment.end - 1))
          {
            --segment.end;
          }
          writer->Write(segment);
        }
        if (withValue != FirstPoints(count))
        {
          outside.Fill(segment, FirstPoints(count) & ~withValue);
        }
      }
    });
    insideCount += insideTile;
  });
  return { insideCount };
}
} // namespace ginterp::detail
