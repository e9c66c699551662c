#include "engine/prefilter/Coefficients.h"

#include "engine/prefilter/Layout.h"
#include "engine/prefilter/Prefilter.h"
#include "kernels/RecursiveFilter.h"
#include "numerics/KnotSpline.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace ginterp::detail
{
namespace
{
/** How far along an axis the prefilter carries a sample. */
int
HorizonOf(const Model & model, unsigned int axis, ScalarType coefficientType)
{
  const double tolerance = std::max(HorizonTolerance(coefficientType), model.invisibleEffect);
  if (model.slices.RunsAlong(axis))
  {
    return model.slices.spline->Horizon(tolerance);
  }
  return model.NeedsPrefilter(axis) ? PrefilterOf(model.kernels[axis]).Horizon(tolerance) : 0;
}

/** How many samples along an axis may have weight. Near the outer slices, all of a spline's lie on one side. */
int
SupportOf(const Model & model, unsigned int axis)
{
  return model.slices.RunsAlong(axis) ? 2 * model.slices.spline->GetTaps() : model.kernels[axis].GetSupport();
}

/** The samplers read one slice at a time, and a SliceSampler adds those up. */
Model
WithinSlices(Model model)
{
  if (model.slices.spline)
  {
    model.kernels[model.slices.axis] = Kernel::FromName("nearest");
  }
  return model;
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

double
NoiseGainOf(const Index & size, const Model & model)
{
  double gain = 1;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (model.slices.RunsAlong(axis))
    {
      gain *= model.slices.spline->GetGain();
    }
    else if (const Kernel & kernel = model.kernels[axis]; size[axis] > 1 && model.NeedsPrefilter(axis))
    {
      double scale = 0; // 1 for the named kernels
      for (int k = -kernel.GetSupport() / 2; k <= kernel.GetSupport() / 2; ++k)
      {
        scale += std::abs(kernel.Evaluate(k));
      }
      gain *= scale * PrefilterOf(kernel).NoiseGain();
    }
  }
  return gain;
}

ScalarType
CoefficientTypeOf(ScalarType sampleType, const Index & size, const Model & model)
{
  // Up to this gain, the round-off of float stays below 1e-5 of the range, and parts pieces by less than 1e-6.
  constexpr double largestFloatGain = 260;
  const double     gain = NoiseGainOf(size, model);
  const bool       fitsFloat = sampleType == ScalarType::Float32 || SizeOf(sampleType) <= 2;
  return fitsFloat && !model.doublePrecision && gain <= largestFloatGain ? ScalarType::Float32 : ScalarType::Float64;
}

HoleFilling
HoleFillingOf(const Model & model, const Index & size, ScalarType coefficientType)
{
  Reaches reaches{};
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (size[axis] > 1 &&
        (!PicksNearestSample(model.kernels[axis]) || model.averagedAxes[axis] || model.slices.RunsAlong(axis)))
    {
      reaches[axis] = { (SupportOf(model, axis) + 1) / 2, HorizonOf(model, axis, coefficientType) };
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
    reach[axis] += SupportOf(model, axis) / 2 + 1 + HorizonOf(model, axis, coefficientType);
  }
  return reach;
}

Coefficients::Coefficients(const InputBuffer &                samples,
                           const Model &                      model,
                           const Executor &                   executor,
                           const std::optional<InputBuffer> & mask)
  : m_Model(WithinSlices(model))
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

Coefficients::Coefficients(const Box & box, const Model & model, ScalarType type, std::shared_ptr<const void> array)
  : m_Model(model)
  , m_Box(box)
  , m_Type(type)
  , m_Array(std::move(array))
{}

std::int64_t
Coefficients::BytesFor(const InputBuffer & samples, const Model & model)
{
  const ScalarType type = CoefficientTypeOf(samples.type, samples.box.size, model);
  return Layout(samples.box, model, type, SamplingOrderOf(samples.box, model)).Bytes(type, samples.channels);
}

template <typename TReal>
bool
Coefficients::Compute(const InputBuffer & samples, const Executor & executor, const std::optional<InputBuffer> & mask)
{
  m_Type = ScalarTypeOf<TReal>();
  const Layout      layout(m_Box, m_Model, m_Type, SamplingOrderOf(m_Box, m_Model));
  const InputBuffer ordered = layout.InStorageOrder(samples);

  const auto         array = layout.Allocate<TReal>(samples.channels);
  TReal * const      origin = array->storage.get() + layout.origin;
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
