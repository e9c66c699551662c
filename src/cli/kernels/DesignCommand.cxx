#include "base/Path.h"
#include "base/Text.h"
#include "cli/kernels/Description.h"
#include "cli/kernels/KernelCommands.h"
#include "engine/image/Rows.h"
#include "ginterp/KernelAnalysis.h"
#include "ginterp/KernelDesign.h"
#include "ginterp/KernelFamilies.h"
#include "ginterp/KernelFile.h"
#include "ginterp/OptimizedKernel.h"
#include "ginterp/detail/job/Plan.h"
#include "io/image/ImageFile.h"
#include "kernels/KernelData.h"

#include <algorithm>
#include <cmath>

namespace ginterp::cli
{
namespace
{
using Options = DesignCommandOptions;

/** The first component and frame. Of a large image the centre, which holds more than enough for a spectrum. */
TrainingData
ReadTrainingData(ImageReader & reader)
{
  const Box &        whole = reader.GetHeader().grid.box;
  const std::int64_t limit = std::min({ whole.size[0], whole.size[1], whole.size[2] }) > 1 ? 256 : 4096;
  Box                centre;
  TrainingData       data;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    centre.size[axis] = std::min(whole.size[axis], limit);
    centre.start[axis] = whole.start[axis] + (whole.size[axis] - centre.size[axis]) / 2;
    data.size.push_back(centre.size[axis]);
  }
  const Pixels        pixels = reader.Read(reader.CanStream() ? centre : whole);
  detail::InputBuffer first = pixels.GetBuffer().ReadOnly().Crop(centre);
  first.channels = 1;
  data.samples.reserve(centre.Count());
  ForEachScalar(first, [&](auto value, const detail::Index &) { data.samples.push_back(static_cast<double>(value)); });
  return data;
}

/** What `ginterp resample` would choose. */
Kernel
ChoiceFor(const Kernel & automatic, ImageReader & reader)
{
  detail::Request request;
  request.input = static_cast<const detail::ImageInfo &>(reader.GetHeader());
  request.kernels = { automatic };
  request.shift = { 0.5 * request.input.grid.spacing[0] }; // a job that only copies would not hide the padding
  detail::Plan plan = Resolve(request);
  plan.IncludeInSurvey(reader.Read(request.input.grid.box).GetBuffer().ReadOnly(), std::nullopt);
  plan.FinishSurvey();
  return plan.GetKernel();
}

bool
HasSpectrum(const Options & o)
{
  return o.band || o.powerLaw || !o.training.empty();
}

Kernel
MakeInClass(const Options & o, const TrainingData & training)
{
  const KernelClass kernelClass = ToKernelClass(o.kernelClass);
  if (!o.coefficients.empty())
  {
    return KernelBasis(kernelClass, o.symmetric ? Symmetry::Symmetric : Symmetry::Any).Combine(o.coefficients);
  }
  if (!HasSpectrum(o))
  {
    const Interpolators found = FindInterpolators(kernelClass);
    if (!found.directions.empty())
    {
      throw Error(Concatenate("The class ",
                              kernelClass,
                              " has many interpolating kernels; choose the best with --band, --power-law or --train."));
    }
    return found.member;
  }
  DesignOptions options;
  options.maximumGain = o.maximumGain;
  options.maximumPrefilterGain = o.maximumPrefilterGain.value_or(options.maximumPrefilterGain);
  options.interpolating = o.interpolating;
  return DesignKernel(kernelClass,
                      o.training.empty() ? Spectrum::FromPowerLaw(o.powerLaw.value_or(0), o.band.value_or(1))
                                         : Spectrum::FromSamples(training),
                      options);
}

OptimizedKernelOptions
OptimizedOptions(const Options & o, const std::string & name)
{
  OptimizedKernelOptions options;
  // Without --support, the samples tell it: W - 1 of them, or the square of that.
  const int count = static_cast<int>(o.samples.size());
  const int side = o.nonSeparable && count > 7 ? static_cast<int>(std::lround(std::sqrt(count))) : count;
  options.support = o.support.value_or(count % 2 == 1 ? side + 1 : options.support);
  options.samples = o.samples;
  options.order = o.order.value_or(options.order);
  options.degree = o.degree.value_or(options.degree);
  options.name = name;
  return options;
}

Kernel
MakeOptimized(const Options & o, const TrainingData & training)
{
  const OptimizedKernelOptions options = OptimizedOptions(o, "optimized");
  if (!o.training.empty())
  {
    return OptimizeForSignal(training, o.factor.value_or(2), options);
  }
  if (o.target.empty() || ToLower(o.target) == "sinc")
  {
    return OptimizeForSinc(options);
  }
  const Kernel target = KernelFromNameOrFile(o.target);
  return OptimizeForFilter([&](double x) { return CardinalFunction(target, { x })[0]; }, options);
}

Kernel
MakeSeparable(const Options & o, const TrainingData & training)
{
  if (o.moms)
  {
    RequireRange("The degree", *o.moms, 0, Kernel::MaximumDegree);
    return o.lambda.empty() ? MakeBestMOMS(*o.moms + 1, o.regularity.value_or(-1)) : MakeMOMS(*o.moms, o.lambda);
  }
  if (o.keys)
  {
    return MakeKeys(*o.keys);
  }
  if (o.www)
  {
    return MakeWWW(*o.www);
  }
  if (!o.copy.empty())
  {
    return KernelFromNameOrFile(o.copy);
  }
  return o.optimized ? MakeOptimized(o, training) : MakeInClass(o, training);
}

/** Refuses a kernel that cannot interpolate, and warns of one that may disappoint. */
void
Review(const Kernel & kernel, const Feedback & feedback)
{
  const double peak = PeakGain(kernel);
  if (kernel.GetOrder() == 0)
  {
    feedback.warning("The kernel has order 0, so it turns a constant image into a ripple.");
  }
  if (peak > 1.02)
  {
    feedback.warning("The kernel amplifies some frequencies by " + FormatFixed(100 * (peak - 1), 1) +
                     "%, which compounds if an image is resampled again; --class with --max-gain caps that.");
  }
}
} // namespace

void
CheckUsage(const Options & o)
{
  const bool inClass = !o.kernelClass.empty();
  const bool trains = !o.training.empty();
  const bool combines = !o.coefficients.empty();
  const bool kinds[] = { inClass,           o.optimized,    o.moms.has_value(), o.keys.has_value(),
                         o.www.has_value(), !o.copy.empty() };
  const bool searches = inClass && HasSpectrum(o);
  const std::pair<bool, const char *> misuses[] = {
    { std::count(std::begin(kinds), std::end(kinds), true) != 1,
      "Give one of --class, --optimized, --moms, --keys, --www and --copy" },
    { ExtensionOf(o.output) != ".json", "--output takes the name of a .json file" },
    { trains && !inClass && !o.optimized && ToLower(o.copy) != "auto" && ToLower(o.copy) != "auto6",
      "--train needs --class or --optimized, or --copy auto" },
    { !o.series.empty() && !trains, "--series needs --train" },
    { !inClass && (o.band || o.powerLaw || o.interpolating || combines),
      "--band, --power-law, --interpolating and --coefficients need --class" },
    { inClass && !searches && !combines && !o.interpolating,
      "--class needs --band, --power-law, --train, --interpolating or --coefficients" },
    { trains && (o.band || o.powerLaw || !o.target.empty()),
      "--train goes with none of --band, --power-law and --target" },
    { combines && (searches || o.interpolating), "--coefficients fix the kernel, which leaves nothing to design" },
    { (o.maximumGain || o.maximumPrefilterGain) && !searches,
      "--max-gain and --max-prefilter-gain need --class, with --band, --power-law or --train" },
    { o.symmetric && !inClass, "--symmetric needs --class" },
    { !o.optimized &&
        (!o.target.empty() || o.factor || o.nonSeparable || o.support || o.order || o.degree || !o.samples.empty()),
      "--target, --factor, --non-separable, --support, --order, --degree and --samples need --optimized" },
    { (o.factor || o.nonSeparable) && !trains, "--factor and --non-separable need --train" },
    { !o.moms && (!o.lambda.empty() || o.regularity), "--lambda and --regularity need --moms" },
    { !o.lambda.empty() && o.regularity, "Give only one of --lambda and --regularity" },
  };
  for (const auto & [applies, message] : misuses)
  {
    if (applies)
    {
      throw Error(message);
    }
  }
  if (inClass)
  {
    ToKernelClass(o.kernelClass);
  }
}

std::string
DesignKernelFile(const Options & options, const Feedback & feedback)
{
  CheckUsage(options);
  const auto reader = options.training.empty() ? nullptr : OpenImage(options.training, feedback, options.series);
  if (reader && options.copy.empty())
  {
    RequireEvenSlices(*reader);
  }
  StagedFile         file(options.output, reader ? reader->GetFiles() : std::vector{ options.copy, options.target });
  const TrainingData training = reader && options.copy.empty() ? ReadTrainingData(*reader) : TrainingData{};
  const std::string  name = options.name.empty() ? Printable(PathOf(options.output).stem().string()) : options.name;

  detail::AnyKernel kernel;
  if (options.nonSeparable)
  {
    kernel = OptimizeNonSeparable(training, options.factor.value_or(2), OptimizedOptions(options, name));
  }
  else if (reader && !options.copy.empty())
  {
    const Kernel chosen = ChoiceFor(Kernel::FromName(options.copy), *reader);
    kernel = options.name.empty() ? chosen : detail::Renamed(chosen, name);
  }
  else
  {
    const Kernel made = MakeSeparable(options, training);
    kernel = detail::Renamed(made, name);
    for (const auto & function : FunctionsOf(made))
    {
      Review(std::get<Kernel>(function), feedback);
    }
  }
  std::string text;
  try
  {
    text = detail::FormatKernel(kernel);
  }
  catch (const Error & error)
  {
    throw Error(std::string("Give another --name: ") + error.what());
  }
  file.CommitText(text);
  std::vector<std::string> descriptions;
  for (const auto & function : FunctionsOf(kernel))
  {
    descriptions.push_back(FormatFacts(FactsOf(function)));
  }
  return Join(descriptions, "\n");
}
} // namespace ginterp::cli
