#include "engine/resize/Refinement.h"

#include "engine/resize/ringing/Excess.h"
#include "engine/image/Copy.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
namespace
{
/** The part of the output, in its continuous indices, that may get a value from the input. */
Bounds
UsefulPart(const Job & job, const Mapping & mapping)
{
  Bounds part = BoundsOfCorners({}, job.mapping.output.box, 0.5);
  if (!job.reading.extend && mapping.IsAffine() && mapping.GetFirst().IsInvertible())
  {
    const Bounds input = BoundsOfCorners(mapping.GetFirst().Inverse(), job.mapping.input.box, 0.5);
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
FineGridOf(const Job & job, const Bounds & part, Vector stretch)
{
  // A map that folds the input many times into the output must not cost without bound.
  constexpr double largestGrowth = 8;
  constexpr double alwaysAffordable = 1e6;
  constexpr double coarsening = 0.9; // from one try to the next
  const double     mostPixels =
    largestGrowth * static_cast<double>(std::max(job.mapping.input.box.Count(), job.mapping.output.box.Count())) +
    alwaysAffordable;
  for (;;)
  {
    Grid   grid{ job.mapping.output.box };
    double pixels = 1;
    bool   finer = false;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const double extent = part.high[axis] - part.low[axis];
      if (stretch[axis] > ShrinkingStep && extent > 0)
      {
        const double count =
          std::min(std::max(std::ceil(extent * stretch[axis] * (1 - IndexTolerance)), 1.0), 2 * mostPixels);
        SetSpan(grid.box, axis, { 0, static_cast<std::int64_t>(count) });
        grid.spacing[axis] = extent / count;
        grid.origin[axis] = part.low[axis] + grid.spacing[axis] / 2;
        finer = true;
      }
      pixels *= static_cast<double>(grid.box.size[axis]);
      stretch[axis] *= coarsening;
    }
    if (!finer || pixels <= mostPixels)
    {
      return finer ? std::optional(grid) : std::nullopt;
    }
  }
}

/** The second step looks from a known sample into the holes, so the first must fill them that far, along every axis of
 * the input that the second crosses. */
void
DeepenHoles(Refinement & refinement, const Grid & fine)
{
  Model &         model = refinement.sampling.reading.model;
  const Mapping & toInput = refinement.sampling.mapping.snapped;
  if (!toInput.IsAffine())
  {
    model.averagedAxes.fill(true);
    model.averagedDepth = AnyDepth; // a warp may stretch a step to any length
    return;
  }
  const HoleFilling second = refinement.shrinking.GetHoleFilling();
  auto              steps = static_cast<double>(second.depth);
  double            longestStep = 0;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    steps += refinement.spreads[axis] ? ExcessReach / fine.spacing[axis] : 0;
    if (!second.axes[axis] && !refinement.spreads[axis])
    {
      continue;
    }
    double step = 0;
    for (unsigned int inputAxis = 0; inputAxis < MaximumDimension; ++inputAxis)
    {
      const double crossing = std::abs(refinement.sampling.mapping.exact.GetFirst().matrix[inputAxis][axis]);
      model.averagedAxes[inputAxis] = model.averagedAxes[inputAxis] || crossing > IndexTolerance;
      step += crossing;
    }
    longestStep = std::max(longestStep, step);
  }
  // Rounding to the nearest sample adds a step along each axis.
  const double depth = std::ceil(steps * longestStep) + MaximumDimension;
  model.averagedDepth = static_cast<std::int64_t>(std::min(depth, static_cast<double>(AnyDepth)));
}

bool
Spreads(const Refinement & refinement)
{
  return refinement.spreads != decltype(refinement.spreads){};
}
} // namespace

std::optional<Refinement>
Refinement::For(const Job & job)
{
  Reading ofFineImage;
  ofFineImage.model.boundary = Boundary::Reflect;
  ofFineImage.extend = true;

  Vector  stretch{};
  AxisSet spreads{};
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    constexpr double longestStretch = 1e9; // keeps the fine grid's size finite
    const auto [length, inputAxis] = job.StretchAlong(axis);
    const Kernel & kernel = ofFineImage.model.kernels[axis] = job.reading.model.kernels[inputAxis];
    stretch[axis] = PicksNearestSample(kernel) ? 0 : std::min(length, longestStretch);
    spreads[axis] =
      job.limitsRinging && stretch[axis] > 0 && (stretch[axis] > ShrinkingStep || !job.mapping.HitsSamples(inputAxis));
  }
  const std::optional<Grid> fine = FineGridOf(job, UsefulPart(job, job.mapping.exact), stretch);
  if (!fine)
  {
    return std::nullopt;
  }

  Job sampling{
    { *fine, Mapping(job.mapping.output.IndexToPhysical()).Then(job.mapping.transform), job.mapping.input }
  };
  sampling.reading.model = job.reading.model;
  sampling.reading.extend = true;
  sampling.reading.fill = { std::nan("") }; // where the transform gives no point
  sampling.inputType = job.inputType;
  sampling.mayLackSamples = job.mayLackSamples;
  sampling.isFinite = job.isFinite;
  sampling.fetchesFootprints = job.fetchesFootprints;

  const ScalarType type = CoefficientTypeOf(job.inputType, job.mapping.input.box.size, job.reading.model);
  Job              shrinking{ { Grid{ job.mapping.output.box }, Mapping(), *fine }, ofFineImage, type, job.method };
  shrinking.limitsRinging = job.limitsRinging;
  shrinking.isFinite = job.IsKnownFinite() && job.mapping.exact.IsAffine();
  // NOLINTNEXTLINE(bugprone-unchecked-optional-access): the two grids share their axes.
  Refinement refinement{ sampling, type, Separable::For(shrinking).value(), job.mapping.output.box, spreads };
  if (job.mayLackSamples || (job.MayHaveHoles() && !job.reading.model.spoilsSupport))
  {
    DeepenHoles(refinement, *fine);
  }
  return refinement;
}

Box
Refinement::FineFootprint(const Box & outputBox) const
{
  return shrinking.Footprint(WidenedForExcess(outputBox, spreads, box));
}

std::int64_t
Refinement::Bytes(const Box & outputBox, std::int64_t channels) const
{
  const Box          wide = WidenedForExcess(outputBox, spreads, box);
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
    Source source{ fine };
    source.ranges = ranges;
    shrinking.Run(source, output, executor);
    return;
  }
  const Pixels   wide(type, WidenedForExcess(output.box, spreads, box));
  const Executor half = executor.Part(0.5 / static_cast<double>(fine.channels));

  for (std::int64_t channel = 0; channel < fine.channels; ++channel)
  {
    shrinking.Run({ fine.Channel(channel) }, wide.GetBuffer(), half);
    SpreadExcess(wide.GetBuffer(), ranges[channel], IsInteger(output.type) ? 0.5 : 0, spreads, half);
    CopyPixels(wide.GetBuffer().ReadOnly(), output.Channel(channel), half);
  }
}
} // namespace ginterp::detail
