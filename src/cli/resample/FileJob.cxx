#include "cli/resample/FileJob.h"

#include "base/Text.h"
#include "engine/job/Placement.h"
#include "ginterp/KernelFile.h"
#include "io/host/FileHost.h"
#include "io/image/Diffusion.h"
#include "io/image/Rearranged.h"

#include <algorithm>
#include <iterator>

namespace ginterp::cli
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
  flags.upright = "--upright";
  flags.orientation = "--orient";
  flags.reorient = "--reorient";
  flags.modulate = "--modulate";
  flags.bounded = "--bounded";
  flags.kernel = "--kernel";
  flags.memory = "--memory";
  flags.fill = "--fill";
  flags.floatOutput = "--type float32";
  flags.antialiasOn = "--antialias on";
  flags.antialiasOff = "--antialias off";
  return flags;
}

namespace
{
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
} // namespace

FileJob::FileJob(const ResampleOptions & options, const Feedback & feedback)
  : ofLabels(feedback)
{
  ofLabels.wantsLabels = true;
  detail::Request request = options.request;
  request.conventions.spellings = FlagSpellings();
  ReadKernels(options.kernels, request);
  sources = options.kernels;

  const auto open = [&](const std::string & path, const std::string & seriesName, bool asLabels = false) {
    auto reader = OpenImage(path, asLabels ? ofLabels : feedback, seriesName);
    sources.insert(sources.end(), reader->GetFiles().begin(), reader->GetFiles().end());
    return reader;
  };
  input = open(options.input, options.series, options.labels == true);
  if (options.dialect != nullptr)
  {
    input = options.dialect->AdjustInput(std::move(input));
  }
  else if (request.reorient && (input->GetHeader().hasOwnComponentAxes || input->GetHeader().hasGradients))
  {
    Refuse("--reorient takes components along x, y and z in LPS, but ",
           Quote(options.input),
           " has a measurement frame, another space or diffusion gradients; convert its components first.");
  }
  else if (input->GetHeader().isList && !request.reorient && !KeepsLists(options.output))
  {
    input = WithComponentsAsFrames(std::move(input));
  }
  output = input->GetHeader();
  if (options.hasUnits && output.format == "MRC")
  {
    Refuse("The ångströms of ", Quote(options.input), " are not converted; give lengths in them, without a unit.");
  }
  if (!request.orientation.empty() && !output.isOriented)
  {
    Refuse(Quote(options.input), " has no orientation, so --orient cannot tell its left from its right.");
  }
  request.input = static_cast<const detail::ImageInfo &>(output);
  if (options.dialect == nullptr)
  {
    request.input.directions = output.hasGradients ? detail::Directions::GradientsInSpace
                                                   : DirectionsBeside(options.input, output.grid.box.size[3]);
  }
  request.labels = options.labels.value_or(output.declaresLabels);
  output.declaresLabels = output.declaresLabels && request.labels;

  const ImageHeader reference =
    options.reference.empty() ? output : open(options.reference, options.referenceSeries)->GetHeader();
  if (!options.reference.empty())
  {
    request.reference = reference;
    if (reference.isOriented != output.isOriented)
    {
      feedback.warning(Quote(reference.isOriented ? options.input : options.reference) +
                       " has no orientation. As in ITK, its first voxel is put at zero, and its axes run to the left, "
                       "the back and the top.");
    }
    if (options.transforms.empty() && !reference.frameOfReference.empty() && !output.frameOfReference.empty() &&
        reference.frameOfReference != output.frameOfReference)
    {
      feedback.warning(Quote(options.input) + " and " + Quote(options.reference) +
                       " have different frames of reference, so their positions may have nothing to do with each "
                       "other. Join them with --transform, which takes a DICOM registration too.");
    }
    output.gridSource = reference.gridSource;
    output.isOriented = reference.isOriented;
  }
  transforms = ReadTransforms(options.transforms, input->GetHeader(), reference, HostOfFiles(feedback));
  for (const LoadedTransform & transform : transforms)
  {
    request.transforms.push_back(transform.info);
    sources.insert(sources.end(), transform.files.begin(), transform.files.end());
  }
  if (!options.mask.empty())
  {
    mask = open(options.mask, "", true);
    request.mask = mask->GetHeader();
  }

  if (options.dialect != nullptr)
  {
    options.dialect->AdjustRequest(request, output);
  }
  plan = Resolve(request);
  static_cast<detail::ImageInfo &>(output) = plan.GetOutput();
  output.moved = Moves(request) || !SameGrid(output.grid, request.input.grid);
  // A crystal's cell is sheared by nature.
  if (const double shear = io::ShearOf(output.grid.direction);
      shear > 0 && options.dialect == nullptr && output.format != "MRC")
  {
    feedback.warning("The output's grid is sheared by " + FormatFixed(shear, 2) +
                     " degrees, which ITK and other programs refuse or misread. " +
                     (options.reference.empty() ? "--upright" : "A reference that went through --upright") +
                     " gives one that all read alike.");
  }
}
} // namespace ginterp::cli
