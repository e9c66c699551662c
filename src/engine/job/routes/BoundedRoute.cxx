#include "engine/image/Copy.h"
#include "engine/job/routes/Route.h"
#include "engine/resize/ringing/Excess.h"
#include "engine/walk/Traversal.h"

#include <cmath>

namespace ginterp::detail
{
namespace
{
/** A pixel may gather the excess of hundreds, and their round-off. In float, pieces would not equal the whole. */
constexpr ScalarType RealType = ScalarType::Float64;

/** Settles the pixels whose ranges leave no choice, as HeldWithin does. They neither give nor take.
 * One that lies outside the input has no range, and stays NaN. */
void
SettleWithoutRange(const OutputBuffer & image, const OutputBuffer & ranges)
{
  auto * const values = static_cast<double *>(image.data);
  auto * const low = static_cast<double *>(ranges.data);
  auto * const high = low + ranges.channelStride;
  for (std::int64_t i = 0; i < image.box.Count(); ++i)
  {
    if (!std::isnan(values[i]) && !(low[i] <= high[i]))
    {
      values[i] = low[i] = high[i] = std::isnan(low[i]) ? low[i] : 0;
    }
  }
}

/** Bounded anti-aliasing. Cutting the ringing off at the bounds would change the total of a small structure. So the
 * RingingLimiter first cancels its tails, and what still lies beyond a pixel's bounds moves to the pixels around it. */
class BoundedRoute final : public Route
{
public:
  BoundedRoute(const Job & job, RoutePointer values, FilteringPointer ranges)
    : Route(job)
    , m_Values(std::move(values))
    , m_Ranges(std::move(ranges))
  {}

  std::string
  Describe() const override
  {
    return m_Values->Describe();
  }

  Box
  Footprint(const Box & outputBox) const override
  {
    return m_Values->Footprint(Widened(outputBox));
  }

  std::int64_t
  Bytes(const InputBuffer & samples, const Box & outputBox, unsigned int threads) const override
  {
    const Box          wide = Widened(outputBox);
    const std::int64_t pixels = wide.Count() * SizeOf(RealType);
    const std::int64_t filtering = m_Values->Bytes(samples, wide, threads);
    const std::int64_t bounding = 2 * pixels + std::max(ExcessCopies * pixels, m_Ranges->BytesOfRanges(wide));
    return samples.channels * pixels + std::max(filtering, bounding);
  }

  void
  Run(const Source & source, const OutputBuffer & output, const Executor & executor, CoefficientCache *) const override
  {
    constexpr double filtering = 0.7; // of the time
    const Job &      job = GetJob();
    const Pixels     wide = Pixels::ByChannel(RealType, Widened(output.box), output.channels);
    m_Values->Run({ source.samples, source.known }, wide.GetBuffer(), executor.Part(filtering), nullptr);

    const Pixels   ranges = Pixels::ByChannel(RealType, wide.GetBuffer().box, 2);
    const Executor part = executor.Part((1 - filtering) / static_cast<double>(output.channels));

    for (std::int64_t channel = 0; channel < output.channels; ++channel)
    {
      const OutputBuffer image = wide.GetBuffer().Channel(channel);
      m_Ranges->FindRanges(job.reading, source, channel, ranges.GetBuffer(), part.Part(0));
      SettleWithoutRange(image, ranges.GetBuffer());
      SpreadExcess(
        image, ranges.GetBuffer().ReadOnly(), IsInteger(output.type) ? 0.5 : 0, m_Ranges->GetMixedAxes(), part.Part(0));
      CopyPixels(image.ReadOnly(), output.Channel(channel), part);
    }
    FillUncovered(job.mapping.snapped, job.GetCoverage(source), output, executor.Part(0));
  }

private:
  Box
  Widened(const Box & outputBox) const
  {
    return WidenedForExcess(outputBox, m_Ranges->GetMixedAxes(), GetJob().mapping.output.box);
  }

  RoutePointer     m_Values;
  FilteringPointer m_Ranges;
};
} // namespace

RoutePointer
TryBoundedRoute(const Job & job)
{
  Job unbounded = job;
  unbounded.reading.bounded = false;
  unbounded.reading.fill = { NAN };
  unbounded.reading.model.doublePrecision = true;
  unbounded.limitsRinging = true;
  const FilteringPointer filters = job.method != ResizeMethod::Interpolation ? TryFilteringRoute(unbounded) : nullptr;
  if (!filters || !filters->Projects())
  {
    return nullptr;
  }
  return std::make_shared<BoundedRoute>(
    job, job.reading.transparentAlpha ? TryWeightedRoute(unbounded) : filters, filters);
}
} // namespace ginterp::detail
