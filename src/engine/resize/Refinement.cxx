#include "engine/resize/Refinement.h"

#include "engine/labels/Pick.h"
#include "engine/resize/Excess.h"
#include "engine/warp/Traversal.h"
#include "ginterp/detail/Coefficients.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
namespace
{
/** The part of the output, in its continuous indices, that may get a value from the input. */
Bounds
UsefulPart(const ResampleJob & job, const Mapping & mapping)
{
  Bounds part = BoundsOfCorners({}, job.output.box, 0.5);
  if (!job.extend && mapping.IsAffine() && mapping.GetFirst().IsInvertible())
  {
    const Bounds input = BoundsOfCorners(mapping.GetFirst().Inverse(), job.input.box, 0.5);
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      part.low[axis] = std::max(part.low[axis], input.low[axis]);
      part.high[axis] = std::min(part.high[axis], input.high[axis]);
    }
  }
  return part;
}

/** The fine grid, placed in the output's indices. Nothing, if it is no finer than the output. */
std::optional<Grid>
FineGridOf(const ResampleJob & job, const Bounds & part, Vector stretch)
{
  // A map that folds the input many times into the output must not cost without bound.
  const double mostPixels = 8 * static_cast<double>(std::max(job.input.box.Count(), job.output.box.Count())) + 1e6;
  for (;;)
  {
    Grid   grid{ job.output.box };
    double pixels = 1;
    bool   finer = false;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const double extent = part.high[axis] - part.low[axis];
      if (stretch[axis] > ShrinkingStep && extent > 0)
      {
        const double count = std::min(std::ceil(extent * stretch[axis]), 2 * mostPixels);
        SetSpan(grid.box, axis, { 0, static_cast<std::int64_t>(count) });
        grid.spacing[axis] = extent / count;
        grid.origin[axis] = part.low[axis] + grid.spacing[axis] / 2;
        finer = true;
      }
      pixels *= static_cast<double>(grid.box.size[axis]);
      stretch[axis] *= 0.9;
    }
    if (!finer || pixels <= mostPixels)
    {
      return finer ? std::optional(grid) : std::nullopt;
    }
  }
}

/** `part` of the output, with the pixels around it that SpreadExcess reads. */
Box
Widened(const Refinement & refinement, Box part)
{
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const std::int64_t reach = refinement.spreads[axis] ? ExcessReach : 0;
    const Span         all = SpanOf(refinement.box, axis);
    const std::int64_t first = std::max(part.start[axis] - reach, all.first);
    SetSpan(part, axis, { first, std::min(part.start[axis] + part.size[axis] + reach, all.first + all.count) - first });
  }
  return part;
}

bool
Spreads(const Refinement & refinement)
{
  return refinement.spreads != decltype(refinement.spreads){};
}
} // namespace

std::optional<Refinement>
Refinement::For(const ResampleJob & job, ScalarType inputType)
{
  const Mapping toInput = Mapping(job.output.IndexToPhysical()).Then(job.transform);
  const Mapping mapping = UnroundedMappingOf(job);

  ResampleJob                        shrinking;
  Vector                             stretch{};
  std::array<bool, MaximumDimension> spreads{};
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const Course course = CourseOf(job, axis);
    shrinking.model.kernels[axis] = job.model.kernels[course.inputAxis];
    stretch[axis] = PicksNearestSample(shrinking.model.kernels[axis]) ? 0 : std::min(course.stretch, 1e9);
    spreads[axis] = job.limitsRinging && stretch[axis] > 0 &&
                    (stretch[axis] > ShrinkingStep || !HitsSamples(IndexMappingOf(job), course.inputAxis));
  }
  const std::optional<Grid> fine = FineGridOf(job, UsefulPart(job, mapping), stretch);
  if (!fine)
  {
    return std::nullopt;
  }

  ResampleJob sampling;
  sampling.input = job.input;
  sampling.output = *fine;
  sampling.transform = toInput;
  sampling.model = job.model;
  sampling.extend = true;
  sampling.fill = { std::nan("") }; // where the transform gives no point

  shrinking.input = *fine;
  shrinking.output.box = job.output.box;
  shrinking.model.boundary = Boundary::Reflect;
  shrinking.extend = true;
  shrinking.method = job.method;
  shrinking.limitsRinging = job.limitsRinging;

  const ScalarType type = CoefficientTypeOf(inputType, job.input.box.size, job.model);
  // NOLINTNEXTLINE(bugprone-unchecked-optional-access): the two grids share their axes.
  return Refinement{ sampling, type, Separable::For(shrinking, type).value(), job.output.box, spreads };
}

Box
Refinement::FineFootprint(const Box & outputBox) const
{
  return shrinking.Footprint(Widened(*this, outputBox));
}

std::int64_t
Refinement::Bytes(const Box & outputBox, std::int64_t channels) const
{
  const Box          wide = Widened(*this, outputBox);
  const auto         fine = InputBuffer::Dense(nullptr, type, FineFootprint(outputBox));
  const std::int64_t spreading = Spreads(*this) ? (1 + ExcessCopies) * wide.Count() : 0;
  return (fine.box.Count() * channels + spreading) * SizeOf(type) + shrinking.Bytes(fine, wide);
}

void
Refinement::Shrink(const InputBuffer &             fine,
                   const std::vector<ValueRange> & ranges,
                   const OutputBuffer &            output,
                   const Executor &                executor) const
{
  if (ranges.empty() || !Spreads(*this))
  {
    shrinking.Run(fine, ranges, output, executor);
    return;
  }
  const Pixels   wide(type, Widened(*this, output.box));
  const Executor half = executor.Part(0.5 / static_cast<double>(fine.channels));
  ResampleJob    copy;
  copy.input.box = copy.output.box = box;
  for (std::int64_t channel = 0; channel < fine.channels; ++channel)
  {
    shrinking.Run(fine.Channel(channel), {}, wide.GetBuffer(), half);
    SpreadExcess(wide.GetBuffer(), ranges[channel], IsInteger(output.type) ? 0.5 : 0, spreads, half);
    Pick(copy, {}, wide.GetBuffer().ReadOnly(), output.Channel(channel), half);
  }
}
} // namespace ginterp::detail
