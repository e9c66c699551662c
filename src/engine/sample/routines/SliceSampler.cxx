#include "engine/sample/routines/SliceSampler.h"

namespace ginterp::detail
{
SliceSampler::SliceSampler(const Coefficients & coefficients)
  : m_Model(coefficients.GetModel())
{
  if (coefficients.GetType() == ScalarType::Float32)
  {
    m_Floats.emplace(coefficients);
  }
  else
  {
    m_Doubles.emplace(coefficients);
  }
}

void
SliceSampler::Locate(const PointBatch & points, int begin, int end)
{
  m_Points = points;
  m_Begin = begin;
  m_End = end;

  const KnotSpline & spline = *m_Model.slices.spline;
  const auto         first = static_cast<double>(m_Model.slices.firstSlice);
  const auto         last = static_cast<double>(spline.GetCount() - 1);
  const double *     indices = points.coordinate[m_Model.slices.axis];
  for (int i = begin; i < end; ++i)
  {
    if (i > begin && indices[i] == indices[i - 1])
    {
      m_FirstSlices[i] = m_FirstSlices[i - 1];
      std::copy_n(m_Weights[i - 1], spline.GetTaps(), m_Weights[i]);
      continue;
    }
    double index = indices[i] - first;
    if (m_Model.boundary == Boundary::Mirror)
    {
      index = last - std::abs(last - std::abs(index));
    }
    index = index > 0 ? std::min(index, last) : 0; // a point that gets no value may be NaN
    m_FirstSlices[i] = first + static_cast<double>(spline.Weigh(index, m_Weights[i]));
  }
}

template <typename TReal>
void
SliceSampler::AddSlices(BatchSampler<TReal> & withinSlices, std::int64_t channel, double * values)
{
  double * const slices = m_Points.coordinate[m_Model.slices.axis];
  std::fill(values + m_Begin, values + m_End, 0);
  for (int tap = 0; tap < m_Model.slices.spline->GetTaps(); ++tap)
  {
    std::transform(
      m_FirstSlices + m_Begin, m_FirstSlices + m_End, slices + m_Begin, [tap](double k) { return k + tap; });
    alignas(CacheLine) TReal ofSlice[PointBatch::Capacity];
    withinSlices.Locate(m_Points, m_Begin, m_End);
    withinSlices.Sample(channel, ofSlice);
    for (int i = m_Begin; i < m_End; ++i)
    {
      // A NaN without weight spoils nothing.
      values[i] += m_Weights[i][tap] != 0 ? m_Weights[i][tap] * ofSlice[i] : 0;
    }
  }
}

void
SliceSampler::Sample(std::int64_t channel, double * values)
{
  if (m_Floats)
  {
    AddSlices(*m_Floats, channel, values);
  }
  else if (m_Doubles)
  {
    AddSlices(*m_Doubles, channel, values);
  }
}
} // namespace ginterp::detail
