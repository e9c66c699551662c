#include "engine/job/Checks.h"
#include "engine/job/routes/Route.h"
#include "engine/prefilter/Holes.h"
#include "engine/prefilter/NonSeparableCoefficients.h"
#include "engine/sample/LabelVote.h"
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
  {}

  bool
  CopiesSamples() const override
  {
    return GetMethod() == ReadingMethod::Nearest || GetMethod() == ReadingMethod::Vote;
  }

  Box
  Footprint(const Box & outputBox) const override
  {
    return Footprint(outputBox, GetJob().MayHaveHoles() && !CopiesSamples());
  }

  std::int64_t
  Bytes(const InputBuffer & samples, const Box &, unsigned int threads) const override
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
    return weighted + Coefficients::BytesFor(samples, reading.model) +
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
    const bool  isAffine = job.mapping.snapped.IsAffine();
    const Box   needed = isAffine ? Footprint(output.box) : held;
    RequirePixels(source.samples, needed);

    // A little more work now lets the cache serve any later transform. A small part is quicker to compute than to
    // check.
    const bool isCacheable =
      cache != nullptr && GetMethod() == ReadingMethod::Coefficients && !job.reading.transparentAlpha;
    const bool                          readsAll = isCacheable && 2 * needed.Count() > held.Count();
    const bool                          keeps = readsAll && std::exchange(cache->used, true);
    const std::shared_ptr<const Reader> prepared = keeps ? Recall(source, *cache) : m_Prepared;

    const Box    read = readsAll || CopiesSamples() ? held : needed;
    const double prefilterShare = prepared || CopiesSamples() ? 0 : PrefilterShare(read, output.box);
    const auto   readerOf = [&](const Box & box, double share) {
      Source part = source;
      part.samples = source.samples.Crop(box);
      return std::make_shared<Reader>(job.reading, part, executor.Part(share), prepared.get());
    };

    // Most images have no NaN, and the prefilter shows those that do. Only they need the margin for holes.
    const bool triesPlain = isAffine && !readsAll && !source.known && GetMethod() == ReadingMethod::Coefficients;
    const Box  plain = triesPlain && !ShowsHoles(source.samples.Crop(read)) ? Footprint(output.box, false) : read;
    auto       reader = readerOf(plain, prefilterShare);
    if (!(plain == read) && reader->GetCoefficients()->MetNotFinite())
    {
      reader.reset(); // makes room for the next
      reader = readerOf(read, 0);
    }
    if (keeps)
    {
      cache->reader = reader;
    }
    Warp(job.mapping.snapped, job.GetCoverage(source), *reader, output, executor.Part(1 - prefilterShare));
  }

private:
  Box
  Footprint(const Box & outputBox, bool withHoles) const
  {
    // Under a warp, only a piece of the output is worth mapping twice.
    const Job & job = GetJob();
    const bool  isWholeWarp = !job.mapping.snapped.IsAffine() && outputBox == job.mapping.output.box;
    if (isWholeWarp || job.reading.nonSeparable || m_Prepared)
    {
      return job.mapping.input.box;
    }
    const Model & model = job.reading.model;
    const Index & size = job.mapping.input.box.size;
    Index         reach = ReachOf(model, size, CoefficientTypeOf(job.inputType, size, model), withHoles);
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      if (job.labels && !PicksNearestSample(model.kernels[axis]))
      {
        reach[axis] = std::max(reach[axis], LabelVote::ThinReach);
      }
    }
    return job.GetExtent().Footprint(job.mapping.snapped, outputBox, reach);
  }

  ReadingMethod
  GetMethod() const
  {
    return GetJob().reading.method;
  }

  /** Of the time. Reading a pixel takes about three times as long as prefiltering a sample. */
  static double
  PrefilterShare(const Box & samples, const Box & pixels)
  {
    return static_cast<double>(samples.Count()) / static_cast<double>(samples.Count() + 3 * pixels.Count());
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
};
} // namespace

RoutePointer
MakePointRoute(const Job & job, std::shared_ptr<const Reader> prepared)
{
  return std::make_shared<PointRoute>(job, std::move(prepared));
}
} // namespace ginterp::detail
