#include "cli/resample/Request.h"

#include "cli/resample/Placement.h"
#include "ginterp/KernelFile.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <utility>

namespace ginterp::cli
{
namespace
{
/** A fourth axis is time, unless an option reaches into it or the grid mixes it with space. */
bool
IsSeries(const ResampleOptions & options, const ImageHeader & input, const std::vector<LoadedTransform> & transforms)
{
  const auto & time = detail::IdentityMatrix[3];
  return input.dimension == 4 && input.grid.direction[3] == time && Column(input.grid.direction, 3) == time &&
         std::max({ options.spacing.size(), options.size.size(), options.shift.size(), options.kernels.size() }) < 4 &&
         std::none_of(transforms.begin(), transforms.end(), [](const auto & each) { return each.dimension == 4; });
}

void
CheckFill(const std::vector<double> & fill, const ImageHeader & output, const Feedback & feedback)
{
  if (fill.size() > 1 && static_cast<std::int64_t>(fill.size()) != output.components)
  {
    throw Error(Concatenate("--fill has ",
                            fill.size(),
                            " values for pixels of ",
                            output.components,
                            " component(s); give one for each, or one for all."));
  }
  detail::VisitScalarType(output.type, [&](auto zero) {
    using Limits = std::numeric_limits<decltype(zero)>;
    for (const double value : fill)
    {
      const std::string problem = Concatenate("--fill ", value, " does not fit ", NameOf(output.type));
      if (Limits::is_integer && !std::isfinite(value))
      {
        throw Error(problem + "; add --type float32.");
      }
      if (Limits::is_integer && (value < Limits::lowest() || value > static_cast<double>(Limits::max())))
      {
        feedback.warning(problem + " and is saturated; a wider --type would keep it.");
      }
    }
  });
}

bool
Turns(const detail::Mapping & mapping)
{
  for (unsigned int row = 0; row < detail::MaximumDimension; ++row)
  {
    const auto change = Difference(mapping.GetFirst().matrix[row], detail::IdentityMatrix[row]);
    if (Dot(change, change) > 1e-12)
    {
      return true;
    }
  }
  return !mapping.IsAffine();
}

/** A non-separable kernel is 2-D, and has no anti-aliasing. */
void
SuitNonSeparable(const ResampleOptions & options,
                 const ImageHeader &     input,
                 detail::ResampleJob &   job,
                 const Feedback &        feedback)
{
  if (!(LeadingAxes(job.input, 2).box == job.input.box))
  {
    throw Error("The kernel " + Quote(options.kernels.front()) + " is non-separable and 2-D, but the input is " +
                input.Describe() + "; use a single slice, or a separable kernel.");
  }
  if (options.antialias == Antialias::Auto && std::exchange(job.antialias, false) &&
      std::max(job.output.spacing[0] / job.input.spacing[0], job.output.spacing[1] / job.input.spacing[1]) > 1.001)
  {
    feedback.warning("A non-separable kernel shrinks without anti-aliasing; a separable one would remove the detail "
                     "that aliases.");
  }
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

Request::Request(const ResampleOptions & options, const Feedback & feedback)
{
  std::vector<Kernel> kernels;
  if (options.kernels.size() == 1 && IsNonSeparableKernelFile(options.kernels.front()))
  {
    nonSeparable = ReadNonSeparableKernelFile(options.kernels.front());
  }
  else
  {
    std::transform(options.kernels.begin(), options.kernels.end(), std::back_inserter(kernels), KernelFromNameOrFile);
  }
  const auto open = [&](const std::string & path, const std::string & seriesName) {
    auto reader = OpenImage(path, feedback, seriesName);
    sources.insert(sources.end(), reader->GetFiles().begin(), reader->GetFiles().end());
    return reader;
  };
  input = open(options.input, options.series);
  const ImageHeader & header = input->GetHeader();
  std::vector<bool>   isMinc{ header.format == "MINC", ExtensionOf(options.output).rfind(".mnc", 0) == 0 };

  for (const auto & file : options.transforms)
  {
    transforms.push_back(ReadTransform(file, feedback));
    sources.push_back(file.path);
  }
  series = IsSeries(options, header, transforms);
  const unsigned int dimension = series ? 3 : header.dimension;
  job.input = LeadingAxes(header.grid, dimension);
  for (std::size_t i = 0; i < transforms.size(); ++i)
  {
    if (transforms[i].dimension != dimension)
    {
      throw Error(Concatenate("The transform ",
                              Quote(options.transforms[i].path),
                              " is ",
                              transforms[i].dimension,
                              "-D, but the input is ",
                              dimension,
                              "-D; use a transform of the same dimension."));
    }
    job.transform = job.transform.Then(transforms[i].mapping);
  }
  job.transform = job.transform.Then(detail::Mapping(MotionOf(options, job.input, dimension).Inverse()));
  const bool moves = !transforms.empty() || !options.rotation.empty() || !options.shift.empty();

  output = header;
  output.type = options.type.value_or(header.type);
  if (options.reference.empty())
  {
    job.output = DerivedGrid(options, job.input, dimension, job.transform);
  }
  else
  {
    const ImageHeader reference = open(options.reference, "")->GetHeader();
    job.output = ReferenceGrid(options.reference, reference, dimension);
    output.gridSource = reference.gridSource;
    isMinc.push_back(reference.format == "MINC");
  }
  output.grid = job.output;
  if (series)
  {
    output.grid.box.size[3] = header.grid.box.size[3];
    output.grid.spacing[3] = header.grid.spacing[3];
    output.grid.origin[3] = header.grid.origin[3];
  }

  if (!options.mask.empty())
  {
    mask = open(options.mask, "");
    if (mask->GetHeader().components != 1 || !SameGrid(mask->GetHeader().grid, job.input))
    {
      throw Error("The mask " + Quote(options.mask) + " (" + mask->GetHeader().Describe() +
                  ") is not one scalar image on the input's grid; resample it first, with --labels and --reference.");
    }
    // Planning needs to know that there is a mask. Its pixels come with each piece.
    job.mask = detail::InputBuffer::Dense(nullptr, ScalarType::UInt8, job.input.box);
  }

  if (!kernels.empty())
  {
    job.model.kernels = PerAxis("--kernel", kernels, dimension, job.model.kernels);
  }
  job.model.boundary = options.boundary;
  job.fill = options.fill;
  job.extend = options.extend;
  job.clamp = options.clamp;
  job.labels = options.labels;
  if (options.labels && header.kind == PixelKind::Colour)
  {
    // A vote in each channel could mix the channels of two labels.
    feedback.warning(
      "The labels are colours, so each pixel takes the nearest; one number for each label would give smooth borders.");
    job.labels = false;
    job.model.kernels.fill(Kernel::FromName("nearest"));
  }
  // Who asks for the nearest sample wants values that the input has.
  const bool keepsValues =
    options.labels || (!kernels.empty() && std::all_of(kernels.begin(), kernels.end(), [](const Kernel & kernel) {
      return kernel.GetName() == "nearest";
    }));
  job.antialias = options.antialias == Antialias::Auto ? !moves && !keepsValues : options.antialias == Antialias::On;
  if (nonSeparable)
  {
    SuitNonSeparable(options, header, job, feedback);
  }
  CheckFill(options.fill, output, feedback);
  job.Validate();
  output.moved = moves || !SameGrid(output.grid, header.grid);

  if (header.kind >= PixelKind::Vector && Turns(job.transform))
  {
    feedback.warning(std::string("The input holds ") +
                     (header.kind == PixelKind::SymmetricTensor ? "tensors" : "vectors") +
                     ", whose components are not reoriented: they move with the image, but keep their directions.");
  }
  WarnOfMinc(isMinc, feedback);
}
} // namespace ginterp::cli
