#include "vtk/RowReader.h"

#include "engine/geometry/Vectors.h"

#include <algorithm>

namespace ginterp::vtk
{
using namespace detail;

void
RowReader::ReadOffTheLine(const Reader & reader, const Subject & subject, const Vector & index, double * values)
{
  reader.Read(index.data(), subject.firstChannel, subject.channels, values);
  if (subject == m_Subject && m_Taken == 1)
  {
    m_Step = Difference(index, m_Start);
    m_Taken = m_End = 2;
    return;
  }
  m_LastLength = m_Taken;
  m_Subject = subject;
  m_Start = index;
  m_Begin = 0;
  m_Taken = 1;
}

void
RowReader::ReadAhead(const Reader & reader, const Vector & index)
{
  // The longer baseline makes the step more exact.
  const auto steps = static_cast<double>(m_Taken - m_Begin);
  PointBatch points;
  points.count = static_cast<int>(
    std::min<std::int64_t>(m_Taken < m_LastLength ? m_LastLength - m_Taken : m_Taken, PointBatch::Capacity));
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    m_Step[axis] = (index[axis] - m_Start[axis]) / steps;
    for (int i = 0; i < points.count; ++i)
    {
      points.coordinate[axis][i] = index[axis] + i * m_Step[axis];
    }
  }
  for (int channel = 0; channel < m_Subject.channels; ++channel)
  {
    reader.Read(points, m_Subject.firstChannel + channel, m_Values[channel]);
  }
  m_Start = index;
  m_Begin = m_Taken;
  m_End = m_Begin + points.count;
}
} // namespace ginterp::vtk
