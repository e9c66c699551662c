#include "engine/walk/Traversal.h"

#include "base/FlushDenormals.h"
#include "base/Saturate.h"
#include "engine/image/Convert.h"
#include "engine/image/Copy.h"
#include "engine/image/Rows.h"

namespace ginterp::detail
{
namespace
{
/** Writes the rows of one tile. */
class RowWalker
{
public:
  RowWalker(const Mapping & toIndices, const Coverage & coverage, const OutputBuffer & output, SegmentWriter & writer)
    : m_Mapping(toIndices)
    , m_Coverage(coverage)
    , m_Output(output)
    , m_Writer(writer)
  {
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const double step = toIndices.GetFirst().matrix[axis][0];
      m_InverseStep[axis] = step != 0 ? 1 / step : 0;
    }
  }

  /** For an affine map and a plain extent, where the pixels that get a value are one run. */
  void
  WalkLine(const Index & first, std::int64_t count)
  {
    PointLine line(m_Mapping.GetFirst(), first);
    m_Segment.first = first;
    const auto [begin, end] = m_Coverage.extent.RunInside(line, m_InverseStep, count);
    std::byte * const row = RowAt(first);
    if (begin > 0)
    {
      FillRun(row, 0, begin, m_Coverage.fill);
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
      FillRun(row, end, count, m_Coverage.fill);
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

      // The writer also writes the excluded pixels between its own, so their constants follow it.
      m_Excluded.clear();
      const PointSet withValue =
        m_Coverage.Select(points, [this](PointSet pixels, const std::vector<double> & constant) {
          if (pixels != 0)
          {
            m_Excluded.emplace_back(pixels, &constant);
          }
        });
      if (withValue != 0)
      {
        m_Segment.begin = FirstOf(withValue);
        m_Segment.end = LastOf(withValue) + 1;
        m_Writer.Write(m_Segment);
      }
      for (const auto & [pixels, constant] : m_Excluded)
      {
        FillPixels(m_Segment.output, pixels, *constant);
      }
    }
  }

private:
  std::byte *
  RowAt(const Index & first) const
  {
    return static_cast<std::byte *>(m_Output.data) + m_Output.OffsetOf(first) * m_ScalarSize;
  }

  /** Sets the pixels begin ... end-1 of the row that starts at `row`. */
  void
  FillRun(std::byte * row, std::int64_t begin, std::int64_t end, const std::vector<double> & constant) const
  {
    VisitScalarType(m_Output.type, [&](auto zero) {
      using Scalar = decltype(zero);
      const std::int64_t stride = m_Output.stride[0];
      for (std::int64_t channel = 0; channel < m_Output.channels; ++channel)
      {
        const Scalar value = constant.empty() ? zero : Saturate<Scalar>(ChannelValue(constant, channel));
        Scalar *     scalars = reinterpret_cast<Scalar *>(row) + channel * m_Output.channelStride;
        for (std::int64_t i = begin; i < end; ++i)
        {
          scalars[i * stride] = value;
        }
      }
    });
  }

  void
  FillPixels(std::byte * row, PointSet pixels, const std::vector<double> & constant) const
  {
    while (pixels != 0)
    {
      // Adding the lowest bit carries through the lowest run of bits, and so clears it.
      const int      begin = FirstOf(pixels);
      const PointSet run = pixels & ~(pixels + (PointSet{ 1 } << begin));
      FillRun(row, begin, LastOf(run) + 1, constant);
      pixels &= ~run;
    }
  }

  Segment                                                       m_Segment;
  std::vector<std::pair<PointSet, const std::vector<double> *>> m_Excluded;
  const Mapping &                                               m_Mapping;
  const Coverage &                                              m_Coverage;
  const OutputBuffer &                                          m_Output;
  SegmentWriter &                                               m_Writer;
  Vector                                                        m_InverseStep{};
  const std::int64_t                                            m_ScalarSize{ SizeOf(m_Output.type) };
  const std::int64_t                                            m_PixelStep{ m_Output.stride[0] * m_ScalarSize };
};

/** From where a tile's centre lies in the input to where its walk will be a few planes later (in 2-D, rows): far
 * enough to pass the kernel's taps, and for memory to answer in time. */
Vector
DistanceAhead(const Mapping & toIndices, const Box & tile)
{
  if (tile.size[1] == 1 && tile.size[2] == 1)
  {
    return {}; // the mapping need not be defined beyond the output
  }
  Vector centre{};
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    centre[axis] = static_cast<double>(tile.start[axis]) + static_cast<double>(tile.size[axis] - 1) / 2;
  }
  Vector next = centre;
  next[tile.size[2] > 1 ? 2 : 1] += 1;
  const Vector here = toIndices(centre);
  Vector       distance = toIndices(next);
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

/** Small enough for its part of the input to stay in the cache at any angle, and large enough to pay for a task. */
Index
TileShape(const Box & box)
{
  constexpr Index inVolume{ PointBatch::Capacity, 32, 32, 1 };
  constexpr Index inPlane{ 4 * PointBatch::Capacity, 128, 1, 1 };
  constexpr Index inLine{ 256 * PointBatch::Capacity, 1, 1, 1 };
  if (box.size[2] > 1)
  {
    return inVolume;
  }
  return box.size[1] > 1 ? inPlane : inLine;
}

class IdleWriter final : public SegmentWriter
{
public:
  void
  Write(const Segment &) override
  {}

  void
  WriteLine(const PointLine &, Segment &) override
  {}
};
} // namespace

void
Traverse(const Mapping &                                         toIndices,
         const Coverage &                                        coverage,
         const OutputBuffer &                                    output,
         const std::function<std::unique_ptr<SegmentWriter>()> & makeWriter,
         const Executor &                                        executor)
{
  PreferHugePages(output);
  const Tiling tiling(output.box, TileShape(output.box));
  const bool   byLines = toIndices.IsAffine() && !coverage.extent.Extends() && coverage.exclusions.empty();
  executor.Run(tiling.Count(), [&](std::int64_t n) {
    const FlushDenormals flush;
    const auto           writer = makeWriter();
    const Box            tile = tiling[n];
    RowWalker            walker(toIndices, coverage, output, *writer);
    writer->LookAhead(DistanceAhead(toIndices, tile));
    ForEachRow(tile, [&](const Index & first) {
      if (byLines)
      {
        walker.WalkLine(first, tile.size[0]);
      }
      else
      {
        walker.WalkPoints(first, tile.size[0]);
      }
    });
  });
}

void
FillUncovered(const Mapping &      toIndices,
              const Coverage &     coverage,
              const OutputBuffer & output,
              const Executor &     executor)
{
  Traverse(
    toIndices, coverage, output, [] { return std::make_unique<IdleWriter>(); }, executor);
}
} // namespace ginterp::detail
