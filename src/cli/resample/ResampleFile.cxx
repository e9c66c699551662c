#include "cli/resample/ResampleFile.h"

#include "base/Text.h"
#include "cli/Host.h"
#include "engine/prefilter/Holes.h"
#include "kernels/file/KernelFormat.h"
#include "cli/resample/Explanation.h"
#include "cli/resample/FileJob.h"
#include "engine/job/Pieces.h"
#include "io/MachineMemory.h"

#include <future>
#include <set>

namespace ginterp::cli
{
namespace
{
detail::Store
StoreOf(const ImageReader & reader)
{
  return { Quote(reader.GetFiles().front()), reader.CanStream(), reader.CanStreamFrames() };
}

detail::Resources
ResourcesOf(const ResampleOptions & options, const FileJob & files, const ImageWriter & writer)
{
  detail::Resources resources;
  resources.capBytes = options.memory;
  resources.machineBytes = MachineMemory();
  resources.programBytes = 48 << 20; // with ITK's libraries
  for (const LoadedTransform & transform : files.transforms)
  {
    resources.transformBytes += transform.bytes;
  }
  resources.threads = UseThreads(0);
  resources.input = StoreOf(*files.input);
  resources.mask = files.mask ? StoreOf(*files.mask) : detail::Store();
  resources.output = { Quote(options.output), writer.CanStream(), writer.CanStreamFrames() };
  resources.outputDescription = files.output.Describe();
  resources.streamingFormats = { "uncompressed .nii", ".mha" };
  return resources;
}

/** An input that is read at once stays in `whole`. */
void
ScanInput(const detail::Scan & scan, FileJob & files, Source & whole)
{
  Source     parts(*files.input, scan.pieces.byFrames);
  Source &   input = scan.pieces.boxes.size() > 1 ? parts : whole;
  MaskSource mask(files);
  bool       isFinite = scan.checksFinite && !scan.pieces.boxes.empty();
  for (const Box & box : scan.pieces.boxes)
  {
    isFinite = isFinite && detail::IsFinite(input.Get(box));
    if (scan.findsRanges)
    {
      files.plan.IncludeInRanges(input.Get(box), mask.Get(box));
    }
    if (scan.surveys)
    {
      files.plan.IncludeInSurvey(input.Get(box), mask.Get(box));
    }
  }
  files.plan.FinishSurvey();
  if (isFinite)
  {
    files.plan.AssumeFinite();
  }
}

/** Shows each warning once, however many pieces bring it. */
class WarningLog
{
public:
  explicit WarningLog(const Feedback & feedback)
    : m_Feedback(feedback)
  {}

  void
  Show(const detail::Warnings & warnings)
  {
    for (const detail::Warning & warning : warnings)
    {
      if (m_Shown.insert(warning.message).second)
      {
        m_Feedback.warning(warning.GetText());
      }
    }
  }

private:
  const Feedback &      m_Feedback;
  std::set<std::string> m_Shown;
};

void
ResamplePieces(const FileJob &        files,
               const detail::Pieces & pieces,
               Source &               scanned,
               ImageWriter &          writer,
               const Feedback &       feedback)
{
  const ImageHeader & header = files.output;
  const auto          executor = MakeExecutor(feedback);
  const bool          streams = pieces.byFrames || writer.CanStream();
  const bool          overlaps = pieces.byFrames && UseThreads(0) > 1;
  const auto          policy = overlaps ? std::launch::async : std::launch::deferred;
  const Pixels        whole = streams ? Pixels() : Pixels(header.type, header.grid.box, header.channels);
  Source              frames(*files.input, true);
  Source &            input = pieces.byFrames ? frames : scanned;
  MaskSource          mask(files);
  WarningLog          log(feedback);
  log.Show(pieces.warnings);
  log.Show(files.plan.FindWarnings());

  const auto read = [&](const Box & piece) {
    // Whole frames are read in any case, and finding a footprint may take mapping every pixel.
    const Box box = pieces.byFrames ? piece : files.plan.Footprint(piece);
    return std::pair(input.Load(box), box);
  };

  auto              next = std::async(std::launch::deferred, read, pieces.boxes.front());
  std::future<void> written;
  for (const Box & piece : pieces.boxes)
  {
    const auto [held, footprint] = next.get();
    if (&piece != &pieces.boxes.back())
    {
      next = std::async(policy, read, (&piece)[1]);
    }
    const auto   from = (pieces.byFrames ? held.GetBuffer() : held.GetBuffer().Crop(footprint)).ReadOnly();
    const Pixels to = streams ? Pixels(header.type, piece, header.channels) : whole;
    const double share = header.BytesOf(piece) / header.BytesOf(header.grid.box);
    log.Show(files.plan.Run(from, mask.Get(from.box), to.GetBuffer().Crop(piece), executor.Part(share)));
    if (written.valid())
    {
      written.get();
    }
    if (overlaps && &piece != &pieces.boxes.back())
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
  Source                  input(*files.input);
  const detail::Resources resources = ResourcesOf(options, files, *writer);
  ScanInput(PlanScan(files.plan, resources), files, input);
  const detail::Pieces pieces = PlanPieces(files.plan, resources);
  if (options.explain)
  {
    options.explain(ExplanationOf(files, pieces));
  }
  ResamplePieces(files, pieces, input, *writer, feedback);
  writer->Finish();
  writer.reset();
  if (const auto & plane = files.plan.GetRequest().nonSeparable; kernelFile)
  {
    kernelFile->CommitText(detail::FormatKernel(plane ? detail::AnyKernel(*plane) : files.plan.GetKernel()));
  }
  file.Commit();
  feedback.progress(1);
}
} // namespace ginterp::cli
