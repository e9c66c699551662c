#include "ginterp/detail/Resample.h"

#include "base/Assert.h"
#include "base/Memory.h"
#include "engine/Footprint.h"
#include "engine/labels/LabelVote.h"
#include "engine/labels/Majority.h"
#include "engine/labels/Pick.h"
#include "engine/resize/Gaps.h"
#include "engine/resize/Refinement.h"
#include "engine/resize/Separable.h"
#include "engine/warp/Traversal.h"
#include "engine/warp/Warp.h"
#include "ginterp/detail/NonSeparableResample.h"
#include "ginterp/detail/Survey.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ginterp::detail
{
namespace
{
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
    for (unsigned int axis = 0; axis < MaximumDimension && !job.model.prefiltered; ++axis)
    {
      if (HitsSamples(indexMapping, axis))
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
    Index            reach = ReachOf(job.model, type);
    for (unsigned int axis = 0; axis < MaximumDimension && job.labels; ++axis)
    {
      reach[axis] = std::max(reach[axis], PicksNearestSample(job.model.kernels[axis]) ? 0 : LabelVote::ThinReach);
    }
    return FootprintOf(job, indexMapping, outputBox, reach);
  }

  /** The footprint, unless finding it would take mapping every pixel. */
  Box
  FootprintIfAffine(const InputBuffer & input, const Box & outputBox) const
  {
    return indexMapping.IsAffine() ? Footprint(input.type, outputBox) : input.box;
  }

  std::int64_t
  Bytes(const InputBuffer & input, bool masked) const
  {
    const ScalarType type = CoefficientTypeOf(input.type, input.box.size, job.model);
    return Coefficients::BytesFor(input, job.model) + BytesToFillHoles(input, masked, type);
  }

  void
  Interpolate(const InputBuffer &                input,
              const std::optional<InputBuffer> & mask,
              const OutputBuffer &               output,
              const Executor &                   executor,
              CoefficientCache *                 cache) const
  {
    const Box needed = FootprintIfAffine(input, output.box);
    RequirePixels(input, needed);
    // A little more work now lets the cache serve any later transform. A small part is quicker to compute than to
    // check.
    const bool       whole = cache != nullptr && 2 * needed.Count() > input.box.Count();
    CoefficientCache local;
    const bool       keeps = whole && std::exchange(cache->used, true);
    auto &           coefficients = (keeps ? *cache : local).coefficients;
    if (keeps)
    {
      const decltype(cache->source) source{ FingerprintOf(input),
                                            mask ? FingerprintOf(mask->Crop(input.box)) : 0,
                                            static_cast<std::uint64_t>(input.channels) };
      if (std::exchange(cache->source, source) != source)
      {
        coefficients.reset();
      }
    }
    double prefilterShare = 0;
    if (!coefficients || !(coefficients->GetModel() == job.model && coefficients->GetBox() == input.box))
    {
      const InputBuffer samples = whole ? input : input.Crop(needed);
      const auto        sampleCount = static_cast<double>(samples.box.Count());
      prefilterShare = sampleCount / (sampleCount + 3 * static_cast<double>(output.box.Count()));
      coefficients.reset();
      coefficients = std::make_shared<Coefficients>(samples, job.model, executor.Part(prefilterShare), mask);
    }
    Warp(job, indexMapping, *coefficients, output, executor.Part(1 - prefilterShare));
  }

  ResampleJob job;
  Mapping     indexMapping;

  /** Whether samples are copied, not interpolated. */
  bool picks{};
};

/** The way that a job takes. Unless one of the special routes applies, it goes pixel by pixel. */
class Route
{
public:
  Route(const ResampleJob & job, ScalarType inputType)
    : m_Job(job)
    , m_Plan(job)
    , m_InputType(inputType)
  {
    const bool averages = job.method != ResizeMethod::Interpolation;
    if (job.labels && averages)
    {
      m_Majority = Majority::For(job);
    }
    if (job.labels || job.nonSeparable || job.model.prefiltered || (m_Plan.picks && !averages))
    {
      return;
    }
    m_Separable = Separable::For(job, inputType);
    if (!m_Separable && averages)
    {
      m_Refinement = Refinement::For(job, inputType);
    }
    if (m_Separable && m_Plan.picks && !m_Separable->Projects())
    {
      m_Separable.reset(); // picking is exact in 64 bits
    }
  }

  bool
  Picks() const
  {
    return m_Plan.picks && !m_Separable && !m_Refinement && !m_Job.nonSeparable;
  }

  Box
  Footprint(const Box & outputBox) const
  {
    if (m_Job.nonSeparable)
    {
      return m_Job.input.box;
    }
    if (m_Majority)
    {
      return m_Majority->Footprint(outputBox);
    }
    if (m_Refinement)
    {
      return Plan(m_Refinement->sampling).Footprint(m_InputType, m_Refinement->FineFootprint(outputBox));
    }
    return m_Separable ? m_Separable->Footprint(outputBox) : m_Plan.Footprint(m_InputType, outputBox);
  }

  std::int64_t
  Bytes(const InputBuffer & input, const Box & outputBox, unsigned int threads) const
  {
    const bool masked = m_Job.mask.has_value();
    if (m_Job.nonSeparable)
    {
      return NonSeparableWorkingMemory(*m_Job.nonSeparable, input, threads);
    }
    if (m_Refinement)
    {
      return Plan(m_Refinement->sampling).Bytes(input, masked) + m_Refinement->Bytes(outputBox, input.channels);
    }
    return m_Separable ? m_Separable->Bytes(input, outputBox) : (Picks() ? 0 : m_Plan.Bytes(input, masked));
  }

  void
  Run(const InputBuffer & input, const OutputBuffer & output, const Executor & executor, CoefficientCache * cache) const
  {
    if (m_Job.nonSeparable)
    {
      RequirePixels(input, m_Job.input.box);
      ResampleNonSeparable(m_Job, *m_Job.nonSeparable, input, output, executor);
    }
    else if (m_Majority)
    {
      RequirePixels(input, m_Majority->Footprint(output.box));
      m_Majority->Run(input, output, executor);
    }
    else if (m_Separable)
    {
      RequirePixels(input, m_Separable->Footprint(output.box));
      m_Separable->Run(input, m_Job.ranges, output, executor);
    }
    else if (m_Refinement)
    {
      Refine(*m_Refinement, input, output, executor, cache);
    }
    else if (m_Plan.picks)
    {
      RequirePixels(input, m_Plan.FootprintIfAffine(input, output.box));
      Pick(m_Plan.job, m_Plan.indexMapping, input, output, executor);
    }
    else
    {
      m_Plan.Interpolate(input, m_Job.mask, output, executor, cache);
    }
  }

private:
  void
  Refine(const Refinement &   refinement,
         const InputBuffer &  input,
         const OutputBuffer & output,
         const Executor &     executor,
         CoefficientCache *   cache) const
  {
    const Box  box = refinement.FineFootprint(output.box);
    const auto storage = AllocateAligned<std::byte>(box.Count() * input.channels * SizeOf(refinement.type));
    auto       fine = OutputBuffer::Dense(storage.get(), refinement.type, box);
    fine.channels = input.channels;
    fine.channelStride = box.Count();
    Plan(refinement.sampling).Interpolate(input, m_Job.mask, fine, executor.Part(0.8), cache);

    // Only ringing can leave both types' ranges. Values that the input itself may hold are simply saturated.
    std::vector<ValueRange> ranges = m_Job.ranges;
    if (const ValueRange own = RangeOfType(input.type); m_Job.limitsRinging && ranges.empty())
    {
      const ValueRange stored = RangeOfType(output.type);
      ranges.assign(input.channels, { std::min(own.lowest, stored.lowest), std::max(own.highest, stored.highest) });
    }
    refinement.Shrink(fine.ReadOnly(), ranges, output, executor.Part(0.15));
    FillOutside(m_Job, output, executor.Part(0.05));
  }

  const ResampleJob &       m_Job;
  Plan                      m_Plan;
  ScalarType                m_InputType;
  std::optional<Majority>   m_Majority;
  std::optional<Separable>  m_Separable;
  std::optional<Refinement> m_Refinement;
};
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

bool
CopiesSamples(const ResampleJob & job)
{
  return Route(job, ScalarType::Float32).Picks();
}

Box
FootprintOf(const ResampleJob & job, ScalarType inputType, const Box & outputBox)
{
  return Route(job, inputType).Footprint(outputBox);
}

std::int64_t
WorkingMemory(const ResampleJob & job, const InputBuffer & input, const Box & outputBox, unsigned int threads)
{
  return Route(job, input.type).Bytes(input, outputBox, threads);
}

void
Resample(const ResampleJob &  job,
         const InputBuffer &  input,
         const OutputBuffer & output,
         const Executor &     executor,
         CoefficientCache *   cache)
{
  const auto channels = static_cast<std::size_t>(input.channels);
  GINTERP_ASSERT(output.channels == input.channels);
  GINTERP_ASSERT(job.fill.size() <= 1 || job.fill.size() == channels);
  GINTERP_ASSERT(job.ranges.empty() || job.ranges.size() == channels);
  GINTERP_ASSERT(!job.mask || (job.mask->type == ScalarType::UInt8 && job.mask->box.Contains(input.box)));
  ResampleJob settled = job;
  settled.model = SettledFor(job.model, input, job.mask);
  Route(settled, input.type).Run(input, output, executor, cache);
}

void
Resample(const ResampleJob &  job,
         const Coefficients & coefficients,
         const OutputBuffer & output,
         const Executor &     executor)
{
  job.Validate();
  Warp(job, IndexMappingOf(job), coefficients, output, executor);
}
} // namespace ginterp::detail
