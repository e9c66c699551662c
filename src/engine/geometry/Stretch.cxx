#include "engine/geometry/Stretch.h"

#include "engine/image/Rows.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
Stretch
StretchOf(const IndexMapping & mapping, const AxisSet & averaged, unsigned int outputAxis, double quantile)
{
  const Box & box = mapping.output.box;
  Box         probes;
  if (!mapping.even.IsAffine())
  {
    constexpr std::int64_t probesPerAxis = 7;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      probes.size[axis] = std::min(box.size[axis], probesPerAxis);
    }
  }

  std::vector<double> stretches;
  Vector              travel{};
  ForEachIndex(probes, [&](const Index & probe) {
    // The two ends lie half a pixel apart.
    PointBatch ends;
    ends.count = 2;
    for (int end = 0; end < 2; ++end)
    {
      Vector index{};
      for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
      {
        const double fraction = (static_cast<double>(probe[axis]) + 0.5) / static_cast<double>(probes.size[axis]);
        index[axis] = static_cast<double>(box.start[axis]) - 0.5 + fraction * static_cast<double>(box.size[axis]);
      }
      index[outputAxis] += end / 2.0 - 0.25;
      ends.Set(end, mapping.even.GetFirst()(index));
    }
    mapping.even.ApplyRest(ends);

    double square = 0;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const double step = 2 * (ends.coordinate[axis][1] - ends.coordinate[axis][0]);
      if (mapping.input.box.size[axis] > 1 && std::isfinite(step * step))
      {
        travel[axis] += std::abs(step);
        square += averaged[axis] ? step * step : 0;
      }
    }
    stretches.push_back(std::sqrt(square));
  });
  std::sort(stretches.begin(), stretches.end());
  return { stretches[static_cast<std::size_t>(static_cast<double>(stretches.size()) * quantile)],
           static_cast<unsigned int>(std::max_element(travel.begin(), travel.end()) - travel.begin()) };
}
} // namespace ginterp::detail
