#ifndef ginterp_vtk_RowReader_h
#define ginterp_vtk_RowReader_h

#include "ginterp/detail/sample/Reader.h"

#include <cmath>

namespace ginterp::vtk
{
/** VTK asks for one point at a time, but under a linear transform they follow each other along a line. Once three have
 * done so, this reads the next ones ahead, in vector code. Each thread has its own. */
class RowReader
{
public:
  static constexpr int MostChannels = 4;

  /** What is read. `serial` differs for any two readers that have ever been. */
  struct Subject
  {
    std::uint64_t serial{};
    std::int64_t  firstChannel{};
    int           channels{};

    bool
    operator==(const Subject & other) const
    {
      return serial == other.serial && firstChannel == other.firstChannel && channels == other.channels;
    }
  };

  void
  Read(const detail::Reader & reader, const Subject & subject, const detail::Vector & index, double * values)
  {
    if (!(subject == m_Subject && m_Taken >= 2 && IsNext(index)))
    {
      ReadOffTheLine(reader, subject, index, values);
      return;
    }
    if (m_Taken == m_End)
    {
      ReadAhead(reader, index);
    }
    for (int channel = 0; channel < subject.channels; ++channel)
    {
      values[channel] = m_Values[channel][m_Taken - m_Begin];
    }
    ++m_Taken;
  }

private:
  bool
  IsNext(const detail::Vector & index) const
  {
    constexpr double roundOff = detail::PointTolerance / 10;
    const auto       steps = static_cast<double>(m_Taken - m_Begin);
    const auto       miss = [&](int axis) { return std::abs(m_Start[axis] + steps * m_Step[axis] - index[axis]); };
    return miss(0) + miss(1) + miss(2) < roundOff;
  }

  /** For the first or the second point of what may become a line. */
  void
  ReadOffTheLine(const detail::Reader & reader, const Subject & subject, const detail::Vector & index, double * values);

  void
  ReadAhead(const detail::Reader & reader, const detail::Vector & index);

  Subject m_Subject{};

  /** The line's points are counted from its first. Those from m_Begin, which lies at m_Start, to m_End are read. */
  detail::Vector m_Start{};
  detail::Vector m_Step{};
  std::int64_t   m_Begin{};
  std::int64_t   m_End{};
  std::int64_t   m_Taken{};

  /** A slab's lines are only a few samples long, so the last line's length says how far to read. */
  std::int64_t m_LastLength{};

  double m_Values[MostChannels][detail::PointBatch::Capacity]{};
};
} // namespace ginterp::vtk

#endif
