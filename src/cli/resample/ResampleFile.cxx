#include "cli/resample/ResampleFile.h"

#include "base/Text.h"
#include "cli/Host.h"
#include "cli/resample/Series.h"
#include "cli/resample/Streaming.h"

namespace ginterp::cli
{
namespace
{
void
ResamplePieces(const FileJob & files, const std::vector<Box> & pieces, ImageWriter & writer, const Feedback & feedback)
{
  const ImageHeader & header = files.output;
  const auto          executor = MakeExecutor(feedback);
  Source              input(*files.input);
  MaskSource          mask(files);
  const Pixels        whole = writer.CanStream() ? Pixels() : Pixels(header.type, header.grid.box, header.channels);
  for (const Box & piece : pieces)
  {
    const detail::InputBuffer from = input.Get(files.job.Footprint(piece));
    const Pixels              part = writer.CanStream() ? Pixels(header.type, piece, header.channels) : Pixels();
    files.job.Run(from,
                  mask.Get(from.box),
                  (writer.CanStream() ? part : whole).GetBuffer().Crop(piece),
                  executor.Part(header.BytesOf(piece) / header.BytesOf(header.grid.box)));
    if (writer.CanStream())
    {
      writer.Write(part);
    }
  }
  if (!writer.CanStream())
  {
    input.Release(); // makes room for the compression's buffers
    writer.Write(whole);
  }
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
  FileJob    files(options, feedback);
  StagedFile file(options.output, options.replaceInput ? std::vector<std::string>() : files.sources);
  auto       writer = CreateImage(file, files.output, options.compression, feedback);
  if (options.memory && files.input->CanStream() && files.job.NeedsRanges())
  {
    ScanRanges(options, files);
  }
  const std::vector<Box> pieces = PlanPieces(options, files, *writer, feedback);
  for (const detail::Warning & warning : files.job.FindWarnings())
  {
    feedback.warning(warning.GetText());
  }
  for (const LoadedTransform & transform : files.transforms)
  {
    *transform.lackedInverse = false; // the planning also probes between the pixels
  }
  if (!options.memory && RunsByFrames(files, *writer))
  {
    ResampleByFrames(files, *writer, feedback);
  }
  else
  {
    ResamplePieces(files, pieces, *writer, feedback);
  }
  for (std::size_t i = 0; i < files.transforms.size(); ++i)
  {
    if (*files.transforms[i].lackedInverse)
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
