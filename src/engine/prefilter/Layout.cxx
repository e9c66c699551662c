#include "engine/prefilter/Layout.h"

#include "base/Assert.h"
#include "engine/geometry/Coordinates.h"
#include "kernels/RecursiveFilter.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
namespace
{
/** The samplers load whole vectors, of taps or of points, which may run past the last row. */
constexpr std::int64_t Overrun = std::max(TapCapacity, PointBatch::Capacity);

template <typename TReal>
void
Tabulate(const Kernel & kernel, CoefficientAxis<TReal> & axis)
{
  axis.taps = kernel.GetSupport();
  axis.degree = kernel.GetDegree();
  axis.regularity = PicksNearestSample(kernel) ? 2 : kernel.GetRegularity();
  for (int order = 0; order <= 2; ++order)
  {
    for (int tap = 0; tap < axis.taps; ++tap)
    {
      const std::vector<double> & piece = kernel.GetPieces()[axis.taps - 1 - tap];
      for (int power = order; power <= axis.degree; ++power)
      {
        const int factor = (order > 0 ? power : 1) * (order > 1 ? power - 1 : 1);
        axis.polynomial[order][power - order][tap] = static_cast<TReal>(factor * piece[power]);
      }
    }
    for (int tap = 0; tap <= axis.taps; ++tap)
    {
      axis.atJump[order][tap] = static_cast<TReal>(kernel.Evaluate(axis.taps / 2.0 - tap, order));
    }
  }
}
} // namespace

AxisOrder
SamplingOrderOf(const Box & box, const Model & model)
{
  const auto rank = [&](unsigned int axis) { return std::pair(!Interpolates(model, box, axis), box.size[axis] == 1); };
  AxisOrder  order{ 0, 1, 2, 3 };
  std::stable_sort(order.begin(), order.end(), [&](auto a, auto b) { return rank(a) < rank(b); });
  return order;
}

Layout::Layout(const Box & imageBox, const Model & imageModel, ScalarType type, const AxisOrder & order)
  : imageAxis(order)
  , samplingOrder(SamplingOrderOf(imageBox, imageModel))
  , model(imageModel)
{
  const Kernel nearest = Kernel::FromName("nearest");
  for (unsigned int a = 0; a < MaximumDimension; ++a)
  {
    const unsigned int axis = imageAxis[a];
    const bool         interpolates = Interpolates(imageModel, imageBox, axis);
    SetSpan(box, a, SpanOf(imageBox, axis));
    model.kernels[a] = interpolates ? imageModel.kernels[axis] : nearest;
    model.averagedAxes[a] = imageModel.averagedAxes[axis];
    model.slices.axis = imageModel.slices.axis == axis ? a : model.slices.axis;
    margin[a] = interpolates ? model.kernels[a].GetSupport() / 2 + 1 : 0;
    stride[a] = channelStride;
    origin += margin[a] * stride[a];
    channelStride *= box.size[a] + 2 * margin[a];

    // Rows start on cache lines, which speeds up the prefilter, if that wastes little.
    const std::int64_t     line = static_cast<std::int64_t>(CacheLine) / SizeOf(type);
    constexpr std::int64_t fewestLines = 10;
    if (a == 0 && channelStride >= fewestLines * line)
    {
      channelStride = RoundUp(channelStride, line);
    }
  }
}

std::int64_t
Layout::Bytes(ScalarType type, std::int64_t channels) const
{
  return (channelStride * channels + Overrun) * SizeOf(type);
}

template <typename TReal>
std::shared_ptr<CoefficientArray<TReal>>
Layout::Allocate(std::int64_t channels) const
{
  auto array = std::make_shared<CoefficientArray<TReal>>();
  array->hasOneKernel = true;
  array->boundary = model.boundary;
  array->tieTolerance = model.tieTolerance;
  array->channelStride = channelStride;
  const auto storageAxisOf = [&](unsigned int a) {
    return std::find(imageAxis.begin(), imageAxis.end(), samplingOrder[a]) - imageAxis.begin();
  };
  for (unsigned int a = 0; a < MaximumDimension; ++a)
  {
    const auto               stored = storageAxisOf(a);
    const Kernel &           kernel = model.kernels[stored];
    CoefficientAxis<TReal> & axis = array->axes[a];
    axis.imageAxis = samplingOrder[a];
    axis.size = box.size[stored];
    axis.stride = stride[stored];
    axis.start = static_cast<double>(box.start[stored]);
    axis.margin = margin[stored];
    axis.low = margin[stored] > 0 ? -1 : 0;
    axis.high = static_cast<double>(axis.size - 1) - axis.low;
    Tabulate(kernel, axis);
    axis.toCell = axis.IsInterpolated() ? axis.taps / 2.0 : model.NearestRounding();
    for (int order = 0; order <= 2; ++order)
    {
      axis.toCellPastJumps[order] = axis.toCell + (axis.regularity < order ? model.tieTolerance : 0);
    }
    array->interpolatedCount += int{ a == 0 || axis.IsInterpolated() };
    array->axisCount += int{ a == 0 || axis.size > 1 };
    array->hasOneKernel = array->hasOneKernel && (!axis.IsInterpolated() || kernel == model.kernels[storageAxisOf(0)]);

    // At the extreme positions, the first and the last tap lie within the margins.
    GINTERP_ASSERT(std::floor(axis.low + axis.taps / 2.0) - axis.taps + 1 >= static_cast<double>(-margin[stored]));
    GINTERP_ASSERT(std::floor(axis.high + axis.taps / 2.0) < static_cast<double>(axis.size + margin[stored]));
  }

  array->storage = AllocateAligned<TReal>(channelStride * channels + Overrun);
  std::fill_n(array->storage.get() + channelStride * channels, Overrun, TReal{});
  array->origin = array->storage.get() + origin;
  return array;
}

template std::shared_ptr<CoefficientArray<float>>  Layout::Allocate(std::int64_t) const;
template std::shared_ptr<CoefficientArray<double>> Layout::Allocate(std::int64_t) const;
} // namespace ginterp::detail
