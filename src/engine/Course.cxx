#include "engine/Course.h"

#include "engine/geometry/Rows.h"
#include "kernels/RecursiveFilter.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
Mapping
UnroundedMappingOf(const ResampleJob & job)
{
  return Mapping(job.output.IndexToPhysical()).Then(job.transform).Then(Mapping(job.input.IndexToPhysical().Inverse()));
}

bool
HitsSamples(const Mapping & indexMapping, unsigned int inputAxis)
{
  const Vector & row = indexMapping.GetFirst().matrix[inputAxis];
  const auto     whole = [](double x) { return x == std::round(x); };
  return indexMapping.IsAffine() && whole(indexMapping.GetFirst().offset[inputAxis]) &&
         std::all_of(row.begin(), row.end(), whole);
}

Course
CourseOf(const ResampleJob & job, unsigned int outputAxis, double quantile)
{
  const Mapping mapping = UnroundedMappingOf(job);
  const Box &   box = job.output.box;
  Box           probes;
  for (unsigned int axis = 0; axis < MaximumDimension && !mapping.IsAffine(); ++axis)
  {
    probes.size[axis] = std::min<std::int64_t>(box.size[axis], 7);
  }
  std::vector<double> stretches;
  Vector              travel{};
  ForEachIndex(probes, [&](const Index & probe) {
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
      ends.Set(end, mapping.GetFirst()(index));
    }
    mapping.ApplyRest(ends);

    double square = 0;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const double step = 2 * (ends.coordinate[axis][1] - ends.coordinate[axis][0]);
      if (job.input.box.size[axis] > 1 && std::isfinite(step * step))
      {
        travel[axis] += std::abs(step);
        square += PicksNearestSample(job.model.kernels[axis]) ? 0 : step * step;
      }
    }
    stretches.push_back(std::sqrt(square));
  });
  std::sort(stretches.begin(), stretches.end());
  return { stretches[static_cast<std::size_t>(static_cast<double>(stretches.size()) * quantile)],
           static_cast<unsigned int>(std::max_element(travel.begin(), travel.end()) - travel.begin()) };
}
} // namespace ginterp::detail
