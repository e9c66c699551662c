#include "engine/warp/PrefilteredWarp.h"

#include "engine/geometry/TileBounds.h"
#include "engine/image/Convert.h"
#include "engine/warp/Sweep.h"
#include "engine/warp/Warp.h"

namespace ginterp::detail
{
namespace
{
/** One pass over a portion of the output. */
class WarpPass
{
public:
  WarpPass(const Job & job, const Source & source, const OutputBuffer & output, Portion portion)
    : m_Job(job)
    , m_Source(source)
    , m_Coverage(job.GetCoverage(source))
    , m_Output(output)
    , m_Portion(std::move(portion))
    , m_IsSure(job.mapping.snapped.IsAffine() || m_Portion.boundsOf == &BoundsOfPixels)
  {
    for (const Box & box : m_Portion.boxes)
    {
      m_Points.Include(m_Portion.boundsOf(job.mapping.snapped, box));
    }
  }

  /** Returns the tiles that it has left unfinished. */
  std::vector<Box>
  Run(bool copiesAll, const Executor & executor) const
  {
    // Most images have no NaN, and the prefilter shows those that do. Only they need the margin for holes.
    const Box  withHoles = Footprint(m_Job.MayHaveHoles());
    const bool hasHoles = m_Source.known || (m_Job.MayHaveHoles() && ShowsHoles(m_Source.samples.Crop(withHoles)));
    const InputBuffer plain = m_Source.samples.Crop(Footprint(false));
    const auto flat = FlatBlocksFor(m_Job.reading, m_Job.mapping.snapped, m_Coverage, plain, m_Output.box, executor);
    Walk       walk{ m_Job.mapping.snapped, m_Coverage, m_Output, {}, flat ? &*flat : nullptr };

    const auto sweep =
      hasHoles || m_Job.reading.transparentAlpha ? std::nullopt : Sweep::For(m_Job, plain, m_Output.box);
    if (sweep)
    {
      walk.served = ServedBy(plain.box, false);
      if (auto unfinished = sweep->Run(m_Source, walk, m_Portion, executor))
      {
        return *unfinished;
      }
    }

    // A little more work spares a warp the risk of a second pass.
    const Box & held = m_Source.samples.box;
    const bool  takesAll = copiesAll || (!m_IsSure && 2 * plain.box.Count() > held.Count());
    const Box   wide = takesAll ? held : withHoles;
    return RunFromCopy(walk, takesAll || hasHoles ? wide : plain.box, wide, executor.Part(sweep ? 0 : 1));
  }

private:
  /** Prefilters `box`, or `wide` if that shows a hole. */
  std::vector<Box>
  RunFromCopy(Walk walk, const Box & box, const Box & wide, const Executor & executor) const
  {
    const double share = PrefilterShare(box, m_Output.box);
    Source       part = m_Source;
    part.samples = m_Source.samples.Crop(box);
    auto reader = std::make_unique<Reader>(m_Job.reading, part, executor.Part(share));
    if (!(box == wide) && reader->GetCoefficients()->MetNotFinite())
    {
      reader.reset(); // makes room for the next
      part.samples = m_Source.samples.Crop(wide);
      reader = std::make_unique<Reader>(m_Job.reading, part, executor.Part(0));
    }
    walk.makeWriter = InterpolatingWriters(*reader, m_Output);
    walk.served = ServedBy(part.samples.box, m_Source.known || reader->GetCoefficients()->MetNotFinite());
    if (part.samples.box == m_Source.samples.box)
    {
      walk.served.reset();
    }

    std::vector<Box> tiles;
    for (const Box & ofPortion : m_Portion.boxes)
    {
      const std::vector<Box> more = UsualTilesOf(ofPortion);
      tiles.insert(tiles.end(), more.begin(), more.end());
    }
    return Traverse(walk, tiles, executor.Part(1 - share));
  }

  /** The source holds all that is surely needed, so what likely bounds add beyond it is not. */
  Box
  Footprint(bool withHoles) const
  {
    const Box wanted = m_Job.GetExtent().Footprint(m_Points, ReachOf(m_Job, withHoles));
    const Box held = WidenedWithin(wanted, {}, m_Source.samples.box);
    return *std::min_element(held.size.begin(), held.size.end()) > 0 ? held : m_Source.samples.box;
  }

  /** Nothing, if no point needs a check. */
  std::optional<Bounds>
  ServedBy(const Box & footprint, bool withHoles) const
  {
    const Extent held = ExtentOf(m_Job.reading, m_Source.samples.box);
    return m_IsSure ? std::nullopt : std::optional(held.ServedBy(footprint, ReachOf(m_Job, withHoles)));
  }

  const Job &          m_Job;
  const Source &       m_Source;
  const Coverage       m_Coverage;
  const OutputBuffer & m_Output;
  const Portion        m_Portion;
  const bool           m_IsSure;
  Bounds               m_Points;
};
} // namespace

Index
ReachOf(const Job & job, bool withHoles)
{
  const Model & model = job.reading.model;
  const Index & size = job.mapping.input.box.size;
  return ReachOf(model, size, CoefficientTypeOf(job.inputType, size, model), withHoles);
}

void
PrefilterAndWarp(const Job &          job,
                 const Source &       source,
                 bool                 copiesAll,
                 const OutputBuffer & output,
                 const Executor &     executor)
{
  PreferHugePages(output);
  std::vector<Box> unfinished =
    WarpPass(job, source, output, { { output.box }, &LikelyBoundsOf }).Run(copiesAll, executor);
  if (!unfinished.empty())
  {
    WarpPass(job, source, output, { std::move(unfinished), &BoundsOfPixels }).Run(false, executor.Part(0));
  }
}

std::int64_t
BytesToPrefilter(const Job & job, const InputBuffer & samples, const Box & outputBox)
{
  // In any other case, a sweep may give up.
  const Reading & reading = job.reading;
  const bool      staysInPlace = !reading.extend || reading.model.boundary == Boundary::Clamp;
  if (job.mapping.snapped.IsAffine() && staysInPlace && !job.MayHaveHoles() && !reading.transparentAlpha)
  {
    if (const auto sweep = Sweep::For(job, samples, outputBox))
    {
      return sweep->Bytes();
    }
  }
  return Coefficients::BytesFor(samples, reading.model);
}
} // namespace ginterp::detail
