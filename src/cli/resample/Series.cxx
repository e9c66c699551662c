#include "cli/resample/Series.h"

#include "cli/Host.h"

#include <algorithm>
#include <future>

namespace ginterp::cli
{
namespace
{
Box
FramesOf(Box box, std::int64_t first, std::int64_t count)
{
  box.size[3] = std::min(count, box.size[3] - first);
  box.start[3] = first;
  return box;
}
} // namespace

bool
RunsByFrames(const FileJob & files, const ImageWriter & writer)
{
  const Box & output = files.output.grid.box;
  return files.input->CanStreamFrames() && writer.CanStreamFrames() && output.size[3] > 1 && files.job.KeepsFrames();
}

void
ResampleByFrames(const FileJob & files, ImageWriter & writer, const Feedback & feedback)
{
  const ImageHeader & input = files.input->GetHeader();
  const ImageHeader & output = files.output;
  const std::int64_t  frames = output.grid.box.size[3];

  // The frames of a run share the mapping of their points, which gains little beyond eight.
  constexpr double runBytes = 64 << 20;
  const double     frameBytes =
    std::max(input.BytesOf(FramesOf(input.grid.box, 0, 1)), output.BytesOf(FramesOf(output.grid.box, 0, 1)));
  const auto run = static_cast<std::int64_t>(std::clamp(runBytes / frameBytes, 1.0, 8.0));

  const auto policy = UseThreads(0) > 1 ? std::launch::async : std::launch::deferred;
  const auto read = [&](std::int64_t first) { return files.input->Read(FramesOf(input.grid.box, first, run)); };
  const auto executor = MakeExecutor(feedback);
  MaskSource mask(files);

  std::future<Pixels> next = std::async(std::launch::deferred, read, 0);
  std::future<void>   written = std::async(std::launch::deferred, [] {});
  for (std::int64_t first = 0; first < frames; first += run)
  {
    const Pixels from = next.get();
    if (first + run < frames)
    {
      next = std::async(policy, read, first + run);
    }
    const Pixels to(output.type, FramesOf(output.grid.box, first, run), output.channels);
    files.job.Run(from.GetBuffer().ReadOnly(),
                  mask.Get(from.GetBuffer().box),
                  to.GetBuffer(),
                  executor.Part(static_cast<double>(to.GetBuffer().box.size[3]) / static_cast<double>(frames)));
    written.get();
    written = std::async(policy, [&writer, to] { writer.Write(to); });
  }
  written.get();
}
} // namespace ginterp::cli
