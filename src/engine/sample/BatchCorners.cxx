#include "engine/sample/BatchCorners.h"

#include "base/FetchAhead.h"
#include "engine/prefilter/Coefficients.h"

#include <cstring>

namespace ginterp::detail
{
namespace
{
/** One cell in so many fetches ahead. They take turns, or a row across the input's rows would leave gaps. */
constexpr unsigned int CellsPerFetch = 4;

/** What CopyPairs copies, in scalars. */
struct PairPlaces
{
  const std::byte *    origin;
  const std::int64_t * offsets;
  int                  count;
  const std::int64_t * toPair;
  std::int64_t         toSecond;
  std::int64_t         ahead;
  std::int64_t         firstToFetch;
};

/** Copies VPairs pairs of each cell's corners to rows that lie `pitch` bytes apart. */
template <std::int64_t VSize, int VPairs>
void
CopyPairs(const PairPlaces & places, std::byte * rows, std::int64_t pitch)
{
  const std::byte * sources[VPairs];
  for (int pair = 0; pair < VPairs; ++pair)
  {
    sources[pair] = places.origin + places.toPair[pair] * VSize;
  }
  const std::int64_t * offsets = places.offsets;
  const std::int64_t   toSecond = places.toSecond * VSize;
  const std::int64_t   count = places.count;
  for (std::int64_t i = places.firstToFetch; i < count; i += CellsPerFetch)
  {
    FetchAhead(places.origin, (offsets[i] + places.ahead) * VSize);
  }
  for (std::int64_t i = 0; i < count; ++i, rows += 2 * VSize)
  {
    const std::int64_t offset = offsets[i] * VSize;
    for (int pair = 0; pair < VPairs; ++pair)
    {
      if (toSecond == VSize)
      {
        std::memcpy(rows + pair * pitch, sources[pair] + offset, 2 * VSize);
      }
      else
      {
        std::memcpy(rows + pair * pitch, sources[pair] + offset, VSize);
        std::memcpy(rows + pair * pitch + VSize, sources[pair] + offset + toSecond, VSize);
      }
    }
  }
}

template <std::int64_t VSize>
void
CopyPairs(const PairPlaces & places, int pairCount, std::byte * rows, std::int64_t pitch)
{
  switch (pairCount)
  {
    case 1:
      return CopyPairs<VSize, 1>(places, rows, pitch);
    case 2:
      return CopyPairs<VSize, 2>(places, rows, pitch);
    case 4:
      return CopyPairs<VSize, 4>(places, rows, pitch);
    default:
      return CopyPairs<VSize, MostCorners / 2>(places, rows, pitch);
  }
}

constexpr std::array<PointSet, MostCorners>
AllCorners()
{
  std::array<PointSet, MostCorners> counted{};
  for (PointSet & points : counted)
  {
    points = ~PointSet{};
  }
  return counted;
}
} // namespace

template <typename TReal>
BatchCorners<TReal>::Cells::Cells(const Model & model, const InputBuffer & pixels)
  : buffer(pixels)
  , load(SelectRowConverters<TReal>(pixels.type).load)
{
  for (const bool spanned : { true, false })
  {
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const auto [first, size] = SpanOf(pixels.box, axis);
      if (size > 1 && Interpolates(model, pixels.box, axis) == spanned)
      {
        const double shift = (spanned ? 0 : model.NearestRounding()) - static_cast<double>(first);
        grid.axes[grid.axisCount++] = {
          axis, shift, static_cast<double>(size - (spanned ? 2 : 1)), pixels.stride[axis]
        };
        grid.spannedCount += int{ spanned };
      }
    }
  }
  grid.axisCount = std::max(grid.axisCount, 1);

  toSecond = grid.spannedCount > 0 ? grid.axes[0].stride : 0;
  for (int a = 1; a < grid.spannedCount; ++a)
  {
    for (int pair = 0; pair < pairCount; ++pair)
    {
      toPair[pairCount + pair] = toPair[pair] + grid.axes[a].stride;
    }
    pairCount *= 2;
  }
}

template <typename TReal>
BatchCorners<TReal>::BatchCorners(const Reading & reading, const Source & source, bool isFinite)
  : m_Samples(reading.model, source.samples)
  , m_Reading(reading)
  , m_Source(source)
  , m_IsFinite(isFinite)
{
  if (source.known)
  {
    m_Known.emplace(reading.model, source.known->Crop(source.samples.box));
  }
}

template <typename TReal>
void
BatchCorners<TReal>::LookAhead(const Vector & distance)
{
  const InputBuffer & samples = m_Samples.buffer;
  m_Samples.ahead = 0;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (std::abs(distance[axis]) < static_cast<double>(samples.box.size[axis]))
    {
      m_Samples.ahead += std::llround(distance[axis]) * samples.stride[axis];
    }
  }
}

template <typename TReal>
void
BatchCorners<TReal>::Locate(const PointBatch & points, int count)
{
  m_Points = &points;
  m_Count = count;
  m_Counted.reset();
  m_Wrapping = 0;
  const double tolerance = HitTolerance(m_Reading.model);
  if (!m_Routines.findCells(m_Samples.grid, points, count, tolerance, m_Samples.offsets))
  {
    DropWeightlessCorners();
  }
  if (m_Known)
  {
    m_Routines.findCells(m_Known->grid, points, count, tolerance, m_Known->offsets);
    Gather(*m_Known, 0);
    auto counted = m_Counted.value_or(AllCorners());
    m_Routines.removeZeros(m_Values, m_Samples.pairCount, count, counted.data());
    m_Counted = counted;
  }
}

template <typename TReal>
bool
BatchCorners<TReal>::TryToLocate(const PointLine & line, int count)
{
  const CellGrid & grid = m_Samples.grid;
  if (m_Known || grid.spannedCount < grid.axisCount)
  {
    return false;
  }
  for (int a = 0; a < grid.spannedCount; ++a)
  {
    const CellGrid::Axis & axis = grid.axes[a];
    const double           first = line.origin[axis.imageAxis] + axis.shift + line.first * line.step[axis.imageAxis];
    const double           last = first + (count - 1) * line.step[axis.imageAxis];
    if (std::min(first, last) <= 0 || std::max(first, last) >= axis.last + 1)
    {
      return false;
    }
  }
  m_Count = count;
  m_Counted.reset();
  m_Wrapping = 0;
  return m_Routines.findCellsOnLine(grid, line, count, HitTolerance(m_Reading.model), m_Samples.offsets);
}

template <typename TReal>
void
BatchCorners<TReal>::DropWeightlessCorners()
{
  const Boundary boundary = m_Reading.model.boundary;
  const double   tolerance = HitTolerance(m_Reading.model);

  for (int a = 0; a < m_Samples.grid.spannedCount; ++a)
  {
    const CellGrid::Axis & axis = m_Samples.grid.axes[a];
    auto [onFirst, onSecond] = m_Routines.findBeyond(axis, *m_Points, m_Count, tolerance, 1 - tolerance);
    if ((onFirst | onSecond) == 0)
    {
      continue;
    }
    // In the rim, the outer corner repeats the nearest sample, but for these two rules.
    if (boundary == Boundary::Mirror || boundary == Boundary::Periodic)
    {
      const auto [before, after] = m_Routines.findBeyond(axis, *m_Points, m_Count, -tolerance, 1 + tolerance);
      onFirst &= ~before;
      onSecond &= ~after;
      m_Wrapping |= boundary == Boundary::Periodic ? before | after : 0;
    }
    if ((onFirst | onSecond) == 0)
    {
      continue;
    }
    auto & counted = m_Counted ? *m_Counted : m_Counted.emplace(AllCorners());
    for (int corner = 0; corner < 2 * m_Samples.pairCount; ++corner)
    {
      counted[corner] &= (corner >> a & 1) == 0 ? ~onSecond : ~onFirst;
    }
  }
}

template <typename TReal>
void
BatchCorners<TReal>::Gather(const Cells & cells, std::int64_t channel)
{
  const InputBuffer & buffer = cells.buffer;
  const bool          converts = buffer.type != ScalarTypeOf<TReal>();
  auto * const        rows =
    converts ? reinterpret_cast<std::byte *>(&m_Unconverted) : reinterpret_cast<std::byte *>(&m_Values);
  VisitScalarType(buffer.type, [&](auto zero) {
    constexpr std::int64_t size = sizeof(zero);
    const auto *           origin = static_cast<const std::byte *>(buffer.data) + channel * buffer.channelStride * size;
    constexpr std::int64_t pitch = 2 * size * PointBatch::Capacity;
    CopyPairs<size>(
      { origin, cells.offsets, m_Count, cells.toPair, cells.toSecond, cells.ahead, ++m_Turn % CellsPerFetch },
      cells.pairCount,
      rows,
      pitch);
    if (!converts)
    {
      return;
    }
    for (int pair = 0; pair < cells.pairCount; ++pair)
    {
      cells.load(rows + pair * pitch, 1, 2 * m_Count, m_Values.pairs[pair]);
    }
  });
}

template <typename TReal>
PointSet
BatchCorners<TReal>::FindRanges(std::int64_t channel)
{
  const auto alpha = AlphaFor(m_Reading, m_Source.samples, channel);
  PointSet   varied = 0;
  if (m_IsFinite && !m_Counted && !alpha)
  {
    Gather(m_Samples, channel);
    varied = m_Routines.findPlainRanges(m_Values, m_Samples.pairCount, m_Count, m_Low, m_High);
  }
  else
  {
    auto counted = m_Counted.value_or(AllCorners());
    if (alpha)
    {
      Gather(m_Samples, *alpha);
      m_Routines.removeZeros(m_Values, m_Samples.pairCount, m_Count, counted.data());
    }
    Gather(m_Samples, channel);
    varied = m_Routines.findRanges(m_Values, m_Samples.pairCount, m_Count, counted.data(), m_Low, m_High);
  }

  ForEachPoint(m_Wrapping & FirstPoints(m_Count), [&](int i) {
    const ValueRange range = RangeOfCorners(m_Reading, m_Source, m_Points->Get(i).data(), channel);
    m_Low[i] = static_cast<TReal>(range.lowest);
    m_High[i] = static_cast<TReal>(range.highest);
  });
  return (varied | m_Wrapping) & FirstPoints(m_Count);
}

template class BatchCorners<float>;
template class BatchCorners<double>;
} // namespace ginterp::detail
