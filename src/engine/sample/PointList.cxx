#include "engine/sample/PointList.h"

#include "base/Memory.h"
#include "engine/image/Copy.h"
#include "engine/sample/Missing.h"

#include <algorithm>

namespace ginterp::detail
{
void
ReadPoints(const Reader &   reader,
           const Grid &     grid,
           const double *   points,
           std::int64_t     count,
           double *         values,
           double *         gradients,
           const Executor & executor)
{
  const unsigned int dimension = reader.GetReading().dimension;
  const std::int64_t channels = reader.GetSource().samples.channels;
  const Affine       toIndex = grid.IndexToPhysical().Inverse();
  const Coverage     coverage = CoverageOf(reader.GetReading(), grid.box, reader.GetSource());

  const auto readAt = [&](const Vector & index, std::int64_t n) {
    if (gradients == nullptr)
    {
      reader.Read(index.data(), 0, channels, values + n * channels);
      return;
    }
    for (std::int64_t channel = 0; channel < channels; ++channel)
    {
      Tangent tangent;
      reader.Read(index.data(), channel, tangent);
      values[n * channels + channel] = tangent.value;
      const Vector gradient = ChainGradient<MaximumDimension>(tangent.gradient, toIndex.matrix);
      std::copy_n(gradient.begin(), dimension, gradients + (n * channels + channel) * dimension);
    }
  };
  const auto fillAt = [&](const std::vector<double> & constant, std::int64_t n) {
    for (std::int64_t channel = 0; channel < channels; ++channel)
    {
      values[n * channels + channel] = ChannelValue(constant, channel);
    }
    if (gradients != nullptr)
    {
      std::fill_n(gradients + n * channels * dimension, channels * dimension, 0.0);
    }
  };

  constexpr std::int64_t pointsPerTask = 64 * PointBatch::Capacity;
  executor.Run(DivideUp(count, pointsPerTask), [&](std::int64_t task) {
    // The reader gets the indices as they were before folding, since a fold turns the gradient.
    Vector             indices[PointBatch::Capacity];
    PointBatch         folded;
    const std::int64_t end = std::min(count, (task + 1) * pointsPerTask);
    for (std::int64_t first = task * pointsPerTask; first < end; first += PointBatch::Capacity)
    {
      folded.count = static_cast<int>(std::min<std::int64_t>(PointBatch::Capacity, end - first));
      for (int i = 0; i < folded.count; ++i)
      {
        Vector point{};
        std::copy_n(points + (first + i) * dimension, dimension, point.begin());
        indices[i] = toIndex(point);
        folded.Set(i, indices[i]);
      }
      const PointSet withValue = coverage.Select(folded, [&](PointSet excluded, const std::vector<double> & constant) {
        ForEachPoint(excluded, [&](int i) { fillAt(constant, first + i); });
      });
      ForEachPoint(withValue, [&](int i) { readAt(indices[i], first + i); });
    }
  });
}
} // namespace ginterp::detail
