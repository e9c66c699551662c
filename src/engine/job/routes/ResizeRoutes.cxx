// The routes on which an output pixel depends on an area of the input, not on a point.
#include "engine/job/Checks.h"
#include "engine/job/routes/Route.h"
#include "engine/labels/Majority.h"
#include "engine/resize/Refinement.h"
#include "engine/sample/Corners.h"
#include "engine/walk/Traversal.h"
#include "engine/warp/Warp.h"

namespace ginterp::detail
{
namespace
{
class SeparableRoute final : public FilteringRoute
{
public:
  SeparableRoute(const Job & job, Separable filters)
    : FilteringRoute(job)
    , m_Filters(std::move(filters))
  {}

  std::string
  Describe() const override
  {
    return GetJob().method == ResizeMethod::Interpolation ? "interpolation, axis by axis"
                                                          : "anti-aliasing, axis by axis";
  }

  Box
  Footprint(const Box & outputBox) const override
  {
    return m_Filters.Footprint(outputBox);
  }

  std::int64_t
  Bytes(const InputBuffer & samples, const Box & outputBox, unsigned int) const override
  {
    return m_Filters.Bytes(samples, outputBox);
  }

  void
  Run(const Source & source, const OutputBuffer & output, const Executor & executor, CoefficientCache *) const override
  {
    RequirePixels(source.samples, Footprint(output.box));
    m_Filters.Run(source, output, executor);
  }

  bool
  Projects() const override
  {
    return m_Filters.Projects();
  }

  AxisSet
  GetMixedAxes() const override
  {
    return m_Filters.GetMixedAxes();
  }

  void
  FindRanges(const Reading &      reading,
             const Source &       source,
             std::int64_t         channel,
             const OutputBuffer & ranges,
             const Executor &     executor) const override
  {
    SampleRanges samples{ source.samples.Channel(channel), source.samples.Channel(channel) };
    if (source.known)
    {
      samples.masks.push_back(*source.known);
    }
    if (const auto alpha = AlphaFor(reading, source.samples, channel))
    {
      samples.masks.push_back(source.samples.Channel(*alpha));
    }
    m_Filters.FindRanges(samples, ranges, executor);
  }

private:
  Separable m_Filters;
};

class RefinedRoute final : public FilteringRoute
{
public:
  RefinedRoute(const Job & job, Refinement refinement)
    : FilteringRoute(job)
    , m_Refinement(std::move(refinement))
    , m_Sampling(MakePointRoute(WithNearestOnHits(m_Refinement.sampling)))
  {}

  std::string
  Describe() const override
  {
    return "anti-aliasing, through a finer grid";
  }

  Box
  Footprint(const Box & outputBox) const override
  {
    return m_Sampling->Footprint(m_Refinement.FineFootprint(outputBox));
  }

  std::int64_t
  Bytes(const InputBuffer & samples, const Box & outputBox, unsigned int threads) const override
  {
    return m_Sampling->Bytes(samples, m_Refinement.FineFootprint(outputBox), threads) +
           m_Refinement.Bytes(outputBox, samples.channels);
  }

  void
  Run(const Source &       source,
      const OutputBuffer & output,
      const Executor &     executor,
      CoefficientCache *   cache) const override
  {
    // The shares of the time.
    constexpr double sampling = 0.8;
    constexpr double shrinking = 0.15;

    const Pixels pixels = Pixels::ByChannel(m_Refinement.type, m_Refinement.FineFootprint(output.box), output.channels);
    const OutputBuffer & fine = pixels.GetBuffer();

    // The fine image has values at the missing samples too, so that no constant is smoothed into the result.
    m_Sampling->Run({ source.samples, source.known }, fine, executor.Part(sampling), cache);
    m_Refinement.Shrink(fine.ReadOnly(), RangesFor(source, output.type), output, executor.Part(shrinking));
    FillUncovered(
      GetJob().mapping.snapped, GetJob().GetCoverage(source), output, executor.Part(1 - sampling - shrinking));
  }

  bool
  Projects() const override
  {
    return true;
  }

  AxisSet
  GetMixedAxes() const override
  {
    return m_Refinement.spreads;
  }

  void
  FindRanges(const Reading &      reading,
             const Source &       source,
             std::int64_t         channel,
             const OutputBuffer & ranges,
             const Executor &     executor) const override
  {
    const Job & sampling = m_Sampling->GetJob();
    Reading     ofCells = sampling.reading;
    ofCells.transparentAlpha = reading.transparentAlpha;

    const Pixels      pixels = Pixels::ByChannel(ranges.type, m_Refinement.shrinking.SamplesUnder(ranges.box), 2);
    const InputBuffer fine = pixels.GetBuffer().ReadOnly();
    const Coverage    everywhere{ sampling.GetExtent(), { HUGE_VAL, -HUGE_VAL } };
    WarpRanges(sampling.mapping.snapped, everywhere, ofCells, source, channel, pixels.GetBuffer(), executor.Part(0.8));
    m_Refinement.shrinking.FindRanges({ fine.Channel(0), fine.Channel(1), {}, true }, ranges, executor.Part(0.2));
  }

  std::int64_t
  BytesOfRanges(const Box & outputBox) const override
  {
    return 2 * m_Refinement.shrinking.SamplesUnder(outputBox).Count() * SizeOf(ScalarType::Float64);
  }

private:
  std::vector<ValueRange>
  RangesFor(const Source & source, ScalarType outputType) const
  {
    if (!source.ranges.empty() || !GetJob().limitsRinging)
    {
      return source.ranges;
    }
    // Limit the result to the union of the input type's range and the output type's. Only ringing can exceed that
    // union.
    const ValueRange own = RangeOfType(source.samples.type);
    const ValueRange stored = RangeOfType(outputType);
    const ValueRange both{ std::min(own.lowest, stored.lowest), std::max(own.highest, stored.highest) };
    return std::vector<ValueRange>(source.samples.channels, both);
  }

  Refinement   m_Refinement;
  RoutePointer m_Sampling;
};

class MajorityRoute final : public Route
{
public:
  MajorityRoute(const Job & job, Majority majority)
    : Route(job)
    , m_Majority(std::move(majority))
  {}

  std::string
  Describe() const override
  {
    return "the majority of the labels under each pixel";
  }

  bool
  CopiesSamples() const override
  {
    return true;
  }

  Box
  Footprint(const Box & outputBox) const override
  {
    return m_Majority.Footprint(outputBox);
  }

  std::int64_t
  Bytes(const InputBuffer &, const Box &, unsigned int) const override
  {
    return 0;
  }

  void
  Run(const Source & source, const OutputBuffer & output, const Executor & executor, CoefficientCache *) const override
  {
    RequirePixels(source.samples, Footprint(output.box));
    m_Majority.Run(source, output, executor);
  }

private:
  Majority m_Majority;
};
} // namespace

FilteringPointer
TryFilteringRoute(const Job & job)
{
  if (std::optional<Separable> filters = Separable::For(job))
  {
    // Copying is exact in 64 bits, and filtering is not.
    if (filters->Projects() || !PicksNearestSamples(WithNearestOnHits(job).reading.model, job.mapping.input.box))
    {
      return std::make_shared<SeparableRoute>(job, std::move(*filters));
    }
  }
  std::optional<Refinement> refinement =
    job.method != ResizeMethod::Interpolation ? Refinement::For(job) : std::nullopt;
  return refinement ? std::make_shared<RefinedRoute>(job, std::move(*refinement)) : nullptr;
}

RoutePointer
TryMajorityRoute(const Job & job)
{
  std::optional<Majority> majority = Majority::For(job);
  return majority ? std::make_shared<MajorityRoute>(job, std::move(*majority)) : nullptr;
}
} // namespace ginterp::detail
