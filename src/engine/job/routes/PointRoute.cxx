#include "engine/job/Checks.h"
#include "engine/geometry/TileBounds.h"
#include "engine/job/routes/Route.h"
#include "engine/prefilter/Holes.h"
#include "engine/prefilter/NonSeparableCoefficients.h"
#include "engine/sample/LabelVote.h"
#include "engine/warp/PrefilteredWarp.h"
#include "engine/warp/Warp.h"
#include "kernels/RecursiveFilter.h"

#include <utility>

namespace ginterp::detail
{
namespace
{
class PointRoute final : public Route
{
public:
  PointRoute(const Job & job, std::shared_ptr<const Reader> prepared)
    : Route(job)
    , m_Prepared(std::move(prepared))
    , m_Bounds(GetJob().mapping.snapped, job.mapping.output.box)
  {}

  std::string
  Describe() const override
  {
    if (CopiesSamples())
    {
      return GetMethod() == ReadingMethod::Vote ? "a vote of the labels around each pixel"
                                                : "copies of the nearest samples";
    }
    return GetJob().reading.model.slices.spline ? "interpolation, point by point, with a spline across the slices"
                                                : "interpolation, point by point";
  }

  bool
  CopiesSamples() const override
  {
    return GetMethod() == ReadingMethod::Nearest || GetMethod() == ReadingMethod::Vote;
  }

  Box
  Footprint(const Box & outputBox) const override
  {
    const Job & job = GetJob();
    const bool  isWholeWarp = !job.mapping.snapped.IsAffine() && !job.IsWorthMappingTwice(outputBox);
    if (isWholeWarp || job.reading.nonSeparable || m_Prepared)
    {
      return job.mapping.input.box;
    }
    return job.GetExtent().Footprint(m_Bounds.Of(outputBox), GetReach());
  }

  std::int64_t
  Bytes(const InputBuffer & samples, const Box & outputBox, unsigned int threads) const override
  {
    if (CopiesSamples() || m_Prepared)
    {
      return 0;
    }
    const Reading &  reading = GetJob().reading;
    const ScalarType type =
      reading.nonSeparable ? ScalarType::Float64 : CoefficientTypeOf(samples.type, samples.box.size, reading.model);
    const std::int64_t weighted = reading.transparentAlpha ? samples.box.Count() * samples.channels * SizeOf(type) : 0;
    if (reading.nonSeparable)
    {
      return weighted + NonSeparableWorkingMemory(*reading.nonSeparable, samples, threads);
    }
    return weighted + BytesToPrefilter(GetJob(), samples, outputBox) +
           (GetJob().MayHaveHoles() ? BytesToFillHoles(samples.box, type) : 0);
  }

  void
  Run(const Source &       source,
      const OutputBuffer & output,
      const Executor &     executor,
      CoefficientCache *   cache) const override
  {
    const Job & job = GetJob();
    const Box & held = source.samples.box;
    if (job.mapping.snapped.IsAffine())
    {
      RequirePixels(source.samples, Footprint(output.box));
    }
    if (GetMethod() != ReadingMethod::Coefficients || m_Prepared)
    {
      ReadAll(source, m_Prepared.get(), output, executor);
      return;
    }

    // The second run on much of the same pixels keeps a copy of all, which then serves any later transform. A small
    // part is quicker to compute than to check.
    const bool isCacheable =
      cache != nullptr && !job.reading.transparentAlpha && 2 * LikelyFootprint(output.box).Count() > held.Count();
    if (isCacheable && std::exchange(cache->used, true))
    {
      cache->reader = ReadAll(source, Recall(source, *cache).get(), output, executor);
      return;
    }
    PrefilterAndWarp(job, source, isCacheable, output, executor);
  }

private:
  /** Runs the job with a reader of all the source, which it returns. */
  std::shared_ptr<const Reader>
  ReadAll(const Source & source, const Reader * prepared, const OutputBuffer & output, const Executor & executor) const
  {
    const Job &  job = GetJob();
    const double share = prepared != nullptr || CopiesSamples() ? 0 : PrefilterShare(source.samples.box, output.box);
    auto         reader = std::make_shared<Reader>(job.reading, source, executor.Part(share), prepared);
    Warp(job.mapping.snapped, job.GetCoverage(source), *reader, output, executor.Part(1 - share));
    return reader;
  }

  Index
  GetReach() const
  {
    const Job & job = GetJob();
    Index       reach = ReachOf(job, job.MayHaveHoles() && !CopiesSamples());
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      if (job.labels && !PicksNearestSample(job.reading.model.kernels[axis]))
      {
        reach[axis] = std::max(reach[axis], LabelVote::ThinReach);
      }
    }
    return reach;
  }

  Box
  LikelyFootprint(const Box & outputBox) const
  {
    return GetJob().GetExtent().Footprint(LikelyBoundsOf(GetJob().mapping.snapped, outputBox), GetReach());
  }

  ReadingMethod
  GetMethod() const
  {
    return GetJob().reading.method;
  }

  /** The cache's reader if it is of this source and model. Any other is freed, to make room for the next. */
  std::shared_ptr<const Reader>
  Recall(const Source & source, CoefficientCache & cache) const
  {
    const InputBuffer &          samples = source.samples;
    const decltype(cache.source) fingerprints{ FingerprintOf(samples),
                                               source.known ? FingerprintOf(source.known->Crop(samples.box)) : 0,
                                               static_cast<std::uint64_t>(samples.channels) };
    const bool                   suits = cache.reader && cache.source == fingerprints &&
                       cache.reader->GetSource().samples.box == samples.box &&
                       cache.reader->GetReading().model == GetJob().reading.model;
    if (!suits)
    {
      cache.reader.reset();
      cache.source = fingerprints;
    }
    return cache.reader;
  }

  std::shared_ptr<const Reader> m_Prepared;
  SureBounds                    m_Bounds;
};
} // namespace

RoutePointer
MakePointRoute(const Job & job, std::shared_ptr<const Reader> prepared)
{
  return std::make_shared<PointRoute>(job, std::move(prepared));
}
} // namespace ginterp::detail
