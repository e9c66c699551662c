#include "engine/labels/Tally.h"

#include "base/Interrupt.h"
#include "engine/sample/LabelVote.h"

#include <algorithm>

namespace ginterp::detail
{
namespace
{
/** Most pixels hold no more labels than this, and a plain search finds them soonest. */
constexpr std::size_t SearchedCount = 16;
} // namespace

Tally::Tally(const InputBuffer & labels)
  : m_Labels(labels)
  , m_IsSame(VisitScalarType(labels.type, [](auto zero) { return &SameLabel<decltype(zero)>; }))
  , m_IsLesser(VisitScalarType(labels.type, [](auto zero) { return &IsLesserLabel<decltype(zero)>; }))
{}

void
Tally::Start(std::int64_t centre)
{
  m_Entries.assign(1, { centre, 0 });
  m_MergedCount = SearchedCount;
}

void
Tally::Add(std::int64_t label, double volume)
{
  const std::size_t searched = std::min(m_Entries.size(), SearchedCount);
  for (std::size_t i = 0; i < searched; ++i)
  {
    if (m_IsSame(m_Labels, m_Entries[i].label, label))
    {
      m_Entries[i].volume += volume;
      return;
    }
  }
  m_Entries.push_back({ label, volume });

  // Merging whenever the list has grown by this factor keeps it near the number of labels.
  constexpr std::size_t growth = 4;
  if (m_Entries.size() > growth * m_MergedCount)
  {
    Merge();
  }
}

void
Tally::Merge()
{
  if (m_Entries.size() <= SearchedCount)
  {
    return;
  }
  InterruptCounter interrupts;
  const auto       first = m_Entries.begin() + SearchedCount;
  std::sort(first, m_Entries.end(), [&](const Entry & a, const Entry & b) {
    interrupts.Count();
    return m_IsLesser(m_Labels, a.label, b.label);
  });
  auto kept = first;
  for (auto entry = first + 1; entry != m_Entries.end(); ++entry)
  {
    if (m_IsSame(m_Labels, kept->label, entry->label))
    {
      kept->volume += entry->volume;
    }
    else
    {
      *++kept = *entry;
    }
  }
  m_Entries.erase(kept + 1, m_Entries.end());
  m_MergedCount = m_Entries.size();
}

std::int64_t
Tally::Winner()
{
  Merge();
  constexpr double roundOff = 1e-11; // relative, in a sum of volumes
  const auto       isSmaller = [](const Entry & a, const Entry & b) { return a.volume < b.volume; };
  const Entry *    winner = &*std::max_element(m_Entries.begin(), m_Entries.end(), isSmaller);
  const double     tied = winner->volume * (1 - roundOff);
  if (m_Entries.front().volume >= tied)
  {
    return m_Entries.front().label;
  }
  for (const Entry & entry : m_Entries)
  {
    if (entry.volume >= tied && m_IsLesser(m_Labels, entry.label, winner->label))
    {
      winner = &entry;
    }
  }
  return winner->label;
}
} // namespace ginterp::detail
