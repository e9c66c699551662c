#include "ginterp/detail/Resample.h"

#include "base/Memory.h"
#include "engine/Footprint.h"
#include "engine/labels/LabelVote.h"
#include "engine/labels/Pick.h"
#include "engine/resize/Gaps.h"
#include "engine/resize/Refinement.h"
#include "engine/resize/Separable.h"
#include "engine/warp/Traversal.h"
#include "engine/warp/Warp.h"
#include "ginterp/detail/Resize.h"

#include <algorithm>
#include <cmath>
#include <string>

namespace ginterp::detail
{
namespace
{
using Cache = std::shared_ptr<const Coefficients>;

void
RequirePixels(const InputBuffer & input, const Box & needed)
{
  if (!input.box.Contains(needed))
  {
    throw Error("The input's buffer lacks pixels that the output needs; update the input first.");
  }
}

/** A job in the form that runs pixel by pixel. */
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

  /** The footprint, unless finding it would take mapping every pixel. */
  Box
  Needed(const InputBuffer & input, const Box & outputBox) const
  {
    return indexMapping.IsAffine() ? Footprint(input.type, outputBox) : input.box;
  }

  std::int64_t
  Bytes(const InputBuffer & input, bool masked) const
  {
    const ScalarType type = CoefficientTypeOf(input.type, input.box.size, job.model);
    return Coefficients::BytesFor(input, job.model) + BytesToFillHoles(input, masked, type);
  }

  ResampleReport
  Interpolate(const InputBuffer &                input,
              const std::optional<InputBuffer> & mask,
              const std::vector<ValueRange> &    ranges,
              const OutputBuffer &               output,
              const Executor &                   executor,
              Cache *                            cache) const
  {
    const Box needed = Needed(input, output.box);
    RequirePixels(input, needed);
    Cache   local;
    Cache & coefficients = cache != nullptr ? *cache : local;
    double  prefilterShare = 0;
    if (!coefficients || !(coefficients->GetModel() == job.model) || !coefficients->GetBox().Contains(needed))
    {
      // A little more work now lets the cache serve any later transform.
      const bool        whole = cache != nullptr && 2 * needed.Count() > input.box.Count();
      const InputBuffer samples = whole ? input : input.Crop(needed);
      const auto        sampleCount = static_cast<double>(samples.box.Count());
      prefilterShare = sampleCount / (sampleCount + 3 * static_cast<double>(output.box.Count()));
      coefficients.reset();
      coefficients = std::make_shared<Coefficients>(samples, job.model, executor.Part(prefilterShare), mask);
    }
    return Warp(job, indexMapping, *coefficients, ranges, output, executor.Part(1 - prefilterShare));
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

/** The way that a job takes: axis by axis, through a finer grid, or pixel by pixel. */
class Route
{
public:
  Route(const ResampleJob & job, ResizeMethod method, ScalarType inputType)
    : m_Plan(job)
    , m_InputType(inputType)
  {
    const bool mayProject = method != ResizeMethod::Interpolation;
    if (job.labels || (m_Plan.picks && !mayProject))
    {
      return;
    }
    m_Separable = Separable::For(job, method, inputType);
    if (!m_Separable && mayProject)
    {
      m_Refinement = Refinement::For(job, method, inputType);
    }
    if (m_Separable && m_Plan.picks && !m_Separable->Projects())
    {
      m_Separable.reset(); // picking is exact in 64 bits
    }
  }

  Box
  Footprint(const Box & outputBox) const
  {
    if (m_Plan.job.clamp && m_Plan.job.clampRanges.empty() && !Picks())
    {
      return m_Plan.job.input.box;
    }
    if (m_Refinement)
    {
      return Plan(m_Refinement->sampling).Footprint(m_InputType, m_Refinement->shrinking.Footprint(outputBox));
    }
    return m_Separable ? m_Separable->Footprint(outputBox) : m_Plan.Footprint(m_InputType, outputBox);
  }

  std::int64_t
  Bytes(const InputBuffer & input, const Box & outputBox) const
  {
    const bool masked = m_Plan.job.mask.has_value();
    if (m_Refinement)
    {
      const Separable & shrinking = m_Refinement->shrinking;
      const auto        fine = InputBuffer::Dense(nullptr, m_Refinement->type, shrinking.Footprint(outputBox));
      return Plan(m_Refinement->sampling).Bytes(input, masked) + fine.box.Count() * input.channels * SizeOf(fine.type) +
             shrinking.Bytes(fine, outputBox);
    }
    return m_Separable ? m_Separable->Bytes(input, outputBox) : (Picks() ? 0 : m_Plan.Bytes(input, masked));
  }

  ResampleReport
  Run(const InputBuffer & input, const OutputBuffer & output, const Executor & executor, Cache * cache) const
  {
    const ResampleJob & job = m_Plan.job;
    CheckBuffers(job, input, output);
    if (Picks())
    {
      RequirePixels(input, m_Plan.Needed(input, output.box));
      return Pick(job, m_Plan.indexMapping, input, output, executor);
    }
    const auto ranges = job.clamp && job.clampRanges.empty() ? ValueRangesOf(input, job.mask) : job.clampRanges;
    if (m_Separable)
    {
      RequirePixels(input, m_Separable->Footprint(output.box));
      return m_Separable->Run(input, ranges, output, executor);
    }
    if (!m_Refinement)
    {
      return m_Plan.Interpolate(input, job.mask, ranges, output, executor, cache);
    }
    const Box  box = m_Refinement->shrinking.Footprint(output.box);
    const auto storage = AllocateAligned<std::byte>(box.Count() * input.channels * SizeOf(m_Refinement->type));
    auto       fine = OutputBuffer::Dense(storage.get(), m_Refinement->type, box);
    fine.channels = input.channels;
    fine.channelStride = box.Count();
    Plan(m_Refinement->sampling).Interpolate(input, job.mask, {}, fine, executor.Part(0.8), cache);
    m_Refinement->shrinking.Run(fine.ReadOnly(), ranges, output, executor.Part(0.15));
    return FillOutside(job, output, executor.Part(0.05));
  }

private:
  bool
  Picks() const
  {
    return m_Plan.picks && !m_Separable && !m_Refinement;
  }

  Plan                      m_Plan;
  ScalarType                m_InputType;
  std::optional<Separable>  m_Separable;
  std::optional<Refinement> m_Refinement;
};

ResizeMethod
MethodOf(const ResampleJob & job)
{
  return job.antialias ? ResizeMethod::Automatic : ResizeMethod::Interpolation;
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
RequiredInputBox(const ResampleJob & job, ResizeMethod method, ScalarType inputType, const Box & outputBox)
{
  return Route(job, method, inputType).Footprint(outputBox);
}

Box
RequiredInputBox(const ResampleJob & job, ScalarType inputType, const Box & outputBox)
{
  return RequiredInputBox(job, MethodOf(job), inputType, outputBox);
}

std::int64_t
WorkingMemory(const ResampleJob & job, const InputBuffer & input, const Box & outputBox)
{
  return Route(job, MethodOf(job), input.type).Bytes(input, outputBox);
}

ResampleReport
Resample(const ResampleJob &  job,
         const InputBuffer &  input,
         const OutputBuffer & output,
         const Executor &     executor,
         Cache *              cache)
{
  return Route(job, MethodOf(job), input.type).Run(input, output, executor, cache);
}

ResampleReport
Resize(const ResampleJob &  job,
       ResizeMethod         method,
       const InputBuffer &  input,
       const OutputBuffer & output,
       const Executor &     executor)
{
  return Route(job, method, input.type).Run(input, output, executor, nullptr);
}
} // namespace ginterp::detail
