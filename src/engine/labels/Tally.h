#ifndef ginterp_engine_labels_Tally_h
#define ginterp_engine_labels_Tally_h

#include "ginterp/detail/image/Buffer.h"

#include <vector>

namespace ginterp::detail
{
/** The volume that each label covers within one output pixel. A label is given as the offset of a pixel that has it.
 * The time grows as n log n in the number of labels. */
class Tally
{
public:
  explicit Tally(const InputBuffer & labels);

  /** Starts on a pixel with this label at its centre. */
  void
  Start(std::int64_t centre);

  void
  Add(std::int64_t label, double volume);

  /** The label with the most volume. In a tie it is the one at the centre, or else the least. */
  std::int64_t
  Winner();

private:
  struct Entry
  {
    std::int64_t label;
    double       volume;
  };
  using Relation = bool (*)(const InputBuffer &, std::int64_t, std::int64_t);

  /** Joins the entries that have the same label, beyond those that Add searches. */
  void
  Merge();

  const InputBuffer & m_Labels;
  Relation            m_IsSame;
  Relation            m_IsLesser;
  std::vector<Entry>  m_Entries;
  std::size_t         m_MergedCount{};
};
} // namespace ginterp::detail

#endif
