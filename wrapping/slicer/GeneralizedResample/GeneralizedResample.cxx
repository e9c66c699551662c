// `ginterp resample` behind 3D Slicer's protocol for command-line modules. GeneralizedResample.xml describes the flags.

#include "base/Path.h"
#include "cli/Arguments.h"
#include "cli/Commands.h"
#include "cli/Console.h"
#include "cli/resample/ResampleFile.h"
#include "io/image/ImageHeader.h"

#include <chrono>
#include <iostream>
#include <map>

namespace ginterp::cli
{
namespace
{
constexpr const char * Description =
#include "Description.inc"
  ;

/** The module's parameters, as Slicer passes them: a boolean by its flag alone, any other by its flag and a value. */
struct Parameters
{
  std::vector<std::string>           volumes;
  std::map<std::string, bool>        switches{ { "labelMap", false }, { "fit", false },     { "inverse", false },
                                        { "clamp", false },    { "bounded", false }, { "reorient", false },
                                        { "modulate", false } };
  std::map<std::string, std::string> values{
    { "referenceVolume", "" }, { "spacing", "0" },    { "transform", "" },     { "kernel", "omoms3" },
    { "kernelName", "" },      { "kernelFile", "" },  { "antialias", "auto" }, { "outputType", "input" },
    { "fillValue", "0" },      { "inputVolume", "" }, { "outputVolume", "" },  { "inputSequence", "" },
    { "outputSequence", "" }
  };

  explicit Parameters(const std::vector<std::string> & arguments)
  {
    for (auto next = arguments.begin(); next != arguments.end();)
    {
      const std::string & argument = *next++;
      const std::string   name = argument.rfind("--", 0) == 0 ? argument.substr(2) : "";
      if (name.empty())
      {
        volumes.push_back(argument);
      }
      else if (switches.count(name) != 0)
      {
        switches[name] = true;
      }
      else if (values.count(name) != 0 && next != arguments.end())
      {
        values[name] = *next++;
      }
      else
      {
        throw Error(Quote(argument) + " is not a flag of this module, or lacks its value");
      }
    }
    for (const std::string kind : { "Volume", "Sequence" })
    {
      if (!values["input" + kind].empty() || !values["output" + kind].empty())
      {
        volumes.insert(volumes.end(), { values["input" + kind], values["output" + kind] });
      }
    }
    if (volumes.size() != 2 || volumes[0].empty() || volumes[1].empty())
    {
      throw Error("Give an input and an output volume, or else an input and an output sequence");
    }
  }
};

ResampleOptions
OptionsOf(const Parameters & parameters)
{
  const auto & [volumes, switches, values] = parameters;
  ResampleOptions   options;
  detail::Request & request = options.request;
  options.input = volumes[0];
  options.output = volumes[1];
  options.replaceInput = true; // Slicer has one file for a node that is both read and written
  // Slicer names a node's file after its ID, which starts with its class. A segmentation says so in its header.
  const bool isLabelMapNode = Contains(PathOf(options.input).filename().string(), "_vtkMRMLLabelMapVolumeNode");
  request.reorient = switches.at("reorient");
  options.labels = switches.at("labelMap") || isLabelMapNode ? std::optional(true) : std::nullopt;
  request.modulate = switches.at("modulate");
  request.clamp = switches.at("clamp");
  request.bounded = switches.at("bounded");
  // The panel always sends a value, so 0 counts as none.
  if (const auto fill = ToNumber<double>(values.at("fillValue")); fill != 0)
  {
    request.fill = { fill };
  }
  request.antialias = ToSwitch(values.at("antialias"));
  if (values.at("outputType") != "input")
  {
    request.outputType = static_cast<ScalarType>(Choose(values.at("outputType"), detail::ScalarTypeNames()));
  }
  if (!values.at("transform").empty())
  {
    options.transforms = { { values.at("transform"), switches.at("inverse") } };
  }

  for (const char * name : { "kernel", "kernelName", "kernelFile" })
  {
    if (!Trim(values.at(name)).empty())
    {
      options.kernels = ToWords(values.at(name));
    }
  }

  options.reference = values.at("referenceVolume");
  request.fit = switches.at("fit");
  request.spacing = ToNumbers<double>(values.at("spacing"));
  if (std::all_of(request.spacing.begin(), request.spacing.end(), [](double spacing) { return spacing == 0; }))
  {
    request.spacing.clear();
  }
  if (!options.reference.empty() && (!request.spacing.empty() || request.fit))
  {
    throw Error("Choose only one of a reference volume and a grid by spacing or fitting");
  }
  return options;
}

/** Slicer follows the job by tags on standard output, and cancels it by killing the process. */
void
ResampleForSlicer(const ResampleOptions & options)
{
  Console  console("", true);
  Feedback feedback = console.GetFeedback();
  feedback.progress = [shown = -1](double fraction) mutable {
    if (const auto percent = static_cast<int>(100 * fraction); percent != shown)
    {
      shown = percent;
      std::cout << "<filter-progress>" << percent / 100.0 << "</filter-progress>\n" << std::flush;
    }
  };
  const char * name = "<filter-name>GeneralizedResample</filter-name>\n";
  const auto   start = std::chrono::steady_clock::now();
  std::cout << "<filter-start>\n" << name << "<filter-comment>Resampling</filter-comment>\n</filter-start>\n";
  ResampleFile(options, feedback);
  const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
  std::cout << "<filter-end>\n" << name << "<filter-time>" << time.count() << "</filter-time>\n</filter-end>\n";
}

int
Run(const std::vector<std::string> & arguments)
{
  const std::string only = arguments.size() == 1 ? arguments.front() : "";
  if (only == "--xml" || only == "--help" || only == "-h")
  {
    std::cout << (only == "--xml"
                    ? Description
                    : "Usage: GeneralizedResample [--FLAG [VALUE]]... INPUT OUTPUT\n"
                      "A module for 3D Slicer. --xml describes its flags. In a shell, prefer 'ginterp resample'.\n");
    return 0;
  }
  ResampleOptions options;
  try
  {
    options = OptionsOf(Parameters(arguments));
  }
  catch (const Error & error)
  {
    Console::PrintError(error.what() + std::string("."));
    return BadUsageStatus;
  }
  ResampleForSlicer(options);
  return 0;
}
} // namespace
} // namespace ginterp::cli

int
main(int argc, char ** argv)
{
  return ginterp::cli::RunCommand([=] { return ginterp::cli::Run({ argv + 1, argv + argc }); });
}
