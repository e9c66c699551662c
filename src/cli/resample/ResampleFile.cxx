#include "cli/resample/ResampleFile.h"

#include "base/Text.h"
#include "cli/Host.h"
#include "cli/resample/Parts.h"
#include "cli/resample/Streaming.h"

#include <cmath>
#include <limits>

namespace ginterp::cli
{
using detail::InputBuffer;
using detail::OutputBuffer;

namespace
{
/** Rounding or saturating a label would make another of it. */
void
RequireLabelsFit(const InputBuffer & labels, ScalarType type)
{
  const auto [lowest, highest, integers] = detail::VisitScalarType(type, [](auto zero) {
    using Limits = std::numeric_limits<decltype(zero)>;
    const long double exact = std::ldexp(1.0L, Limits::digits) - (Limits::is_integer ? 1 : 0);
    return std::tuple(Limits::is_integer ? Limits::lowest() : -exact, exact, Limits::is_integer);
  });
  ForEachScalar(labels, [&, low = lowest, high = highest, whole = integers](long double label) {
    if (label < low || label > high || (whole && label != std::floor(label)))
    {
      throw Error(Concatenate("The label ", label, " does not fit ", NameOf(type), "; choose another --type."));
    }
  });
}

/** Returns the number of output pixels that lie inside the input. */
std::int64_t
ResamplePieces(const Request &          request,
               const std::vector<Box> & pieces,
               const RangeTable &       ranges,
               ImageWriter &            writer,
               const Feedback &         feedback)
{
  const ImageHeader & header = request.output;
  const std::int64_t  passes = request.series ? header.components : 1;
  const auto          executor = MakeExecutor(feedback);
  Source              input(*request.input);
  Mask                mask(request);
  const Pixels        whole = writer.CanStream() ? Pixels() : Pixels(header.type, header.grid.box, header.components);

  std::int64_t inside = 0;
  for (const Box & piece : pieces)
  {
    detail::ResampleJob job = request.job;
    const InputBuffer   from = input.Get(InputBoxFor(request, piece));
    if (job.labels && from.type != header.type)
    {
      RequireLabelsFit(from, header.type);
    }
    job.mask = mask.Get(from.box);

    const Pixels       part = writer.CanStream() ? Pixels(header.type, piece, header.components) : Pixels();
    const OutputBuffer to = (writer.CanStream() ? part : whole).GetBuffer().Crop(piece);
    const double       share = header.BytesOf(piece) / header.BytesOf(header.grid.box) / static_cast<double>(passes);
    for (std::int64_t pass = 0; pass < passes; ++pass)
    {
      if (passes > 1 && request.job.fill.size() > 1)
      {
        job.fill = { request.job.fill[pass] };
      }
      const InputBuffer  samples = ViewOfPass(request, from, pass);
      const OutputBuffer results = ViewOfPass(request, to, pass);
      if (!ranges.empty())
      {
        const auto first = ranges[pass].begin() + (request.series ? piece.start[3] : 0);
        job.clampRanges.assign(first, first + samples.channels);
      }
      const auto report = request.nonSeparable
                            ? ResampleNonSeparable(job, *request.nonSeparable, samples, results, executor.Part(share))
                            : Resample(job, samples, results, executor.Part(share));
      inside += report.insideCount;
    }
    if (writer.CanStream())
    {
      writer.Write(part);
    }
  }
  if (!writer.CanStream())
  {
    writer.Write(whole);
  }
  return inside;
}
} // namespace

void
ResampleFile(const ResampleOptions & options, const Feedback & feedback)
{
  UseThreads(options.threads);
  feedback.progress(0);
  if (options.memory)
  {
    ReturnFreedMemory();
  }
  Request    request(options, feedback);
  StagedFile file(options.output, options.replaceInput ? std::vector<std::string>() : request.sources);
  auto       writer = CreateImage(file, request.output, feedback);
  RangeTable ranges;
  if (options.clamp && options.memory && request.input->CanStream() && !request.nonSeparable)
  {
    ranges = ScanRanges(options, request);
    request.job.clampRanges = ranges.front(); // tells the planning that a piece no longer needs the whole input
  }
  if (ResamplePieces(request, PlanPieces(options, request, *writer, feedback), ranges, *writer, feedback) == 0)
  {
    feedback.warning("The output's grid does not overlap the input, so every pixel lies outside it; "
                     "check the reference and the transform's direction.");
  }
  for (std::size_t i = 0; i < request.transforms.size(); ++i)
  {
    if (*request.transforms[i].hasGaps)
    {
      feedback.warning("The warp in " + Quote(options.transforms[i].path) +
                       " has no inverse at some points, "
                       "along the edge of its grid or where it folds; they get the fill value.");
    }
  }
  writer->Finish();
  writer.reset();
  file.Commit();
  feedback.progress(1);
}
} // namespace ginterp::cli
