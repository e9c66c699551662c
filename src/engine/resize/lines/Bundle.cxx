#include "engine/resize/lines/Bundle.h"

#include "base/Assert.h"
#include "base/FetchAhead.h"
#include "engine/image/Convert.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ginterp::detail
{
namespace
{
/** The elements of each line that are transposed at a time. */
constexpr std::int64_t BlockLength = 64;

template <typename TVoid>
TVoid *
ElementOf(const Lines<TVoid> & lines, std::int64_t element, std::int64_t line)
{
  using Byte = std::conditional_t<std::is_const_v<TVoid>, const std::byte, std::byte>;
  return static_cast<Byte *>(lines.data) + (element * lines.along + line * lines.across) * SizeOf(lines.type);
}

/** Whether a line's elements are closer in memory than the lines are. */
template <typename TVoid>
bool
AreRows(const Lines<TVoid> & lines)
{
  return std::abs(lines.along) < std::abs(lines.across);
}
} // namespace

template <typename TReal>
Bundle<TReal>::Bundle(const LineProgram & program, std::int64_t capacity)
  : m_Program(program)
  // An odd number of strips spreads a column over the sets of the cache.
  , m_Pitch(capacity == 1 ? 1 : (DivideUp(capacity, StripWidth<TReal>) | 1) * StripWidth<TReal>)
{
  const std::int64_t samples = program.samples.count;
  const std::int64_t products = program.synthesis ? program.analysis.RowCount() : 0;
  std::int64_t       margin = 0;
  std::int64_t       scratch = 0;
  if (const auto & plan = program.analysis.recursion)
  {
    margin = plan->margin;
    scratch = m_Recursions.ScratchSize(*plan, m_Pitch);
  }
  if (program.synthesis && program.synthesis->recursion)
  {
    scratch = std::max(scratch, m_Recursions.ScratchSize(*program.synthesis->recursion, m_Pitch));
  }
  const std::int64_t lines = RoundUp((samples + 2 * margin + products + BlockLength) * m_Pitch, StripWidth<TReal>);
  const std::int64_t staging = BlockLength * StripWidth<TReal>;
  m_Storage = AllocateAligned<TReal>(lines + staging + scratch);
  m_Samples = m_Storage.get() + margin * m_Pitch;
  m_Products = m_Samples + (samples + margin) * m_Pitch;
  m_Results = m_Products + products * m_Pitch;
  m_Staging = m_Storage.get() + lines;
  m_Scratch = m_Staging + staging;
}

template <typename TReal>
void
Bundle<TReal>::Start(std::int64_t count)
{
  GINTERP_ASSERT(count >= 1 && count <= m_Pitch);
  m_Lines = m_Samples;
  m_LinesPitch = m_Pitch;
  m_Count = count;
  m_Width = m_Pitch == 1 ? 1 : RoundUp(count, StripWidth<TReal>);
  // The lanes beyond the lines reach no result. They only need some value, which later starts inherit.
  if (count >= m_Width || m_ClearedWidth == m_Width)
  {
    return;
  }
  m_ClearedWidth = m_Width;
  for (std::int64_t k = 0; k < m_Program.samples.count; ++k)
  {
    std::fill_n(m_Samples + k * m_Pitch + m_Width - StripWidth<TReal>, StripWidth<TReal>, TReal{});
  }
}

template <typename TReal>
void
Bundle<TReal>::Load(const Lines<const void> & source)
{
  const std::int64_t length = m_Program.samples.count;
  const auto         load = SelectRowConverters<TReal>(source.type).load;
  if (m_Pitch == 1)
  {
    load(source.data, source.along, length, m_Samples);
  }
  else if (source.type == ScalarTypeOf<TReal>() && source.across == 1 && m_Count >= StripWidth<TReal>)
  {
    m_Lines = static_cast<const TReal *>(source.data);
    m_LinesPitch = source.along;
    m_Width = m_Count;
  }
  else if (!AreRows(source))
  {
    // The processor does not foresee the jump from one run to the next.
    constexpr std::int64_t ahead = 6;
    const std::int64_t     runBytes = source.across == 1 ? m_Count * SizeOf(source.type) : 0;
    for (std::int64_t k = 0; k < length; ++k)
    {
      const auto * later = static_cast<const char *>(ElementOf(source, std::min(k + ahead, length - 1), 0));
      for (std::int64_t byte = 0; byte < runBytes; byte += CacheLine)
      {
        FetchAhead(later, byte);
      }
      load(ElementOf(source, k, 0), source.across, m_Count, m_Samples + k * m_Pitch);
    }
  }
  else if (source.type == ScalarTypeOf<TReal>() && source.along == 1)
  {
    m_Routines.transpose(m_Count, length, static_cast<const TReal *>(source.data), source.across, m_Samples, m_Pitch);
  }
  else
  {
    for (std::int64_t first = 0; first < m_Count; first += StripWidth<TReal>)
    {
      const std::int64_t count = std::min<std::int64_t>(StripWidth<TReal>, m_Count - first);
      for (std::int64_t k = 0; k < length; k += BlockLength)
      {
        const std::int64_t block = std::min(BlockLength, length - k);
        for (std::int64_t i = 0; i < count; ++i)
        {
          load(ElementOf(source, k, first + i), source.along, block, m_Staging + i * BlockLength);
        }
        m_Routines.transpose(count, block, m_Staging, BlockLength, m_Samples + k * m_Pitch + first, m_Pitch);
      }
    }
  }
}

template <typename TReal>
bool
Bundle<TReal>::Recurse(const LineStep & step, TReal * lines)
{
  if (!step.recursion)
  {
    return true;
  }
  // One bad value reaches every element of its line.
  m_Recursions.filterColumns(*step.recursion, m_Lines, m_LinesPitch, lines, m_Pitch, m_Width, m_Scratch);
  m_Lines = lines;
  m_LinesPitch = m_Pitch;
  return std::all_of(lines, lines + m_Count, [](TReal value) { return std::isfinite(value); });
}

template <typename TReal>
void
Bundle<TReal>::Store(const TReal * results, const Span & rows, const Lines<void> & target) const
{
  const auto store = SelectRowConverters<TReal>(target.type).store;
  if (m_Pitch == 1)
  {
    store(results, rows.count, ElementOf(target, rows.first, 0), target.along);
  }
  else if (!AreRows(target))
  {
    for (std::int64_t k = 0; k < rows.count; ++k)
    {
      store(results + k * m_Pitch, m_Count, ElementOf(target, rows.first + k, 0), target.across);
    }
  }
  else if (target.type == ScalarTypeOf<TReal>() && target.along == 1)
  {
    auto * to = static_cast<TReal *>(ElementOf(target, rows.first, 0));
    m_Routines.transpose(rows.count, m_Count, results, m_Pitch, to, target.across);
  }
  else
  {
    for (std::int64_t first = 0; first < m_Count; first += StripWidth<TReal>)
    {
      const std::int64_t count = std::min<std::int64_t>(StripWidth<TReal>, m_Count - first);
      m_Routines.transpose(rows.count, count, results + first, m_Pitch, m_Staging, BlockLength);
      for (std::int64_t i = 0; i < count; ++i)
      {
        store(m_Staging + i * BlockLength, rows.count, ElementOf(target, rows.first, first + i), target.along);
      }
    }
  }
}

template <typename TReal>
void
Bundle<TReal>::ComputeProducts()
{
  const LineStep & analysis = m_Program.analysis;
  if (!analysis.streamed)
  {
    m_Routines.combine(analysis.band, { 0, analysis.RowCount() }, m_Width, m_Lines, m_LinesPitch, m_Products, m_Pitch);
    return;
  }
  for (std::int64_t row = 0; row < analysis.RowCount(); ++row)
  {
    TReal * const sums = m_Products + row * m_Pitch;
    if (const std::int64_t equal = analysis.streamed->firstEqual[row]; equal != row)
    {
      std::copy_n(m_Products + equal * m_Pitch, m_Width, sums);
      continue;
    }
    std::fill_n(sums, m_Width, TReal{});
    analysis.streamed->stream(row, [&](const Band & part) {
      m_Routines.combine(part, { 0, 1 }, m_Width, m_Lines, m_LinesPitch, m_Results, m_Pitch);
      std::transform(sums, sums + m_Width, m_Results, sums, std::plus<>());
    });
  }
}

template <typename TReal>
bool
Bundle<TReal>::Finish(const Lines<void> & target, const ValueRange * range)
{
  const Band * band = &m_Program.analysis.band;
  if (!Recurse(m_Program.analysis, m_Samples))
  {
    return false;
  }
  if (const auto & synthesis = m_Program.synthesis)
  {
    ComputeProducts();
    band = &synthesis->band;
    m_Lines = m_Products;
    m_LinesPitch = m_Pitch;
    if (!Recurse(*synthesis, m_Products))
    {
      return false;
    }
  }

  const bool         holds = range != nullptr;
  const std::int64_t length = band->RowCount();
  if (target.type == ScalarTypeOf<TReal>() && target.across == 1 && m_Count >= StripWidth<TReal> && !holds)
  {
    m_Routines.combine(
      *band, { 0, length }, m_Count, m_Lines, m_LinesPitch, static_cast<TReal *>(target.data), target.along);
    return true;
  }
  const std::int64_t block = m_Pitch == 1 || AreRows(target) ? BlockLength : BlockLength / 8;
  for (std::int64_t first = 0; first < length; first += block)
  {
    const Span rows{ first, std::min(block, length - first) };
    m_Routines.combine(*band, rows, m_Width, m_Lines, m_LinesPitch, m_Results, m_Pitch);
    if (holds)
    {
      for (std::int64_t k = 0; k < rows.count; ++k)
      {
        TReal * row = m_Results + k * m_Pitch;
        std::transform(row, row + m_Count, row, [held = *range](TReal value) { return held.Clamp(value); });
      }
    }
    Store(m_Results, rows, target);
  }
  return true;
}

template class Bundle<float>;
template class Bundle<double>;
} // namespace ginterp::detail
