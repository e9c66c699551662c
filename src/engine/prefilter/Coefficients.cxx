#include "engine/prefilter/Coefficients.h"

#include "base/Assert.h"
#include "engine/prefilter/CoefficientArray.h"
#include "engine/prefilter/Prefilter.h"
#include "kernels/RecursiveFilter.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <functional>

namespace ginterp::detail
{
namespace
{
/** Where the coefficients of an image lie in memory. Every array is by storage axis. */
struct Layout
{
  Layout(const Box & box, const Model & imageModel, ScalarType type)
  {
    // The axes are stored in this order.
    enum Role : std::uint8_t
    {
      Interpolated,
      Picked,
      Single
    };
    const auto role = [&](unsigned int axis) {
      if (box.size[axis] == 1)
      {
        return Single;
      }
      return PicksNearestSample(imageModel.kernels[axis]) ? Picked : Interpolated;
    };
    std::stable_sort(imageAxis.begin(), imageAxis.end(), [&](auto a, auto b) { return role(a) < role(b); });

    const Kernel nearest = Kernel::FromName("nearest");
    model.boundary = imageModel.boundary;
    model.prefiltered = imageModel.prefiltered;
    model.truncatesStart = imageModel.truncatesStart;
    model.spoilsSupport = imageModel.spoilsSupport;
    model.averagedDepth = imageModel.averagedDepth;
    for (unsigned int a = 0; a < MaximumDimension; ++a)
    {
      const unsigned int axis = imageAxis[a];
      interpolatedCount += int{ a == 0 || role(axis) == Interpolated };
      axisCount += int{ a == 0 || role(axis) != Single };
      model.kernels[a] = role(axis) == Interpolated ? imageModel.kernels[axis] : nearest;
      model.averagedAxes[a] = imageModel.averagedAxes[axis];
      margin[a] = role(axis) == Interpolated ? model.kernels[a].GetSupport() / 2 + 1 : 0;
      stride[a] = channelStride;
      origin += margin[a] * stride[a];
      channelStride *= box.size[axis] + 2 * margin[a];

      // Rows start on cache lines, which speeds up the prefilter, if that wastes little.
      const std::int64_t     line = static_cast<std::int64_t>(CacheLine) / SizeOf(type);
      constexpr std::int64_t fewestLines = 10;
      if (a == 0 && channelStride >= fewestLines * line)
      {
        channelStride = RoundUp(channelStride, line);
      }
    }
  }

  template <typename TVoid>
  BasicBuffer<TVoid>
  InStorageOrder(const BasicBuffer<TVoid> & buffer) const
  {
    BasicBuffer<TVoid> result = buffer;
    for (unsigned int a = 0; a < MaximumDimension; ++a)
    {
      result.box.start[a] = buffer.box.start[imageAxis[a]];
      result.box.size[a] = buffer.box.size[imageAxis[a]];
      result.stride[a] = buffer.stride[imageAxis[a]];
    }
    return result;
  }

  std::array<unsigned int, MaximumDimension> imageAxis{ 0, 1, 2, 3 };
  Model                                      model;
  int                                        interpolatedCount{};
  int                                        axisCount{};
  Index                                      margin{};
  Index                                      stride{};
  std::int64_t                               origin{};
  std::int64_t                               channelStride{ 1 };
};

/** How far along an axis the prefilter carries a sample. */
int
HorizonOf(const Model & model, unsigned int axis, ScalarType coefficientType)
{
  return model.NeedsPrefilter(axis) ? PrefilterOf(model.kernels[axis]).Horizon(HorizonTolerance(coefficientType)) : 0;
}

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

AxisSet
InterpolatedAxes(const Model & model)
{
  AxisSet axes{};
  std::transform(model.kernels.begin(), model.kernels.end(), axes.begin(), std::not_fn(&PicksNearestSample));
  return axes;
}

bool
Interpolates(const Model & model, const Box & box, unsigned int axis)
{
  return box.size[axis] > 1 && !PicksNearestSample(model.kernels[axis]);
}

bool
PicksNearestSamples(const Model & model, const Box & box)
{
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (Interpolates(model, box, axis))
    {
      return false;
    }
  }
  return true;
}

ScalarType
CoefficientTypeOf(ScalarType sampleType, const Index & size, const Model & model)
{
  // On white noise, float loses about 2e-8 of the range for each unit of the prefilter's noise gain.
  constexpr double largestFloatGain = 400;
  double           gain = 1;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (const Kernel & kernel = model.kernels[axis]; size[axis] > 1 && model.NeedsPrefilter(axis))
    {
      double scale = 0; // 1 for the named kernels
      for (int k = -kernel.GetSupport() / 2; k <= kernel.GetSupport() / 2; ++k)
      {
        scale += std::abs(kernel.Evaluate(k));
      }
      gain *= scale * PrefilterOf(kernel).NoiseGain();
    }
  }
  const bool fitsFloat = sampleType == ScalarType::Float32 || SizeOf(sampleType) <= 2;
  return fitsFloat && !model.doublePrecision && gain <= largestFloatGain ? ScalarType::Float32 : ScalarType::Float64;
}

HoleFilling
HoleFillingOf(const Model & model, const Index & size, ScalarType coefficientType)
{
  Reaches reaches{};
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (size[axis] > 1 && (!PicksNearestSample(model.kernels[axis]) || model.averagedAxes[axis]))
    {
      reaches[axis] = { (model.kernels[axis].GetSupport() + 1) / 2, HorizonOf(model, axis, coefficientType) };
    }
  }
  HoleFilling filling(reaches, model.boundary, coefficientType);
  filling.depth += model.averagedDepth;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    filling.margin[axis] += filling.axes[axis] ? model.averagedDepth : 0;
  }
  return filling;
}

Index
ReachOf(const Model & model, const Index & size, ScalarType coefficientType, bool withHoles)
{
  Index reach = withHoles ? HoleFillingOf(model, size, coefficientType).margin : Index{};
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    reach[axis] += model.kernels[axis].GetSupport() / 2 + 1 + HorizonOf(model, axis, coefficientType);
  }
  return reach;
}

Coefficients::Coefficients(const InputBuffer &                samples,
                           const Model &                      model,
                           const Executor &                   executor,
                           const std::optional<InputBuffer> & mask)
  : m_Model(model)
  , m_Box(samples.box)
{
  // Samples near the limit of float, such as markers for missing data, overflow it in the prefilter.
  const bool tryFloat = CoefficientTypeOf(samples.type, m_Box.size, m_Model) == ScalarType::Float32;
  if (!(tryFloat && Compute<float>(samples, executor, mask)) &&
      !Compute<double>(samples, executor.Part(tryFloat ? 0 : 1), mask))
  {
    RefuseOverflow();
  }
}

std::int64_t
Coefficients::BytesFor(const InputBuffer & samples, const Model & model)
{
  const ScalarType type = CoefficientTypeOf(samples.type, samples.box.size, model);
  return (Layout(samples.box, model, type).channelStride * samples.channels + TapCapacity) * SizeOf(type);
}

template <typename TReal>
bool
Coefficients::Compute(const InputBuffer & samples, const Executor & executor, const std::optional<InputBuffer> & mask)
{
  m_Type = ScalarTypeOf<TReal>();
  const Layout      layout(m_Box, m_Model, m_Type);
  const InputBuffer ordered = layout.InStorageOrder(samples);

  const auto array = std::make_shared<CoefficientArray<TReal>>();
  array->interpolatedCount = layout.interpolatedCount;
  array->axisCount = layout.axisCount;
  const auto & kernels = layout.model.kernels;
  array->hasOneKernel = std::equal(kernels.begin() + 1, kernels.begin() + layout.interpolatedCount, kernels.begin());
  array->boundary = m_Model.boundary;
  array->tieTolerance = m_Model.tieTolerance;
  array->channelStride = layout.channelStride;
  for (unsigned int a = 0; a < MaximumDimension; ++a)
  {
    CoefficientAxis<TReal> & axis = array->axes[a];
    axis.imageAxis = layout.imageAxis[a];
    axis.size = ordered.box.size[a];
    axis.stride = layout.stride[a];
    axis.start = static_cast<double>(ordered.box.start[a]);
    axis.low = layout.margin[a] > 0 ? -1 : 0;
    axis.high = static_cast<double>(axis.size - 1) - axis.low;
    Tabulate(layout.model.kernels[a], axis);
    axis.toCell = axis.IsInterpolated() ? axis.taps / 2.0 : m_Model.NearestRounding();
    for (int order = 0; order <= 2; ++order)
    {
      axis.toCellPastJumps[order] = axis.toCell + (axis.regularity < order ? m_Model.tieTolerance : 0);
    }


    // At the extreme positions, the first and the last tap lie within the margins.
    GINTERP_ASSERT(std::floor(axis.low + axis.taps / 2.0) - axis.taps + 1 >= static_cast<double>(-layout.margin[a]));
    GINTERP_ASSERT(std::floor(axis.high + axis.taps / 2.0) < static_cast<double>(axis.size + layout.margin[a]));
  }

  // The samplers load whole vectors of taps, which may run past the last row.
  const std::int64_t count = layout.channelStride * samples.channels;
  array->storage = AllocateAligned<TReal>(count + TapCapacity);
  std::fill_n(array->storage.get() + count, TapCapacity, TReal{});
  TReal * origin = array->storage.get() + layout.origin;
  array->origin = origin;

  const OutputBuffer target{ origin, m_Type, ordered.box, layout.stride, samples.channels, layout.channelStride };
  const auto         orderedMask = mask ? std::optional(layout.InStorageOrder(*mask)) : std::nullopt;
  const Prefiltered  outcome = Prefilter(ordered, orderedMask, layout.model, target, layout.margin, executor);
  if (outcome == Prefiltered::Overflowed)
  {
    return false;
  }
  m_MetNotFinite = outcome != Prefiltered::Finite;
  m_Array = array;
  return true;
}
} // namespace ginterp::detail
