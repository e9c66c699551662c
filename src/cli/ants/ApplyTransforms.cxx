#include "cli/ants/ApplyTransforms.h"

#include "base/Text.h"
#include "cli/Console.h"
#include "cli/transform/ChainWriter.h"
#include "engine/image/Rows.h"
#include "io/image/AsItk.h"

#include <iostream>

namespace ginterp::cli
{
namespace
{
/** The point of an image that [FIXED,MOVING,`feature`] aligns: its centre, its centre of mass, or its origin. */
detail::Vector
LandmarkOf(const std::string & path, const std::string & feature, unsigned int dimension, const Feedback & feedback)
{
  const auto reader = OpenImage(path, feedback);
  const Grid grid = GridInDimension(reader->GetHeader(), dimension, feedback);
  if (feature == "0" || feature == "2")
  {
    return feature == "0" ? grid.Centre() : grid.origin;
  }
  if (feature != "1")
  {
    Refuse("[FIXED,MOVING,",
           Printable(feature),
           "] is not known; end it with 0 (centres), 1 (centres of mass) or 2 (origins).");
  }
  detail::Vector moments{};
  double         mass = 0;
  const Pixels   pixels = reader->Read(reader->GetHeader().grid.box);
  detail::ForEachScalar(pixels.GetBuffer().Crop(grid.box).ReadOnly(), [&](double value, const detail::Index & index) {
    mass += value;
    std::transform(index.begin(), index.end(), moments.begin(), moments.begin(), [=](double i, double sum) {
      return sum + i * value;
    });
  });
  std::transform(moments.begin(), moments.end(), moments.begin(), [=](double sum) { return sum / mass; });
  return grid.IndexToPhysical()(moments);
}

TransformFile
TransformFileOf(const AntsValue & value, unsigned int dimension, const Feedback & feedback)
{
  TransformFile file{ value.At(0, value.name) };
  if (value.parameters.size() == 3)
  {
    const auto shift = Difference(LandmarkOf(value.At(1), value.At(2), dimension, feedback),
                                  LandmarkOf(value.At(0), value.At(2), dimension, feedback));
    file.content = ContentOf({ detail::Mapping(detail::Affine{ detail::IdentityMatrix, shift }) }, dimension);
    return file;
  }
  if (value.parameters.size() > 3 || (value.At(1, "0") != "0" && value.At(1) != "1"))
  {
    Refuse("The transform [",
           Printable(Join(value.parameters, ",")),
           "] is none of FILE, [FILE,0], [FILE,1] and [FIXED,MOVING,FEATURE].");
  }
  file.inverse = value.At(1) == "1";
  if (file.path == "identity" || file.path == "Identity")
  {
    file.content = ContentOf({ detail::Mapping() }, dimension);
  }
  return file;
}

std::optional<ChainForm>
ChainFormOf(const AntsValue & output)
{
  const std::string name = ToLower(output.name);
  const bool        isSet = output.At(1, "0") != "0";
  if (output.parameters.empty() || (name.empty() && !isSet))
  {
    return std::nullopt;
  }
  if (name == "linear")
  {
    return isSet ? ChainForm::InverseMatrix : ChainForm::Matrix;
  }
  if (!name.empty() && name != "displacementfield" && name != "compositetransform")
  {
    Refuse("The output ", Quote(output.name), "[...] is not known; see --help.");
  }
  return name == "compositetransform" ? ChainForm::Composite : ChainForm::Field;
}
} // namespace

int
ApplyTransforms(const std::vector<std::string> & words)
{
  const AntsArguments arguments(words);
  if (words.empty() || !arguments.All("help").empty())
  {
    std::cout << AntsHelp();
    return words.empty() ? 1 : 0;
  }
  const double axes = arguments.Number("dimensionality", 3);
  if (axes != 2 && axes != 3 && axes != 4)
  {
    Refuse("--dimensionality is ", axes, "; give 2, 3 or 4.");
  }
  const auto dimension = static_cast<unsigned int>(axes);
  Console    console("Resampling", arguments.Number("verbose", 0) == 0);
  Feedback   feedback = console.GetFeedback();
  feedback.followsItk = true;
  const AntsValue output = arguments.Get("output");
  const auto      form = ChainFormOf(output);

  ResampleOptions options;
  options.input = arguments.Get("input").name;
  options.output = output.At(0, output.name);
  options.reference = arguments.Get("reference-image").name;
  options.replaceInput = true;
  options.request.outputType = arguments.Number("float", 0) != 0 ? ScalarType::Float32 : ScalarType::Float64;
  for (const auto & [flag, isMissing] :
       { std::pair{ "output", options.output.empty() },
         { "input", options.input.empty() && !form },
         { "reference-image", options.reference.empty() && form.value_or(ChainForm::Field) == ChainForm::Field } })
  {
    if (isMissing)
    {
      Refuse("--", flag, " is missing; see --help.");
    }
  }
  for (const AntsValue & value : arguments.All("transform"))
  {
    options.transforms.push_back(TransformFileOf(value, dimension, feedback));
  }
  if (form)
  {
    const ChainJob job(options, dimension, feedback);
    StagedFile     file(options.output, {});
    WriteChain(job, *form, options.request.outputType.value_or(ScalarType::Float64), file, feedback);
  }
  else
  {
    ResampleAsAnts(arguments, dimension, options, feedback);
  }
  return 0;
}
} // namespace ginterp::cli
