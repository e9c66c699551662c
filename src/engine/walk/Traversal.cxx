#include "engine/walk/Traversal.h"

#include "base/FetchAhead.h"
#include "base/FlushDenormals.h"
#include "base/Memory.h"
#include "base/Saturate.h"
#include "engine/image/Convert.h"
#include "engine/image/Copy.h"
#include "engine/image/Rows.h"

#include <cstring>

namespace ginterp::detail
{
namespace
{
/** The axis along which a tile's walk advances slowest. It is the longer one, so that little of the tile comes before
 * what has been fetched ahead. */
unsigned int
OuterAxisOf(const Box & tile)
{
  return tile.size[2] >= tile.size[1] ? 2 : 1;
}

/** As ForEachRow, in that order. */
template <typename TVisitor>
void
ForEachRowOfTile(const Box & tile, const TVisitor & visit)
{
  if (OuterAxisOf(tile) == 2 || tile.size[2] == 1)
  {
    ForEachRow(tile, visit);
    return;
  }
  Box swapped = tile;
  SetSpan(swapped, 1, SpanOf(tile, 2));
  SetSpan(swapped, 2, SpanOf(tile, 1));
  ForEachRow(swapped, [&](const Index & first) { visit({ first[0], first[2], first[1], first[3] }); });
}

/** Writes tiles, row by row. */
class RowWalker
{
public:
  RowWalker(const Walk & walk, SegmentWriter & writer)
    : m_Walk(walk)
    , m_Writer(writer)
  {
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const double step = m_Mapping.GetFirst().matrix[axis][0];
      m_InverseStep[axis] = step != 0 ? 1 / step : 0;
    }
  }

  /** Returns false, and leaves the tile unfinished, if the writer cannot serve one of its points. */
  bool
  WalkTile(const Box & tile)
  {
    if (!WalksByLines(m_Mapping, m_Coverage))
    {
      bool isServed = true;
      ForEachRowOfTile(tile, [&](const Index & first) { isServed = isServed && WalkPoints(first, tile.size[0]); });
      return isServed;
    }
    if (m_Walk.flat == nullptr)
    {
      ForEachRowOfTile(tile, [&](const Index & first) { WalkLine(first, tile.size[0]); });
      return true;
    }
    constexpr std::int64_t bundleSide = 8;
    const Tiling           bundles(tile, { tile.size[0], bundleSide, bundleSide, 1 });
    for (std::int64_t n = 0; n < bundles.Count(); ++n)
    {
      const Box rows = bundles[n];
      m_Walk.flat->FindEnds(m_Mapping.GetFirst(), rows, m_Left, m_Right);
      if (m_Left.length == tile.size[0] && HasOneValue(rows))
      {
        const std::vector<double> & value = m_Left.value.empty() ? m_Coverage.fill : m_Left.value;
        ForEachRow(rows, [&](const Index & first) { FillRun(RowAt(first), 0, tile.size[0], value); });
        continue;
      }
      ForEachRow(rows, [&](const Index & first) { WalkLine(first, tile.size[0]); });
    }
    return true;
  }

private:
  /** For rows that are flat: whether it does not matter which of their pixels lie inside the input. */
  bool
  HasOneValue(const Box & rows) const
  {
    bool equalsFill = true;
    for (std::size_t channel = 0; channel < m_Left.value.size(); ++channel)
    {
      equalsFill =
        equalsFill && m_Left.value[channel] == ChannelValue(m_Coverage.fill, static_cast<std::int64_t>(channel));
    }
    if (equalsFill)
    {
      return true;
    }
    const Bounds   points = BoundsOfCorners(m_Mapping.GetFirst(), rows);
    const Bounds & extent = m_Coverage.extent.GetBounds();
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      if (points.low[axis] < extent.low[axis] + IndexTolerance ||
          points.high[axis] > extent.high[axis] - IndexTolerance)
      {
        return false;
      }
    }
    return true;
  }

  void
  WalkLine(const Index & first, std::int64_t count)
  {
    PointLine line(m_Mapping.GetFirst(), first);
    m_Segment.first = first;
    const auto [begin, end] = m_Coverage.extent.RunInside(line, m_InverseStep, count);
    const std::int64_t variedBegin = std::clamp(m_Left.length, begin, end);
    const std::int64_t variedEnd = std::clamp(count - m_Right.length, variedBegin, end);
    std::byte * const  row = RowAt(first);
    FetchLaterRow(row, count);
    FillRun(row, 0, begin, m_Coverage.fill);
    FillRun(row, begin, variedBegin, m_Left.value);
    for (std::int64_t i = variedBegin; i < variedEnd; i += PointBatch::Capacity)
    {
      m_Segment.first[0] = first[0] + i;
      line.first = static_cast<double>(m_Segment.first[0]);
      m_Segment.end = static_cast<int>(std::min<std::int64_t>(PointBatch::Capacity, variedEnd - i));
      m_Segment.output = row + i * m_PixelStep;
      m_Writer.WriteLine(line, m_Segment);
    }
    FillRun(row, variedEnd, end, m_Right.value);
    FillRun(row, end, count, m_Coverage.fill);
  }

  bool
  WalkPoints(const Index & first, std::int64_t count)
  {
    PointLine line(m_Mapping.GetFirst(), first);
    m_Segment.first = first;
    std::byte * const row = RowAt(first);
    FetchLaterRow(row, count);
    for (std::int64_t i = 0; i < count; i += PointBatch::Capacity)
    {
      PointBatch & points = m_Segment.points;
      m_Segment.first[0] = first[0] + i;
      line.first = static_cast<double>(m_Segment.first[0]);
      m_Mapping.ApplyRest(line, static_cast<int>(std::min<std::int64_t>(PointBatch::Capacity, count - i)), points);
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
      if (const auto & served = m_Walk.served;
          served && (withValue & ~PointsWithin(points, served->low, served->high)) != 0)
      {
        return false;
      }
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
    return true;
  }

  /** A store that misses the cache would hold up all those of the next batch's coordinates. */
  void
  FetchLaterRow(const std::byte * row, std::int64_t count) const
  {
    constexpr std::int64_t rowsAhead = 4;
    for (std::int64_t i = 0; i < count; i += m_PixelsPerLine)
    {
      FetchAhead(row, i * m_PixelStep + rowsAhead * m_Output.stride[1] * m_ScalarSize);
    }
  }

  std::byte *
  RowAt(const Index & first) const
  {
    return static_cast<std::byte *>(m_Output.data) + m_Output.OffsetOf(first) * m_ScalarSize;
  }

  /** Sets the pixels begin ... end-1 of the row that starts at `row`. */
  void
  FillRun(std::byte * row, std::int64_t begin, std::int64_t end, const std::vector<double> & constant) const
  {
    if (begin < end)
    {
      FillPixelsOfRun(row, begin, end, constant);
    }
  }

  void
  FillPixelsOfRun(std::byte * row, std::int64_t begin, std::int64_t end, const std::vector<double> & constant) const
  {
    VisitScalarType(m_Output.type, [&](auto zero) {
      using Scalar = decltype(zero);
      const std::int64_t stride = m_Output.stride[0];
      for (std::int64_t channel = 0; channel < m_Output.channels; ++channel)
      {
        const Scalar value = constant.empty() ? zero : Saturate<Scalar>(ChannelValue(constant, channel));
        Scalar *     scalars = reinterpret_cast<Scalar *>(row) + channel * m_Output.channelStride;
        if (stride == 1 && value == 0 && !std::signbit(static_cast<double>(value)))
        {
          std::memset(scalars + begin, 0, (end - begin) * sizeof(Scalar));
          continue;
        }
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
  FlatBlocks::End                                               m_Left;
  FlatBlocks::End                                               m_Right;
  const Walk &                                                  m_Walk;
  const Mapping &                                               m_Mapping{ m_Walk.toIndices };
  const Coverage &                                              m_Coverage{ m_Walk.coverage };
  const OutputBuffer &                                          m_Output{ m_Walk.output };
  SegmentWriter &                                               m_Writer;
  Vector                                                        m_InverseStep{};
  const std::int64_t                                            m_ScalarSize{ SizeOf(m_Output.type) };
  const std::int64_t                                            m_PixelStep{ m_Output.stride[0] * m_ScalarSize };
  const std::int64_t m_PixelsPerLine{ DivideUp(CacheLine, std::max<std::int64_t>(std::abs(m_PixelStep), 1)) };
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
  next[OuterAxisOf(tile)] += 1;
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

std::vector<Box>
UsualTilesOf(const Box & box)
{
  return Tiling(box, TileShape(box)).ToList();
}

std::vector<Box>
Traverse(const Walk & walk, const std::vector<Box> & tiles, const Executor & executor)
{
  constexpr std::int64_t    pixelsPerTask = 1 << 14;
  const auto                count = static_cast<std::int64_t>(tiles.size());
  const std::int64_t        tilesPerTask = tiles.empty() ? 1 : DivideUp(pixelsPerTask, tiles.front().Count());
  std::vector<std::uint8_t> isFinished(tiles.size());
  executor.Run(std::max<std::int64_t>(DivideUp(count, tilesPerTask), 1), [&](std::int64_t task) {
    const FlushDenormals flush;
    const auto           writer = walk.makeWriter();
    RowWalker            walker(walk, *writer);
    for (std::int64_t n = task * tilesPerTask; n < std::min(count, (task + 1) * tilesPerTask); ++n)
    {
      writer->LookAhead(DistanceAhead(walk.toIndices, tiles[n]));
      isFinished[n] = walker.WalkTile(tiles[n]);
    }
  });

  std::vector<Box> unfinished;
  for (std::size_t n = 0; n < tiles.size(); ++n)
  {
    if (isFinished[n] == 0)
    {
      unfinished.push_back(tiles[n]);
    }
  }
  return unfinished;
}

void
Traverse(const Walk & walk, const Executor & executor)
{
  PreferHugePages(walk.output);
  Traverse(walk, UsualTilesOf(walk.output.box), executor);
}

void
FillUncovered(const Mapping &      toIndices,
              const Coverage &     coverage,
              const OutputBuffer & output,
              const Executor &     executor)
{
  Traverse({ toIndices, coverage, output, [] { return std::make_unique<IdleWriter>(); } }, executor);
}
} // namespace ginterp::detail
