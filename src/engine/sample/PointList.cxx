#include "engine/sample/BatchSampler.h"

#include <algorithm>

namespace ginterp::detail
{
namespace
{
template <typename TReal>
void
SampleBatch(const Coefficients & coefficients, const PointBatch & indices, std::int64_t channel, double * values)
{
  BatchSampler<TReal>      sampler(coefficients);
  alignas(CacheLine) TReal sampled[PointBatch::Capacity];
  sampler.Locate(indices, 0, indices.count);
  sampler.Sample(channel, sampled);
  std::copy_n(sampled, indices.count, values);
}
} // namespace

void
Coefficients::Evaluate(const PointBatch & indices, std::int64_t channel, double * values) const
{
  (m_Type == ScalarType::Float32 ? SampleBatch<float> : SampleBatch<double>)(*this, indices, channel, values);

  // The batch sampler does not fold points by the boundary rule.
  Vector low{};
  Vector high{};
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    low[axis] = static_cast<double>(m_Box.start[axis]) - 0.5;
    high[axis] = low[axis] + static_cast<double>(m_Box.size[axis]);
  }
  const PointSet beyond = FirstPoints(indices.count) & ~PointsWithin(indices, low, high);
  for (int i = 0; beyond != 0 && i < indices.count; ++i)
  {
    if (Contains(beyond, i))
    {
      Evaluate(indices.Get(i), channel, 1, values + i);
    }
  }
}
} // namespace ginterp::detail
