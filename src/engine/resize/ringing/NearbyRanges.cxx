#include "engine/resize/ringing/NearbyRanges.h"

#include "engine/geometry/IndexMapping.h"
#include "engine/geometry/Stretch.h"
#include "engine/image/Convert.h"
#include "engine/image/Rows.h"
#include "engine/resize/ringing/LobeRoutines.h"

#include <cmath>
#include <limits>
#include <numeric>

namespace ginterp::detail
{
namespace
{
constexpr double PixelsPerCell = 4;

/** How many cells' lengths from an output a cell may start and still count, along an axis that rings. */
constexpr double CellsAround = 1.5;

/** The cells of one axis. Samples are counted from the first of the line. */
class Cells
{
public:
  explicit Cells(const AxisFilter & filter)
    : m_Filter(filter)
    , m_Samples(filter.GetMap().samples.count)
  {
    if (filter.Rings())
    {
      // One cell lies exactly in the middle if its length has the parity of the line's.
      const double wanted = std::ceil(PixelsPerCell * std::max(std::abs(filter.GetMap().step), 1.0) / ShrinkingStep);
      m_Length = static_cast<std::int64_t>(std::min(wanted, static_cast<double>(m_Samples)));
      m_Length += (m_Samples - m_Length) % 2;
      m_Shift = RoundUp((m_Samples - m_Length) / 2, m_Length) - (m_Samples - m_Length) / 2;
    }
  }

  std::int64_t
  GetLength() const
  {
    return m_Length;
  }

  std::int64_t
  Count() const
  {
    return DivideUp(m_Samples + m_Shift, m_Length);
  }

  Span
  SamplesOf(std::int64_t cell) const
  {
    const std::int64_t first = std::max<std::int64_t>(cell * m_Length - m_Shift, 0);
    return { first, std::min((cell + 1) * m_Length - m_Shift, m_Samples) - first };
  }

  /** The cells that count for an output. On a periodic line they may run past the last, and go on from the first. */
  Span
  Around(std::int64_t output) const
  {
    const double x = m_Filter.FoldedPositionOf(output);
    if (m_Filter.PicksSamples())
    {
      return { m_Filter.GetMap().NearestTo(x), 1 };
    }
    const double centre = (x + 0.5 + static_cast<double>(m_Shift)) / static_cast<double>(m_Length);
    const double radius = m_Filter.Rings() ? CellsAround : (m_Filter.CoreWidth() - 1) / 2;
    const auto   first = static_cast<std::int64_t>(std::floor(centre - radius + IndexTolerance));
    const auto   last = static_cast<std::int64_t>(std::floor(centre + radius - IndexTolerance));
    if (m_Filter.GetBoundary() == Boundary::Periodic)
    {
      return { (first % Count() + Count()) % Count(), std::clamp<std::int64_t>(last - first + 1, 1, Count()) };
    }
    const auto held = [this](std::int64_t cell) { return std::clamp<std::int64_t>(cell, 0, Count() - 1); };
    return { held(std::min(first, last)), std::abs(held(last) - held(first)) + 1 };
  }

private:
  const AxisFilter & m_Filter;
  std::int64_t       m_Samples;
  std::int64_t       m_Length{ 1 };
  std::int64_t       m_Shift{}; // how much of the first cell lies before the line
};

/** What one axis needs for some outputs. */
struct AxisLayout
{
  AxisLayout(const AxisFilter & filter, const Span & outputs)
  {
    const Cells  line(filter);
    std::int64_t first = line.Count();
    std::int64_t end = 0;
    for (std::int64_t output = outputs.first; output < outputs.first + outputs.count; ++output)
    {
      const Span window = line.Around(output);
      if (windows.empty() || window.first != windows.back().first || window.count != windows.back().count)
      {
        windows.push_back(window);
        first = std::min(first, window.first);
        end = std::max(end, window.first + window.count);
      }
      places.push_back(static_cast<std::int32_t>(windows.size() - 1));
    }
    for (Span & window : windows)
    {
      window.first -= first;
    }
    for (std::int64_t cell = first; cell < end; ++cell)
    {
      cells.push_back(line.SamplesOf(cell % line.Count()));
      cells.back().first += filter.GetMap().samples.first;
    }
  }

  /** The samples of each cell that is used. */
  std::vector<Span> cells;

  /** The distinct runs of those cells, and each output's place among them. */
  std::vector<Span>         windows;
  std::vector<std::int32_t> places;
};
using AxisLayouts = std::vector<AxisLayout>;

template <typename TReal>
using TableOf = typename NearbyRanges<TReal>::Table;

/** Calls visit(begin, end) for runs of the numbers below `count`, which are of a useful length if each takes `cost`
 * steps. */
template <typename TVisitor>
void
InTasks(std::int64_t count, std::int64_t cost, const Executor & executor, const TVisitor & visit)
{
  const std::int64_t perTask = DivideUp(1 << 17, cost);
  executor.Run(DivideUp(count, perTask),
               [&](std::int64_t task) { visit(task * perTask, std::min(count, (task + 1) * perTask)); });
}

/** The ranges of runs of a row: to[i] covers runs[i], whose elements are counted from `origin`. */
template <typename TReal>
void
JoinAlongRow(const TReal *             low,
             const TReal *             high,
             const std::vector<Span> & runs,
             std::int64_t              origin,
             TReal *                   toLow,
             TReal *                   toHigh)
{
  for (const Span & run : runs)
  {
    const std::int64_t first = run.first - origin;
    TReal              lowest = low[first];
    TReal              highest = high[first];
    for (std::int64_t i = first + 1; i < first + run.count; ++i)
    {
      lowest = std::min(lowest, low[i]);
      highest = std::max(highest, high[i]);
    }
    *toLow++ = lowest;
    *toHigh++ = highest;
  }
}

/** Puts NaN in the place of the holes in a row of a source. */
template <typename TReal>
void
HideHoles(const Source & source, const Index & first, std::vector<TReal> & row)
{
  const auto length = static_cast<std::int64_t>(row.size());
  if (!source.known &&
      (IsInteger(source.samples.type) || SelectFiniteCheck(ScalarTypeOf<TReal>())(row.data(), 1, length)))
  {
    return;
  }
  const auto * known = source.known ? static_cast<const std::uint8_t *>(source.known->At(first)) : nullptr;
  const auto   stride = source.known ? source.known->stride[0] : 0;
  for (std::int64_t i = 0; i < length; ++i)
  {
    if (!std::isfinite(row[i]) || (known != nullptr && known[i * stride] == 0))
    {
      row[i] = std::numeric_limits<TReal>::quiet_NaN();
    }
  }
}

template <typename TReal>
TableOf<TReal>
RangesOfCells(const AxisLayouts & layouts, const Source & source, const Executor & executor)
{
  const InputBuffer & samples = source.samples;
  Box                 cells;
  std::transform(
    layouts.begin(), layouts.end(), cells.size.begin(), [](const auto & axis) { return axis.cells.size(); });
  TableOf<TReal> table(cells.size);

  Box hull = { { layouts[0].cells[0].first }, { 1, 1, 1, 1 } };
  for (const Span & cell : layouts[0].cells)
  {
    hull = HullOf(hull, { { cell.first }, { cell.count, 1, 1, 1 } });
  }
  const std::int64_t length = hull.size[0];
  const std::int64_t rowCount = cells.Count() / cells.size[0];
  const auto         load = SelectRowConverters<TReal>(samples.type).load;
  const auto         include = SelectLobeRoutines<TReal>().include;
  std::int64_t       cost = length;
  for (unsigned int axis = 1; axis < MaximumDimension; ++axis)
  {
    cost *= layouts[axis].cells[cells.size[axis] / 2].count;
  }
  InTasks(rowCount, cost, executor, [&](std::int64_t begin, std::int64_t end) {
    std::vector<TReal> row(length);
    TableOf<TReal>     columns;
    for (std::int64_t n = begin; n < end; ++n)
    {
      const std::int64_t offset = n * cells.size[0];
      const Index        cell = NthIndex(cells, offset);
      Box                rows = hull;
      for (unsigned int axis = 1; axis < MaximumDimension; ++axis)
      {
        SetSpan(rows, axis, layouts[axis].cells[cell[axis]]);
      }
      columns.low.assign(length, std::numeric_limits<TReal>::infinity());
      columns.high.assign(length, -std::numeric_limits<TReal>::infinity());
      ForEachRow(rows, [&](const Index & first) {
        load(samples.At(first), samples.stride[0], length, row.data());
        HideHoles(source, first, row);
        include(row.data(), row.data(), length, columns.low.data(), columns.high.data());
      });
      JoinAlongRow(columns.low.data(),
                   columns.high.data(),
                   layouts[0].cells,
                   hull.start[0],
                   &table.low[offset],
                   &table.high[offset]);
    }
  });
  return table;
}

/** The table in which each element along `axis` covers one window of the elements of `from`. */
template <typename TReal>
TableOf<TReal>
JoinWindows(const TableOf<TReal> &    from,
            unsigned int              axis,
            const std::vector<Span> & windows,
            const Executor &          executor)
{
  Index size = from.size;
  size[axis] = static_cast<std::int64_t>(windows.size());
  TableOf<TReal> to(size);
  const auto     count = static_cast<std::int64_t>(to.low.size());
  if (axis == 0)
  {
    InTasks(count / size[0], from.size[0], executor, [&](std::int64_t begin, std::int64_t end) {
      for (std::int64_t row = begin; row < end; ++row)
      {
        const std::int64_t source = row * from.size[0];
        JoinAlongRow(
          &from.low[source], &from.high[source], windows, 0, &to.low[row * size[0]], &to.high[row * size[0]]);
      }
    });
    return to;
  }

  const std::int64_t stride =
    std::accumulate(size.begin(), size.begin() + axis, std::int64_t{ 1 }, std::multiplies<>());
  const auto include = SelectLobeRoutines<TReal>().include;
  InTasks(count / stride, stride, executor, [&](std::int64_t begin, std::int64_t end) {
    for (std::int64_t n = begin; n < end; ++n)
    {
      const Span & window = windows[n % size[axis]];
      for (std::int64_t cell = window.first; cell < window.first + window.count; ++cell)
      {
        const std::int64_t source = (n / size[axis] * from.size[axis] + cell) * stride;
        include(&from.low[source], &from.high[source], stride, &to.low[n * stride], &to.high[n * stride]);
      }
    }
  });
  return to;
}
} // namespace

double
RadiusOfRanges(const AxisFilter & filter)
{
  return filter.Rings() ? (CellsAround + 1) * static_cast<double>(Cells(filter).GetLength()) : filter.CoreWidth() / 2;
}

std::int64_t
ElementsOfRanges(const AxisFilters & filters, const Box & outputs)
{
  // Two tables exist at a time, each with two arrays. A window starts or ends at most twice for each cell.
  std::int64_t elements = 4;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const std::int64_t cells =
      DivideUp(filters[axis].SamplesFor(SpanOf(outputs, axis)).count, Cells(filters[axis]).GetLength());
    elements *= std::max(cells, std::min(2 * cells, outputs.size[axis]));
  }
  return elements;
}

template <typename TReal>
NearbyRanges<TReal>::Table::Table(const Index & tableSize)
  : size(tableSize)
  , low(Box{ {}, size }.Count(), std::numeric_limits<TReal>::infinity())
  , high(low.size(), -std::numeric_limits<TReal>::infinity())
{}

template <typename TReal>
NearbyRanges<TReal>::NearbyRanges(const AxisFilters & filters,
                                  const Source &      source,
                                  const Box &         outputs,
                                  const Executor &    executor)
  : m_Outputs(outputs)
{
  AxisLayouts layouts;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    layouts.emplace_back(filters[axis], SpanOf(outputs, axis));
  }
  m_Table = RangesOfCells<TReal>(layouts, source, executor);
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (m_Table.size[axis] > 1)
    {
      m_Table = JoinWindows<TReal>(m_Table, axis, layouts[axis].windows, executor.Part(0));
    }
    m_Places[axis] = std::move(layouts[axis].places);
  }
  std::transform(
    m_Table.low.begin(), m_Table.low.end(), m_Table.high.begin(), m_Table.high.begin(), [](TReal low, TReal high) {
      return low == high ? std::numeric_limits<TReal>::infinity() : high;
    });
}

template <typename TReal>
std::int64_t
NearbyRanges<TReal>::KeyOfRow(const Index & output) const
{
  std::int64_t row = 0;
  for (unsigned int axis = MaximumDimension - 1; axis > 0; --axis)
  {
    row = row * m_Table.size[axis] + m_Places[axis][output[axis] - m_Outputs.start[axis]];
  }
  return row;
}

template <typename TReal>
void
NearbyRanges<TReal>::CopyRow(const Index & first, std::int64_t count, TReal * low, TReal * high) const
{
  const std::int64_t   offset = KeyOfRow(first) * m_Table.size[0];
  const TReal *        lows = &m_Table.low[offset];
  const TReal *        highs = &m_Table.high[offset];
  const std::int32_t * places = &m_Places[0][first[0] - m_Outputs.start[0]];
  for (std::int64_t i = 0; i < count; ++i)
  {
    low[i] = lows[places[i]];
    high[i] = highs[places[i]];
  }
}

template class NearbyRanges<float>;
template class NearbyRanges<double>;
} // namespace ginterp::detail
