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

/** Filters one channel whose holes are filled first. */
template <typename TReal>
void
RunPatched(const ResizePasses &               passes,
           const InputBuffer &                samples,
           const std::optional<InputBuffer> & mask,
           const OutputBuffer &               output,
           const ValueRange *                 range,
           const Executor &                   executor)
{
  // Samples near the limit of float, such as markers for missing data, overflow it in the prefilter.
  const Patched<TReal> patched(samples, mask);
  if (!passes.Run(ScalarTypeOf<TReal>(), patched.GetSamples(), output, range, executor) &&
      !passes.Run(ScalarType::Float64, patched.GetSamples(), output, range, executor.Part(0)))
  {
    RefuseOverflow();
  }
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
  if (!job.mapping.exact.IsAffine() || !job.mapping.exact.IsFinite())
  {
    return std::nullopt;
  }
  // Snapping forgets the step of an axis with one output, which is still the width of its pixel.
  const Affine &     affine = job.mapping.exact.GetFirst();
  const std::int64_t rim = job.method == ResizeMethod::Interpolation ? 0 : 1;

  Permutation outputAxes{ 0, 1, 2, 3 };
  do
  {
    double drift = 0;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      for (unsigned int other = 0; other < MaximumDimension; ++other)
      {
        const auto extent = static_cast<double>(job.mapping.output.box.size[other] - 1 + rim);
        drift += other == outputAxes[axis] ? 0 : std::abs(affine.matrix[axis][other]) * extent;
      }
    }
    if (drift <= IndexTolerance / 2)
    {
      return Separable(job, outputAxes);
    }
  } while (std::next_permutation(outputAxes.begin(), outputAxes.end()));
  return std::nullopt;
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
      m_Filters.emplace_back(maps[axis], model.kernels[axis], boundaries[axis], analyses[axis], realType);
      if (job.limitsRinging && shrinks)
      {
        m_Filters.back().LimitRinging();
      }
    }
  };
  makeFilters(CoefficientTypeOf(job.inputType, job.mapping.input.box.size, model));
  if (m_RealType == ScalarType::Float32 &&
      std::any_of(m_Filters.begin(), m_Filters.end(), std::mem_fn(&AxisFilter::NeedsDouble)))
  {
    makeFilters(ScalarType::Float64);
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

Box
Separable::Footprint(const Box & outputBox) const
{
  const Box box = Filtered(Permuted(outputBox));
  return box.Count() > 0 ? SamplesFor(m_Filters, box) : Box{ m_Job.mapping.input.box.start };
}

std::int64_t
Separable::Bytes(const InputBuffer & input, const Box & outputBox) const
{
  const Box box = Filtered(Permuted(outputBox));
  if (box.Count() == 0)
  {
    return 0;
  }
  const std::int64_t holes = BytesToFillHoles(input, m_Job.mayLackSamples, m_RealType);
  return BytesOfStages(m_Filters, box, m_RealType) + (holes > 0 ? holes + box.Count() : 0);
}

void
Separable::Run(const Source & source, const OutputBuffer & output, const Executor & executor) const
{
  PreferHugePages(output);
  OutputBuffer permuted = output;
  permuted.box = Permuted(output.box);
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    permuted.stride[axis] = output.stride[m_OutputAxes[axis]];
  }
  const Box box = Filtered(permuted.box);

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
  const ResizePasses passes(m_Filters, box);
  const Executor     part = executor.Part(1 / static_cast<double>(output.channels));
  for (std::int64_t channel = 0; channel < output.channels; ++channel)
  {
    const InputBuffer  samples = source.samples.Crop(SamplesFor(m_Filters, box)).Channel(channel);
    const OutputBuffer target = permuted.Crop(box).Channel(channel);
    const ValueRange * range = source.ranges.empty() ? nullptr : &source.ranges[channel];

    // Most images are clean, and the passes notice those that are not, so nobody pays for a search beforehand.
    if (mask || !passes.Run(m_RealType, samples, target, range, part))
    {
      const auto runPatched = m_RealType == ScalarType::Float32 ? RunPatched<float> : RunPatched<double>;
      runPatched(passes, samples, mask, target, range, part.Part(mask ? 1 : 0));
      MarkSpoiled(m_Filters, samples, mask, target, part.Part(0));
    }
  }
  if (mask)
  {
    FillUncovered(m_Job.mapping.snapped, m_Job.GetCoverage(source), output, executor.Part(0));
  }
}
} // namespace ginterp::detail
