#include "engine/sample/PlacedSampler.h"

#include "base/Memory.h"
#include "engine/warp/Traversal.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
PlacedSampler::PlacedSampler(const ResampleJob & job, const InputBuffer & samples, const Executor & executor)
  : m_Job(job)
  , m_Coefficients(samples, job.model, executor)
  , m_Channels(samples.channels)
{}

void
PlacedSampler::Sample(const double *   points,
                      std::int64_t     count,
                      unsigned int     dimension,
                      double *         values,
                      double *         gradients,
                      const Executor & executor) const
{
  constexpr std::int64_t pointsPerTask = 4096;
  const Affine           toIndex = m_Job.input.IndexToPhysical().Inverse();
  const Bounds           extent = ExtentOf(m_Job);
  const auto             sampleAt = [&](std::int64_t n) {
    Vector index{};
    std::copy_n(points + n * dimension, dimension, index.begin());
    index = toIndex(index);
    bool hasValue = true;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      hasValue = hasValue && (m_Job.extend ? std::isfinite(index[axis])
                                                       : index[axis] >= extent.low[axis] && index[axis] <= extent.high[axis]);
    }
    if (hasValue && gradients == nullptr)
    {
      m_Coefficients.Evaluate(index, 0, m_Channels, values + n * m_Channels);
      return;
    }
    for (std::int64_t channel = 0; channel < m_Channels; ++channel)
    {
      Tangent tangent{ m_Job.fill.empty() ? 0 : m_Job.fill[m_Job.fill.size() == 1 ? 0 : channel], {} };
      if (hasValue)
      {
        m_Coefficients.EvaluateGradient(index, tangent, channel);
      }
      values[n * m_Channels + channel] = tangent.value;
      if (gradients != nullptr)
      {
        std::copy_n(ChainGradient<MaximumDimension>(tangent.gradient, toIndex.matrix).begin(),
                    dimension,
                    gradients + (n * m_Channels + channel) * dimension);
      }
    }
  };
  executor.Run(DivideUp(count, pointsPerTask), [&](std::int64_t task) {
    for (std::int64_t n = task * pointsPerTask; n < std::min(count, (task + 1) * pointsPerTask); ++n)
    {
      sampleAt(n);
    }
  });
}
} // namespace ginterp::detail
