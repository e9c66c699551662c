#include "engine/sample/routines/BesideHoles.h"

#include "engine/geometry/Folding.h"
#include "engine/image/Rows.h"
#include "engine/prefilter/CoefficientArray.h"
#include "kernels/Taps.h"

#include <cmath>

namespace ginterp::detail
{
namespace
{
template <typename TReal>
double
SumWeightedTaps(const Coefficients & coefficients, const double * index, std::int64_t channel)
{
  const CoefficientArray<TReal> &          array = ArrayOf<TReal>(coefficients);
  const Model &                            model = coefficients.GetModel();
  std::array<KernelTaps, MaximumDimension> taps;
  Box                                      support;
  for (int a = 0; a < static_cast<int>(MaximumDimension); ++a)
  {
    const CoefficientAxis<TReal> & axis = array.axes[a];
    const double                   local = axis.size > 1 ? index[axis.imageAxis] - axis.start : 0;
    const double x = std::clamp(FoldCoordinate(local, axis.size, array.boundary).position, axis.low, axis.high);
    if (axis.IsInterpolated())
    {
      taps[a] = TapsAt(model.kernels[axis.imageAxis], SnappedToHalves(x, model.tieTolerance));
    }
    else
    {
      taps[a] = { static_cast<std::int64_t>(x + axis.toCell), 1, { 1 } };
    }
    support.size[a] = taps[a].count;
  }

  double sum = 0;
  ForEachIndex(support, [&](const Index & tap) {
    double       weight = 1;
    std::int64_t offset = channel * array.channelStride;
    for (unsigned int a = 0; a < MaximumDimension; ++a)
    {
      weight *= taps[a].weights[tap[a]];
      offset += (taps[a].first + tap[a]) * array.axes[a].stride;
    }
    if (weight != 0)
    {
      sum += weight * array.origin[offset];
    }
  });
  return sum;
}
} // namespace

double
RescueBesideHoles(double value, const Coefficients & coefficients, const double * index, std::int64_t channel)
{
  const double tolerance = coefficients.GetModel().tieTolerance;
  if (std::isfinite(value) || tolerance == 0)
  {
    return value;
  }
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (!Interpolates(coefficients.GetModel(), coefficients.GetBox(), axis))
    {
      continue;
    }
    const Span   samples = SpanOf(coefficients.GetBox(), axis);
    const double local = index[axis] - static_cast<double>(samples.first);
    if (IsOnHalf(FoldCoordinate(local, samples.count, coefficients.GetModel().boundary).position, tolerance))
    {
      const auto sum = coefficients.GetType() == ScalarType::Float32 ? SumWeightedTaps<float> : SumWeightedTaps<double>;
      return sum(coefficients, index, channel);
    }
  }
  return value;
}
} // namespace ginterp::detail
