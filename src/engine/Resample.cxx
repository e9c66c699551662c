#include "ginterp/detail/Resample.h"

#include "engine/Footprint.h"
#include "engine/LabelVote.h"
#include "engine/Pick.h"
#include "engine/Traversal.h"
#include "engine/Warp.h"

#include <algorithm>
#include <cmath>
#include <string>

namespace ginterp::detail
{
namespace
{
/** A job in the form that runs. */
struct Plan
{
  explicit Plan(const ResampleJob & request)
    : job(request)
  {
    job.Validate();
    indexMapping = IndexMappingOf(job);
    job.model = job.labels ? VotingModelOf(job.model) : job.model;

    // Along an axis where every output pixel falls on a sample, any kernel returns that sample.
    const Affine & affine = indexMapping.GetFirst();
    const auto     whole = [](double x) { return x == std::round(x); };
    for (unsigned int axis = 0; axis < MaximumDimension && indexMapping.IsAffine(); ++axis)
    {
      if (whole(affine.offset[axis]) && std::all_of(affine.matrix[axis].begin(), affine.matrix[axis].end(), whole))
      {
        job.model.kernels[axis] = Kernel::FromName("nearest");
      }
    }
    picks = job.labels || PicksNearestSamples(job.model, job.input.box);
  }

  Box
  Footprint(ScalarType inputType, const Box & outputBox) const
  {
    const ScalarType type = CoefficientTypeOf(inputType, job.input.box.size, job.model);
    return FootprintOf(job, indexMapping, outputBox, ReachOf(job.model, type));
  }

  ResampleJob job;
  Mapping     indexMapping;

  /** Whether samples are copied, not interpolated. */
  bool picks{};
};

void
CheckBuffers(const ResampleJob & job, const InputBuffer & input, const OutputBuffer & output)
{
  if (input.channels != output.channels ||
      (job.fill.size() > 1 && static_cast<std::int64_t>(job.fill.size()) != input.channels))
  {
    throw Error("The input has " + std::to_string(input.channels) +
                " components per pixel; the output and the fill value must have as many.");
  }
  if (job.mask && (job.mask->type != ScalarType::UInt8 || !job.mask->box.Contains(input.box)))
  {
    throw Error("The mask must have 8-bit unsigned pixels and cover the input's grid.");
  }
}
} // namespace

void
ResampleJob::Validate() const
{
  input.Validate("The input");
  output.Validate("The output grid");
  if (!transform.IsFinite())
  {
    throw Error("The transform has a parameter that is not finite.");
  }
}

Box
RequiredInputBox(const ResampleJob & job, ScalarType inputType, const Box & outputBox)
{
  const Plan plan(job);
  return job.clamp && job.clampRanges.empty() && !plan.picks ? job.input.box : plan.Footprint(inputType, outputBox);
}

std::int64_t
WorkingMemory(const ResampleJob & job, const InputBuffer & input)
{
  const Plan plan(job);
  if (plan.picks)
  {
    return 0;
  }
  // Filling holes takes a copy of one channel, a state for each sample, and the rim.
  const bool         mayHaveHoles = job.mask || input.type == ScalarType::Float32 || input.type == ScalarType::Float64;
  const std::int64_t perSample = SizeOf(CoefficientTypeOf(input.type, input.box.size, plan.job.model)) + 2;
  return Coefficients::BytesFor(input, plan.job.model) + (mayHaveHoles ? perSample * input.box.Count() : 0);
}

ResampleReport
Resample(const ResampleJob &                   job,
         const InputBuffer &                   input,
         const OutputBuffer &                  output,
         const Executor &                      executor,
         std::shared_ptr<const Coefficients> * cache)
{
  const Plan plan(job);
  CheckBuffers(job, input, output);
  const Box needed = plan.indexMapping.IsAffine() ? plan.Footprint(input.type, output.box) : input.box;
  if (!input.box.Contains(needed))
  {
    throw Error("The input's buffer lacks pixels that the output needs; update the input first.");
  }
  if (plan.picks)
  {
    return Pick(plan.job, plan.indexMapping, input, output, executor);
  }

  std::shared_ptr<const Coefficients>   local;
  std::shared_ptr<const Coefficients> & coefficients = cache != nullptr ? *cache : local;
  double                                prefilterShare = 0;
  if (!coefficients || !(coefficients->GetModel() == plan.job.model) || !coefficients->GetBox().Contains(needed))
  {
    // A little more work now lets the cache serve any later transform.
    const bool        whole = cache != nullptr && 2 * needed.Count() > input.box.Count();
    const InputBuffer samples = whole ? input : input.Crop(needed);
    const auto        sampleCount = static_cast<double>(samples.box.Count());
    prefilterShare = sampleCount / (sampleCount + 3 * static_cast<double>(output.box.Count()));
    coefficients.reset();
    coefficients = std::make_shared<Coefficients>(samples, plan.job.model, executor.Part(prefilterShare), job.mask);
  }
  const auto ranges = job.clamp && job.clampRanges.empty() ? ValueRangesOf(input, job.mask) : job.clampRanges;
  return Warp(plan.job, plan.indexMapping, *coefficients, ranges, output, executor.Part(1 - prefilterShare));
}
} // namespace ginterp::detail
