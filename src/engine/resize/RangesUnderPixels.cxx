#include "engine/resize/RangesUnderPixels.h"

#include "engine/geometry/Folding.h"
#include "engine/image/Convert.h"
#include "engine/image/Rows.h"
#include "ginterp/detail/image/ValueRange.h"

#include <cmath>
#include <limits>

namespace ginterp::detail
{
namespace
{
/** The samples that count for an output, from the first of the line. They may run beyond its ends. */
Span
SamplesUnder(const AxisFilter & filter, std::int64_t output)
{
  const AxisMap & map = filter.GetMap();
  const double    x = filter.FoldedPositionOf(output);
  if (filter.PicksSamples())
  {
    return { map.NearestTo(x), 1 };
  }
  const auto   size = static_cast<double>(map.samples.count);
  const double width = filter.Projects() ? std::clamp(std::abs(map.step), 1.0, 2 * size) : 1;
  const double radius = (width + 1) / 2 - std::max(map.tieTolerance, PointTolerance);
  const auto   first = static_cast<std::int64_t>(std::ceil(x - radius));
  return { first, static_cast<std::int64_t>(std::floor(x + radius)) - first + 1 };
}

/** The same by their indices, as at most two runs within the line. */
std::vector<Span>
RunsUnder(const AxisFilter & filter, std::int64_t output)
{
  const auto [start, size] = filter.GetMap().samples;
  const auto [first, count] = SamplesUnder(filter, output);
  const Boundary     boundary = filter.GetBoundary();
  const std::int64_t from = FoldIndex(first, size, boundary);
  const std::int64_t to = FoldIndex(first + count - 1, size, boundary);
  if (boundary == Boundary::Periodic && count < size && from > to)
  {
    return { { start + from, size - from }, { start, to + 1 } };
  }
  const bool         isWhole = count >= (boundary == Boundary::Periodic ? size : 2 * size);
  const bool         turns = boundary != Boundary::Periodic;
  const std::int64_t low = isWhole || (turns && first <= 0 && first + count > 0) ? 0 : std::min(from, to);
  const std::int64_t high = isWhole || (turns && first < size && first + count >= size) ? size - 1 : std::max(from, to);
  return { { start + low, high - low + 1 } };
}

Span
HullUnder(const AxisFilter & filter, const Span & outputs)
{
  std::int64_t first = std::numeric_limits<std::int64_t>::max();
  std::int64_t end = std::numeric_limits<std::int64_t>::lowest();
  for (std::int64_t output = outputs.first; output < outputs.first + outputs.count; ++output)
  {
    for (const Span & run : RunsUnder(filter, output))
    {
      first = std::min(first, run.first);
      end = std::max(end, run.first + run.count);
    }
  }
  return { first, end - first };
}

/** The ranges along one row of samples, over the rows that it has been shown. */
class RowRanges
{
public:
  RowRanges(const SampleRanges & samples, const Span & columns)
    : m_Samples(samples)
    , m_Columns(columns)
    , m_Row(columns.count)
    , m_Mask(columns.count)
  {}

  void
  Clear()
  {
    m_Low.assign(m_Columns.count, Infinity);
    m_High.assign(m_Columns.count, -Infinity);
  }

  void
  Include(const Index & row)
  {
    Load(m_Samples.low, row, m_Row);
    Widen(row, -Infinity, m_Low, [](double a, double b) { return std::min(a, b); });
    Load(m_Samples.high, row, m_Row);
    Widen(row, Infinity, m_High, [](double a, double b) { return std::max(a, b); });
  }

  ValueRange
  Over(const std::vector<Span> & runs) const
  {
    double low = Infinity;
    double high = -Infinity;
    for (const Span & run : runs)
    {
      for (std::int64_t i = run.first - m_Columns.first; i < run.first - m_Columns.first + run.count; ++i)
      {
        low = std::min(low, m_Low[i]);
        high = std::max(high, m_High[i]);
      }
    }
    return low == -Infinity ? ValueRange{ NAN, NAN } : ValueRange{ low, high };
  }

private:
  static constexpr double Infinity = std::numeric_limits<double>::infinity();

  void
  Load(const InputBuffer & buffer, const Index & row, std::vector<double> & values) const
  {
    SelectRowConverters<double>(buffer.type).load(buffer.At(row), buffer.stride[0], m_Columns.count, values.data());
  }

  /** Joins m_Row to some bounds. A value that is not finite counts as `outwards`, and a hidden one as its opposite. */
  template <typename TJoin>
  void
  Widen(const Index & row, double outwards, std::vector<double> & bounds, const TJoin & join)
  {
    if (m_Samples.areOfCells)
    {
      std::replace_if(
        m_Row.begin(), m_Row.end(), [](double value) { return std::isnan(value); }, outwards);
    }
    else if (!IsInteger(m_Samples.low.type))
    {
      std::replace_if(
        m_Row.begin(), m_Row.end(), [](double value) { return !std::isfinite(value); }, outwards);
    }
    for (const InputBuffer & mask : m_Samples.masks)
    {
      Load(mask, row, m_Mask);
      std::transform(m_Row.begin(), m_Row.end(), m_Mask.begin(), m_Row.begin(), [=](double value, double shown) {
        return shown != 0 ? value : -outwards;
      });
    }
    std::transform(bounds.begin(), bounds.end(), m_Row.begin(), bounds.begin(), join);
  }

  const SampleRanges & m_Samples;
  Span                 m_Columns;
  std::vector<double>  m_Row;
  std::vector<double>  m_Mask;
  std::vector<double>  m_Low;
  std::vector<double>  m_High;
};

/** Calls visit(box) for the boxes of rows that lie under a row of outputs. */
template <typename TVisitor>
void
ForEachBoxUnder(const AxisFilters & filters, const Index & outputRow, const Span & columns, const TVisitor & visit)
{
  for (const Span & frames : RunsUnder(filters[3], outputRow[3]))
  {
    for (const Span & planes : RunsUnder(filters[2], outputRow[2]))
    {
      for (const Span & rows : RunsUnder(filters[1], outputRow[1]))
      {
        visit(Box{ { columns.first, rows.first, planes.first, frames.first },
                   { columns.count, rows.count, planes.count, frames.count } });
      }
    }
  }
}

void
FindRangesInTile(const AxisFilters & filters, const SampleRanges & samples, const OutputBuffer & ranges)
{
  std::vector<std::vector<Span>> runs;
  for (std::int64_t i = 0; i < ranges.box.size[0]; ++i)
  {
    runs.push_back(RunsUnder(filters[0], ranges.box.start[0] + i));
  }
  const Span columns = HullUnder(filters[0], SpanOf(ranges.box, 0));
  RowRanges  under(samples, columns);
  ForEachRow(ranges.box, [&](const Index & outputRow) {
    under.Clear();
    ForEachBoxUnder(filters, outputRow, columns, [&](const Box & rows) {
      ForEachRow(rows, [&](const Index & row) { under.Include(row); });
    });
    auto * pixel = static_cast<double *>(ranges.At(outputRow));
    for (const std::vector<Span> & ofPixel : runs)
    {
      const ValueRange range = under.Over(ofPixel);
      pixel[0] = range.lowest;
      pixel[ranges.channelStride] = range.highest;
      pixel += ranges.stride[0];
    }
  });
}
} // namespace

Box
SamplesUnderPixels(const AxisFilters & filters, const Box & outputs)
{
  Box samples;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    SetSpan(samples, axis, HullUnder(filters[axis], SpanOf(outputs, axis)));
  }
  return samples;
}

void
FindRangesUnderPixels(const AxisFilters &  filters,
                      const SampleRanges & samples,
                      const OutputBuffer & ranges,
                      const Executor &     executor)
{

  const Tiling tiling(ranges.box, { 1024, 32, 4, 1 });
  executor.Run(tiling.Count(), [&](std::int64_t n) { FindRangesInTile(filters, samples, ranges.Crop(tiling[n])); });
}
} // namespace ginterp::detail
