#include "engine/resize/Separable.h"

#include "engine/image/Convert.h"
#include "engine/prefilter/Holes.h"
#include "engine/prefilter/Prefilter.h"
#include "engine/resize/Spoiled.h"
#include "engine/resize/Passes.h"
#include "engine/walk/Traversal.h"
#include "engine/prefilter/Coefficients.h"
#include "engine/image/Copy.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
namespace
{
bool
IsProjected(const AxisMap & map, bool hitsSamples, const Kernel & kernel, ResizeMethod method)
{
  // On a grid this much finer, a projection differs from interpolation by its own round-off.
  constexpr double smallestStep = 1e-4;
  const double     step = std::abs(map.step);
  const bool       unchanged = hitsSamples && std::abs(step - 1) < IndexTolerance;
  const bool projects = method == ResizeMethod::Automatic ? step > ShrinkingStep : step > smallestStep && !unchanged;
  return method != ResizeMethod::Interpolation && projects && map.samples.count > 1 && !PicksNearestSample(kernel);
}

/** The kernel that a projection models the line with. The least-squares fit of boxes to boxes is the mean by area.
 * `linear` is chosen to stay within the samples' range, which its own projection would leave. */
Kernel
ProjectedKernelOf(const Kernel & kernel, ResizeMethod method)
{
  const bool byArea =
    method == ResizeMethod::Area || (method == ResizeMethod::Automatic && kernel == Kernel::FromName("linear"));
  return byArea ? Kernel::FromName("bspline0") : kernel;
}

/** The function that a projection samples with. */
Kernel
AnalysisOf(const Kernel & kernel, ResizeMethod method)
{
  return method != ResizeMethod::Oblique ? kernel : Kernel::FromName(kernel.GetSupport() > 2 ? "linear" : "bspline0");
}

/** A projection keeps the total only if the line is symmetric about the edge of its extent, not about its last sample.
 * The rule stays as it was given for an exact fit that was asked for by name, and where the output shows the
 * extension. */
Boundary
ProjectedBoundaryOf(const Job & job, const AxisMap & map)
{
  const bool keepsTotal =
    job.method == ResizeMethod::Automatic || job.method == ResizeMethod::Area || job.limitsRinging;
  const bool showsExtension = job.reading.extend && map.Inside().count < map.outputs.count;
  return job.reading.model.boundary == Boundary::Mirror && keepsTotal && !showsExtension ? Boundary::Reflect
                                                                                         : job.reading.model.boundary;
}
} // namespace

std::optional<Separable>
Separable::For(const Job & job)
{
  const auto outputAxes = job.mapping.AlignedAxes(job.method != ResizeMethod::Interpolation);
  return outputAxes ? std::optional(Separable(job, *outputAxes)) : std::nullopt;
}

Separable::Separable(const Job & job, const Permutation & outputAxes)
  : m_Job(job)
  , m_OutputAxes(outputAxes)
{
  const Affine & affine = job.mapping.exact.GetFirst();
  const Affine & snapped = job.mapping.snapped.GetFirst();
  Vector         firstOutput{};
  std::copy(job.mapping.output.box.start.begin(), job.mapping.output.box.start.end(), firstOutput.begin());
  const Vector origin = snapped(firstOutput);

  std::array<AxisMap, MaximumDimension>               maps;
  std::array<std::optional<Kernel>, MaximumDimension> analyses;
  std::array<Boundary, MaximumDimension>              boundaries{};
  Model                                               model = job.reading.model;
  bool                                                shrinks = false;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    AxisMap & map = maps[axis];
    map.samples = SpanOf(job.mapping.input.box, axis);
    map.outputs = SpanOf(job.mapping.output.box, outputAxes[axis]);
    map.origin = origin[axis] - static_cast<double>(map.samples.first);
    map.step = (map.outputs.count > 1 ? snapped : affine).matrix[axis][outputAxes[axis]];
    map.rules = job.reading.extend ? Rules::Own : job.reading.rules;
    map.tieTolerance = model.tieTolerance;
    boundaries[axis] = model.boundary;
    if (IsProjected(map, job.mapping.HitsSamples(axis), model.kernels[axis], job.method))
    {
      model.kernels[axis] = ProjectedKernelOf(model.kernels[axis], job.method);
      analyses[axis] = AnalysisOf(model.kernels[axis], job.method);
      boundaries[axis] = ProjectedBoundaryOf(job, map);
      shrinks = shrinks || std::abs(map.step) > ShrinkingStep;
    }
    else if (map.samples.count == 1 || job.mapping.HitsSamples(axis))
    {
      model.kernels[axis] = Kernel::FromName("nearest");
    }
  }
  const auto makeFilters = [&](ScalarType realType) {
    m_RealType = realType;
    m_Filters.clear();
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      m_Filters.emplace_back(
        maps[axis], model.kernels[axis], boundaries[axis], analyses[axis], realType, model.invisibleEffect);
    }
  };
  makeFilters(CoefficientTypeOf(job.inputType, job.mapping.input.box.size, model));
  if (m_RealType == ScalarType::Float32 &&
      std::any_of(m_Filters.begin(), m_Filters.end(), std::mem_fn(&AxisFilter::NeedsDouble)))
  {
    makeFilters(ScalarType::Float64);
  }
  if (job.limitsRinging && shrinks)
  {
    m_Limiter = RingingLimiter::For(m_Filters, Filtered(Permuted(job.mapping.output.box)));
  }
}

bool
Separable::Projects() const
{
  return std::any_of(m_Filters.begin(), m_Filters.end(), std::mem_fn(&AxisFilter::Projects));
}

Box
Separable::Permuted(const Box & outputBox) const
{
  Box box;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    SetSpan(box, axis, SpanOf(outputBox, m_OutputAxes[axis]));
  }
  return box;
}

OutputBuffer
Separable::Permuted(const OutputBuffer & output) const
{
  OutputBuffer permuted = output;
  permuted.box = Permuted(output.box);
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    permuted.stride[axis] = output.stride[m_OutputAxes[axis]];
  }
  return permuted;
}

AxisSet
Separable::GetMixedAxes() const
{
  AxisSet axes{};
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    axes[m_OutputAxes[axis]] = !m_Filters[axis].PicksSamples();
  }
  return axes;
}

Box
Separable::SamplesUnder(const Box & outputBox) const
{
  const Box box = Filtered(Permuted(outputBox));
  return box.Count() > 0 ? SamplesUnderPixels(m_Filters, box) : Box{ m_Job.mapping.input.box.start };
}

void
Separable::FindRanges(const SampleRanges & samples, const OutputBuffer & ranges, const Executor & executor) const
{
  const OutputBuffer permuted = Permuted(ranges);
  if (const Box box = Filtered(permuted.box); box.Count() > 0)
  {
    FindRangesUnderPixels(m_Filters, samples, permuted.Crop(box), executor);
  }
}

Box
Separable::Inside(Box box) const
{
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const Span         inside = m_Filters[axis].GetMap().Inside();
    const std::int64_t begin = std::max(inside.first, box.start[axis]);
    const std::int64_t end = std::min(inside.first + inside.count, box.start[axis] + box.size[axis]);
    SetSpan(box, axis, { begin, std::max<std::int64_t>(end - begin, 0) });
  }
  return box;
}

Box
Separable::Filtered(const Box & box) const
{
  return m_Job.reading.extend ? box : Inside(box);
}

HoleFilling
Separable::GetHoleFilling() const
{
  Reaches reaches{};
  std::transform(m_Filters.begin(), m_Filters.end(), reaches.begin(), std::mem_fn(&AxisFilter::GetReach));
  return { m_Limiter ? m_Limiter->GetReaches() : reaches, m_Job.reading.model.boundary, m_RealType };
}

Box
Separable::Widened(const Box & box) const
{
  return m_Limiter ? m_Limiter->Widened(box) : box;
}

Box
Separable::SamplesOf(const Box & box, bool withHoles) const
{
  Index margin = m_Limiter ? m_Limiter->GetMargin() : Index{};
  if (withHoles)
  {
    const Index forHoles = GetHoleFilling().margin;
    std::transform(margin.begin(), margin.end(), forHoles.begin(), margin.begin(), std::plus<>());
  }
  return SamplesFor(m_Filters, Widened(box), margin);
}

Box
Separable::Footprint(const Box & outputBox) const
{
  const Box box = Filtered(Permuted(outputBox));
  return box.Count() > 0 ? SamplesOf(box, m_Job.MayHaveHoles()) : Box{ m_Job.mapping.input.box.start };
}

std::int64_t
Separable::Bytes(const InputBuffer & input, const Box & outputBox) const
{
  const Box box = Filtered(Permuted(outputBox));
  if (box.Count() == 0)
  {
    return 0;
  }
  const std::int64_t holes = m_Job.MayHaveHoles() ? BytesToFillHoles(input.box, m_RealType) + box.Count() : 0;
  return holes + (m_Limiter ? m_Limiter->Bytes(box, m_RealType) : BytesOfStages(m_Filters, box, m_RealType));
}

bool
Separable::Filter(const ResizePasses & passes,
                  ScalarType           realType,
                  const InputBuffer &  samples,
                  const Source &       channel,
                  const OutputBuffer & output,
                  const ValueRange *   range,
                  const Executor &     executor) const
{
  return m_Limiter ? m_Limiter->Run(passes, realType, samples, channel, output, range, executor)
                   : passes.Run(realType, samples, output, range, executor);
}

template <typename TReal>
void
Separable::FilterPatched(const ResizePasses & passes,
                         const Source &       channel,
                         const OutputBuffer & output,
                         const ValueRange *   range,
                         const Executor &     executor) const
{
  {
    // Samples near the limit of float, such as markers for missing data, overflow it in the prefilter.
    const Patched<TReal> patched(channel.samples, channel.known, GetHoleFilling());
    if (!Filter(passes, ScalarTypeOf<TReal>(), patched.GetSamples(), channel, output, range, executor) &&
        !Filter(passes, ScalarType::Float64, patched.GetSamples(), channel, output, range, executor.Part(0)))
    {
      RefuseOverflow();
    }
  }
  if (m_Job.reading.model.spoilsSupport)
  {
    MarkSpoiled(
      m_Filters, channel.samples.Crop(SamplesFor(m_Filters, output.box)), channel.known, output, executor.Part(0));
  }
}

void
Separable::Run(const Source & source, const OutputBuffer & output, const Executor & executor) const
{
  PreferHugePages(output);
  const OutputBuffer permuted = Permuted(output);
  const Box          box = Filtered(permuted.box);

  for (std::int64_t channel = 0; channel < output.channels; ++channel)
  {
    FillAround(box, ChannelValue(m_Job.reading.fill, channel), permuted.Channel(channel));
  }
  if (box.Count() == 0)
  {
    executor.Run(1, [](std::int64_t) {}); // reports the progress
    return;
  }

  const auto &       mask = source.known;
  const ResizePasses passes(m_Filters, Widened(box));
  const Box          footprint = SamplesOf(box, m_Job.MayHaveHoles());
  const Executor     part = executor.Part(1 / static_cast<double>(output.channels));
  for (std::int64_t channel = 0; channel < output.channels; ++channel)
  {
    const InputBuffer  samples = source.samples.Crop(footprint).Channel(channel);
    const OutputBuffer target = permuted.Crop(box).Channel(channel);
    const ValueRange * range = source.ranges.empty() ? nullptr : &source.ranges[channel];

    // Most images are clean, and the passes notice those that are not, so nobody pays for a search beforehand.
    // Only a recursion notices, though, and any other filter lets a NaN spoil its support.
    const bool hasHoles = mask || (!m_Job.reading.model.spoilsSupport && !IsFinite(samples));
    if (hasHoles || !Filter(passes, m_RealType, samples, { samples }, target, range, part))
    {
      const auto filterPatched =
        m_RealType == ScalarType::Float32 ? &Separable::FilterPatched<float> : &Separable::FilterPatched<double>;
      (this->*filterPatched)(passes, { samples, mask }, target, range, part.Part(hasHoles ? 1 : 0));
    }
  }
  if (mask)
  {
    FillUncovered(m_Job.mapping.snapped, m_Job.GetCoverage(source), output, executor.Part(0));
  }
}
} // namespace ginterp::detail
