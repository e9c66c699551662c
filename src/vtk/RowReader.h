#ifndef ginterp_vtk_RowReader_h
#define ginterp_vtk_RowReader_h

#include "engine/sample/BatchReader.h"

namespace ginterp::vtk
{
/** VTK asks for one point at a time, but under a linear transform they follow each other along a line. This guesses
 * the next ones and reads them ahead, in vector code. Each thread has its own.
 *
 * What a thread has read before is up to VTK's scheduler, so it must not change a bit. Hence every position is rounded
 * to Resolution, a guess counts only if it rounds to the same position, and a lone point takes the same vector code. */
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
    if (!(subject == m_Subject && IsNext(index)))
    {
      ReadAhead(reader, subject, index);
    }
    for (int channel = 0; channel < subject.channels; ++channel)
    {
      values[channel] = m_Values[channel].ofPoint[m_Taken];
    }
    ++m_Taken;
  }

private:
  /** In samples: far above the round-off in a guess, and well below what counts as lying on a sample. */
  static constexpr double Resolution = 0x1p-33;
  static_assert(Resolution < detail::PointTolerance / 8);

  /** A double of this size has Resolution as its last bit, so the sum rounds x. Beyond 2^18 it does so more coarsely.
   */
  static double
  Rounded(double x)
  {
    constexpr double shift = 0x1.8p52 * Resolution;
    return (x + shift) - shift;
  }

  bool
  IsNext(const detail::Vector & index) const
  {
    const auto agrees = [&](int axis) { return Rounded(index[axis]) == m_Points.coordinate[axis][m_Taken]; };
    return m_Taken < m_Points.count && agrees(0) && agrees(1) && agrees(2);
  }

  /** Reads the point at this index, and those that are likely to follow. */
  void
  ReadAhead(const detail::Reader & reader, const Subject & subject, const detail::Vector & index);

  /** Makes this index the line's next point, or a new line's first. Returns how many points are likely left on it. */
  std::int64_t
  Follow(const detail::Vector & index);

  detail::PointBatch          m_Points;
  detail::BatchReader::Values m_Values[MostChannels]{};

  Subject m_Subject{};

  /** It is used only while the subject's reader lives. */
  std::unique_ptr<detail::BatchReader> m_Batches;

  detail::Vector m_Origin{};
  detail::Vector m_Step{};

  /** How many of the line's points came before m_Points, and how many of m_Points have been asked for. */
  std::int64_t m_Before{};
  int          m_Taken{};

  /** A slab's lines are only a few samples long, so the last line's length says how far to read. */
  std::int64_t m_LastLength{};
};
} // namespace ginterp::vtk

#endif
