#include "cli/resample/ResampleFile.h"

#include "base/Text.h"
#include "cli/Host.h"
#include "cli/resample/Streaming.h"
#include "kernels/file/KernelFormat.h"

#include <future>

namespace ginterp::cli
{
namespace
{
void
ResamplePieces(const FileJob &   files,
               const PiecePlan & plan,
               Source &          scanned,
               ImageWriter &     writer,
               const Feedback &  feedback)
{
  const ImageHeader & header = files.output;
  const auto          executor = MakeExecutor(feedback);
  const bool          streams = plan.byFrames || writer.CanStream();
  const bool          overlaps = plan.byFrames && UseThreads(0) > 1;
  const auto          policy = overlaps ? std::launch::async : std::launch::deferred;
  const Pixels        whole = streams ? Pixels() : Pixels(header.type, header.grid.box, header.channels);
  Source              frames(*files.input, true);
  Source &            input = plan.byFrames ? frames : scanned;
  MaskSource          mask(files);
  const auto          read = [&](const Box & piece) {
    // Whole frames are read in any case, and finding a footprint may take mapping every pixel.
    const Box box = plan.byFrames ? piece : files.job.Footprint(piece);
    return std::pair(input.Hold(box), box);
  };

  auto              next = std::async(std::launch::deferred, read, plan.boxes.front());
  std::future<void> written;
  for (const Box & piece : plan.boxes)
  {
    const auto [held, footprint] = next.get();
    if (&piece != &plan.boxes.back())
    {
      next = std::async(policy, read, (&piece)[1]);
    }
    const auto   from = (plan.byFrames ? held.GetBuffer() : held.GetBuffer().Crop(footprint)).ReadOnly();
    const Pixels to = streams ? Pixels(header.type, piece, header.channels) : whole;
    files.job.Run(from,
                  mask.Get(from.box),
                  to.GetBuffer().Crop(piece),
                  executor.Part(header.BytesOf(piece) / header.BytesOf(header.grid.box)));
    if (written.valid())
    {
      written.get();
    }
    if (overlaps && &piece != &plan.boxes.back())
    {
      written = std::async(policy, [&writer, to] { writer.Write(to); });
    }
    else if (streams)
    {
      writer.Write(to);
    }
  }
  if (!streams)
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
  auto       writer = options.dialect != nullptr ? options.dialect->CreateOutput(file, files.output, feedback)
                                                 : CreateImage(file, files.output, options.compression, feedback);
  std::optional<StagedFile> kernelFile;
  if (!options.savedKernel.empty())
  {
    files.sources.push_back(options.output);
    kernelFile.emplace(options.savedKernel, files.sources);
  }
  Source input(*files.input);
  ScanInput(options, files, input);
  const PiecePlan pieces = PlanPieces(options, files, *writer, feedback);
  for (const detail::Warning & warning : files.job.FindWarnings())
  {
    feedback.warning(warning.GetText());
  }
  for (const LoadedTransform & transform : files.transforms)
  {
    *transform.lackedInverse = false; // the planning also probes between the pixels
  }
  ResamplePieces(files, pieces, input, *writer, feedback);
  for (std::size_t i = 0; i < files.transforms.size(); ++i)
  {
    if (*files.transforms[i].lackedInverse)
    {
      feedback.warning("The warp in " + Quote(options.transforms[i].path) +
                       " has no inverse at some points, "
                       "along the edge of its grid or where it folds; they get the fill value. [no-inverse]");
    }
  }
  writer->Finish();
  writer.reset();
  if (const auto & plane = files.job.GetJob().nonSeparable; kernelFile)
  {
    kernelFile->CommitText(detail::FormatKernel(plane ? detail::AnyKernel(*plane) : files.job.GetKernel()));
  }
  file.Commit();
  feedback.progress(1);
}
} // namespace ginterp::cli
