#include "cli/resample/FileJob.h"

#include "base/Text.h"
#include "engine/job/Placement.h"
#include "ginterp/KernelFile.h"

#include <algorithm>
#include <iterator>

namespace ginterp::cli
{
namespace
{
detail::Spellings
FlagSpellings()
{
  detail::Spellings flags;
  flags.spacing = "--spacing";
  flags.size = "--size";
  flags.reference = "--reference";
  flags.rotation = "--rotate";
  flags.shift = "--shift";
  flags.fit = "--fit";
  flags.kernel = "--kernel";
  flags.fill = "--fill";
  flags.floatOutput = "--type float32";
  flags.antialiasOn = "--antialias on";
  flags.antialiasOff = "--antialias off";
  return flags;
}

void
ReadKernels(const std::vector<std::string> & names, detail::Request & request)
{
  if (names.size() == 1 && IsNonSeparableKernelFile(names.front()))
  {
    request.nonSeparable = ReadNonSeparableKernelFile(names.front());
    return;
  }
  std::transform(names.begin(), names.end(), std::back_inserter(request.kernels), KernelFromNameOrFile);
}

/** ITK takes MINC's RAS coordinates for its own LPS. */
void
WarnOfMinc(const std::vector<bool> & isMinc, const Feedback & feedback)
{
  if (std::count(isMinc.begin(), isMinc.end(), !isMinc.front()) > 0)
  {
    feedback.warning("ITK copies MINC's coordinates without converting RAS to LPS, so between MINC and other formats "
                     "left and right, and front and back, are swapped; check the result's orientation.");
  }
}
} // namespace

FileJob::FileJob(const ResampleOptions & options, const Feedback & feedback)
{
  detail::Request request = options.request;
  request.conventions.spellings = FlagSpellings();
  ReadKernels(options.kernels, request);

  const auto open = [&](const std::string & path, const std::string & seriesName) {
    auto reader = OpenImage(path, feedback, seriesName);
    sources.insert(sources.end(), reader->GetFiles().begin(), reader->GetFiles().end());
    return reader;
  };
  input = open(options.input, options.series);
  output = input->GetHeader();
  request.input = static_cast<const detail::ImageInfo &>(output);
  std::vector<bool> isMinc{ output.format == "MINC", ExtensionOf(options.output).rfind(".mnc", 0) == 0 };
  for (const auto & file : options.transforms)
  {
    const LoadedTransform & loaded = transforms.emplace_back(ReadTransform(file, feedback));
    request.transforms.push_back({ loaded.mapping, loaded.dimension, "The transform " + Quote(file.path) });
    sources.push_back(file.path);
  }
  if (!options.reference.empty())
  {
    const ImageHeader reference = open(options.reference, "")->GetHeader();
    request.reference = reference;
    output.gridSource = reference.gridSource;
    isMinc.push_back(reference.format == "MINC");
  }
  if (!options.mask.empty())
  {
    mask = open(options.mask, "");
    request.mask = mask->GetHeader();
  }

  job = Resolve(request);
  static_cast<detail::ImageInfo &>(output) = job.GetOutput();
  output.moved = Moves(request) || !SameGrid(output.grid, request.input.grid);
  WarnOfMinc(isMinc, feedback);
}
} // namespace ginterp::cli
