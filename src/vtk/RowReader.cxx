#include "vtk/RowReader.h"

#include <algorithm>
#include <cmath>

namespace ginterp::vtk
{
using namespace detail;

std::int64_t
RowReader::Follow(const Vector & index)
{
  const std::int64_t length = m_Before + m_Taken;
  const auto         steps = static_cast<double>(length);
  const auto         miss = [&](int axis) { return std::abs(m_Origin[axis] + steps * m_Step[axis] - index[axis]); };
  const bool         isOnLine = length > 0 && miss(0) + miss(1) + miss(2) < Resolution / 4;
  if (!isOnLine && length != 1)
  {
    // A new line is probably like the last. Any two points make a line, though, so it takes three to tell.
    m_Origin = index;
    m_Before = 0;
    m_LastLength = length;
    return length > 2 ? length : 1;
  }

  // The longer baseline makes the step more exact.
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    m_Step[axis] = (index[axis] - m_Origin[axis]) / steps;
  }
  m_Before = length;
  return isOnLine && length < m_LastLength ? m_LastLength - length : length;
}

void
RowReader::ReadAhead(const Reader & reader, const Subject & subject, const Vector & index)
{
  if (subject.serial != m_Subject.serial)
  {
    m_Batches = std::make_unique<BatchReader>(reader);
  }
  if (!(subject == m_Subject))
  {
    m_Subject = subject;
    m_Before = m_Taken = 0;
  }

  m_Points.count = static_cast<int>(std::min<std::int64_t>(Follow(index), PointBatch::Capacity));
  m_Taken = 0;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    m_Points.coordinate[axis][0] = Rounded(index[axis]); // the step may be NaN
    for (int i = 1; i < m_Points.count; ++i)
    {
      m_Points.coordinate[axis][i] = Rounded(index[axis] + i * m_Step[axis]);
    }
  }
  m_Batches->ReadAnywhere(m_Points, subject.firstChannel, subject.channels, m_Values);
}
} // namespace ginterp::vtk
