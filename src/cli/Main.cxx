// The flags of every command. No other file includes CLI11; Commands.h says how a command is added.

#include "cli/Arguments.h"
#include "cli/Commands.h"
#include "cli/Console.h"
#include "cli/Vocabulary.h"
#include "cli/ants/ApplyTransforms.h"
#include "cli/compare/Compare.h"
#include "cli/kernels/KernelCommands.h"
#include "cli/plugin/PluginCommand.h"
#include "cli/resample/ResampleFile.h"
#include "cli/transform/ChainWriter.h"
#include "cli/transform/PointsCommand.h"
#include "io/compression/Deflater.h"
#include "io/image/ImageHeader.h"

#include <CLI/CLI.hpp>

#include <iostream>

namespace ginterp::cli
{
namespace
{
using Setter = std::function<void(const std::string &)>;

/** A flag with one argument. An Error from `set` is bad usage. */
CLI::Option *
AddValue(CLI::App & command, const std::string & flag, const std::string & form, const std::string & help, Setter set)
{
  const auto callback = [flag, set = std::move(set)](const CLI::results_t & arguments) {
    for (const auto & argument : arguments)
    {
      try
      {
        if (argument.empty())
        {
          throw Error("the argument is empty");
        }
        set(argument);
      }
      catch (const Error & error)
      {
        throw CLI::ValidationError(flag, error.what());
      }
    }
    return true;
  };
  return command.add_option(flag, CLI::callback_t(callback), help)->type_name(form);
}

Setter
Text(std::string & target)
{
  return [&target](const std::string & text) { target = text; };
}

Setter
List(std::vector<std::string> & target)
{
  return [&target](const std::string & text) { target = ToWords(text); };
}

template <typename T>
Setter
Number(std::optional<T> & target)
{
  return [&target](const std::string & text) { target = ToNumber<T>(text); };
}

template <typename T>
Setter
Numbers(std::vector<T> & target)
{
  return [&target](const std::string & text) { target = ToNumbers<T>(text); };
}

Setter
Lengths(std::vector<double> & target, ResampleOptions & o)
{
  return [&target, &o](const std::string & text) {
    target = ToLengths(text);
    const auto parts = PartsOfList(text);
    o.hasUnits |= std::any_of(parts.begin(), parts.end(), [](const auto & part) { return !ParseNumber(part); });
  };
}

void
AddSeries(CLI::App & command, std::string & series)
{
  AddValue(command, "--series", "ID", "Which series of a DICOM folder: its number,\ndescription or UID", Text(series));
}

void
AddSeriesOfBoth(CLI::App & command, ResampleOptions & o)
{
  AddSeries(command, o.series);
  AddValue(command, "--reference-series", "ID", "The same for the reference", Text(o.referenceSeries));
}

void
AddThreads(CLI::App & command, unsigned int & threads)
{
  AddValue(command, "--threads", "N", "Default: one for each core", [&threads](const std::string & text) {
    const auto count = ToNumber<std::int64_t>(text);
    if (count < 1)
    {
      throw Error("give at least 1");
    }
    threads = static_cast<unsigned int>(std::min<std::int64_t>(count, std::numeric_limits<int>::max()));
  });
}

void
AddMotion(CLI::App & command, ResampleOptions & o)
{
  command.option_defaults()->group("Moving the picture");
  AddValue(command,
           "--transform",
           "FILE",
           "Of ITK, FSL, AFNI, FreeSurfer or elastix;\n[FILE,1] inverts. Repeatable, as in ANTs",
           [&o](const std::string & text) { o.transforms.push_back(TransformFile::FromArgument(text)); })
    ->trigger_on_parse();
  const auto last = [&o]() -> TransformFile & {
    if (o.transforms.empty())
    {
      throw Error("give it after the --transform that it describes");
    }
    return o.transforms.back();
  };
  AddValue(
    command,
    "--transform-kind",
    "KIND",
    "Of the transform before: fsl, fsl-relative,\nfsl-absolute, afni or ras",
    [last](const auto & text) { last().kind = static_cast<TransformKind>(1 + Choose(text, TransformKindNames())); })
    ->trigger_on_parse();
  AddValue(command, "--moving", "IMAGE", "What FSL or AFNI registered, if not the input", [last](const auto & text) {
    last().moving = text;
  })->trigger_on_parse();
  AddValue(command, "--fixed", "IMAGE", "What it was registered to, if not the reference", [last](const auto & text) {
    last().fixed = text;
  })->trigger_on_parse();
  AddValue(command,
           "--rotate",
           "DEG[,DEG,DEG]",
           "About the centre: about z, or x, y and z in turn",
           Numbers(o.request.rotation));
  AddValue(command, "--shift", "MM[,...]", "Along x, y and z (left, posterior, superior)", Lengths(o.request.shift, o));
}

void
AddGrid(CLI::App & command, ResampleOptions & o)
{
  command.option_defaults()->group("The output's grid (default: the input's)");
  AddValue(command, "--reference", "IMAGE", "The grid of this image", Text(o.reference));
  AddValue(command,
           "--spacing",
           "MM[,...]",
           "A new spacing, over the same extent; 0 keeps\nthat of an axis. It may have a unit: 0.1um",
           Lengths(o.request.spacing, o));
  AddValue(command,
           "--size",
           "N[,...]",
           "A new size, over the same extent; with\n--spacing, a box about the same centre",
           Numbers(o.request.size));
  command.add_flag("--fit", o.request.fit, "The smallest grid that holds the moved image");
  command.add_flag("--upright",
                   o.request.upright,
                   "Along the patient's axes, holding all of it.\nAlso goes with --spacing, --size or --fit");
  AddValue(command, "--orient", "RAS", "First reorder the axes, to point to these sides", Text(o.request.orientation));
}

void
AddValues(CLI::App & command, ResampleOptions & o)
{
  command.option_defaults()->group("Values");
  AddValue(command,
           "--kernel",
           "K[,K...]",
           "Name or kernel file, for all axes or for each.\nDefault: omoms3; auto chooses for the image.\n'ginterp "
           "kernel' lists the names",
           List(o.kernels));
  AddValue(command,
           "--save-kernel",
           "FILE.json",
           "Also write the kernel, such as auto's choice",
           [&o](const std::string & text) {
             if (ExtensionOf(text) != ".json")
             {
               throw Error("end the file's name in .json");
             }
             o.savedKernel = text;
           });
  AddValue(command, "--boundary", "RULE", "mirror (default), reflect, clamp or periodic", [&o](const auto & text) {
    o.request.boundary = BoundaryFromName(text);
  });
  AddValue(command,
           "--fill",
           "VALUE|extend",
           "Outside the image: a value (default 0), or the\nimage continued by the boundary rule",
           [&o](const std::string & text) {
             o.request.extend = ToLower(text) == "extend";
             if (!o.request.extend)
             {
               Numbers(o.request.fill)(text);
             }
           });
  AddValue(command,
           "--type",
           "TYPE",
           "uint8, int8, ... int64, float32 or float64.\nDefault: the input's. Integers are rounded",
           [&o](const std::string & text) {
             o.request.outputType = static_cast<ScalarType>(ChooseType(text, detail::ScalarTypeNames()));
           });
  command.add_flag("--clamp", o.request.clamp, "Keep results within the input's range");
  command.add_flag("--bounded",
                   o.request.bounded,
                   "No overshoot: keep each result within the range\nof the samples around it, as linear does");
  command.add_flag_callback(
    "--labels", [&o] { o.labels = true; }, "A label map: smooth borders, no new labels");
  command.add_flag_callback(
    "--no-labels", [&o] { o.labels = false; }, "Not one, although its file says so");
  command.add_flag("--reorient", o.request.reorient, "Turn vectors and tensors with the picture");
  command.add_flag("--modulate", o.request.modulate, "Multiply by the Jacobian, so that totals survive");
  AddValue(command, "--mask", "IMAGE", "Ignore the input's samples where this is zero", Text(o.mask));
  AddValue(command,
           "--antialias",
           "auto|on|off",
           "Smooth the axes that shrink. auto (default): not\nif the picture moves, or with --labels. With\n--labels, "
           "on takes the majority",
           [&o](const std::string & text) { o.request.antialias = ToSwitch(text); });
  AddValue(command,
           "--method",
           "METHOD",
           "auto (default), interpolation, least-squares,\noblique, or area, which is never negative",
           [&o](const std::string & text) { o.request.method = ResizeMethodFromName(text); });
}

/** Where only the reference is a folder, --series can mean nothing else. */
void
AssignSeries(ResampleOptions & options)
{
  std::error_code ignored;
  if (options.referenceSeries.empty() && !std::filesystem::is_directory(PathOf(options.input), ignored) &&
      std::filesystem::is_directory(PathOf(options.reference), ignored))
  {
    std::swap(options.series, options.referenceSeries);
  }
}

void
AddResampleCommand(CLI::App & app)
{
  const auto options = std::make_shared<ResampleOptions>();
  CLI::App & command = *app.add_subcommand("resample", "Move an image, or put it on another grid");
  AddValue(command, "IN", "", "Any image that ITK reads, or a DICOM folder", Text(options->input))->required();
  AddValue(command, "OUT", "", "The result; its extension sets the format", Text(options->output))->required();
  AddMotion(command, *options);
  AddGrid(command, *options);
  AddValues(command, *options);

  command.option_defaults()->group("Running");
  AddSeriesOfBoth(command, *options);
  AddThreads(command, options->threads);
  AddValue(command, "--memory", "SIZE", "Work in pieces that fit, such as 512M or 4G", [options](const auto & text) {
    options->memory = ParseBytes(text);
    if (!options->memory)
    {
      throw Error(Quote(text) + " is not a size such as 512M or 4G");
    }
  });
  AddValue(command,
           "--compression",
           "LEVEL",
           "0 (none), 1 (fastest) to 9. Default: 1 for\n.nii.gz, and 0 for NRRD and MetaImage",
           [options](const std::string & text) {
             const auto level = ToNumber<int>(text);
             RequireRange("the level", level, 0, StrongestCompression);
             options->compression = level;
           });
  const auto * quiet = command.add_flag("--quiet", "No progress bar; warnings still show");
  const auto * verbose = command.add_flag("--verbose", "Show the grids, the kernel and the route");
  command.footer("Examples:\n"
                 "  ginterp resample t1.nii.gz fine.nii.gz --spacing 0.5\n"
                 "  ginterp resample photo.png turned.png --rotate 30 --fit\n"
                 "  ginterp resample atlas.nii.gz out.nii.gz --labels --reference t1.nii.gz \\\n"
                 "      --transform warp.nii.gz --transform affine.mat");

  command.callback([options, quiet, verbose, &command] {
    if (!options->reference.empty() &&
        command.count("--spacing") + command.count("--size") + command.count("--fit") > 0)
    {
      throw CLI::ValidationError("Give only one of --reference and a grid by --spacing, --size and --fit");
    }
    AssignSeries(*options);
    Console console("Resampling", quiet->count() > 0);
    if (verbose->count() > 0)
    {
      options->explain = [&console](const std::string & lines) { console.PrintLines(lines); };
    }
    ResampleFile(*options, console.GetFeedback());
  });
}

void
RequireMotion(const ResampleOptions & options)
{
  if (options.transforms.empty() && options.request.rotation.empty() && options.request.shift.empty())
  {
    throw CLI::ValidationError("Give --transform, --rotate or --shift");
  }
}

void
AddPointsCommand(CLI::App & app)
{
  const auto options = std::make_shared<PointsOptions>();
  CLI::App & command = *app.add_subcommand("points", "Move points, as resample moves the picture");
  AddValue(
    command, "IN", "", "A table with the columns x, y and z, or Slicer's\n.mrk.json or .fcsv", Text(options->points))
    ->required();
  AddValue(command, "OUT", "", "The same with new positions", Text(options->output))->required();
  command.add_flag("--backward",
                   options->backward,
                   "From the resampled picture to the original, as\nantsApplyTransformsToPoints does");
  command.add_flag("--ras", options->isRas, "A table that does not say is in RAS, not LPS");
  AddSeriesOfBoth(command, *options);
  AddThreads(command, options->threads);
  AddMotion(command, *options);
  AddValue(command, "--input", "IMAGE", "Resample's input, for --rotate, FSL and AFNI", Text(options->input));
  AddValue(command, "--reference", "IMAGE", "Resample's reference, for FSL and AFNI", Text(options->reference));
  command.footer("Example:\n"
                 "  ginterp points seeds.csv moved.csv --transform warp.nii.gz --transform affine.mat");
  command.callback([options] {
    RequireMotion(*options);
    AssignSeries(*options);
    MovePointFile(*options, Console("Moving", true).GetFeedback());
  });
}

void
AddTransformCommand(CLI::App & app)
{
  const auto options = std::make_shared<TransformOptions>();
  CLI::App & command = *app.add_subcommand("transform", "Compose, invert or convert transforms, or map their Jacobian");
  AddValue(command,
           "OUT",
           "",
           "A matrix (.tfm, .txt, .mat, .h5), or a field\n(.nii.gz or another image, .h5)",
           Text(options->output))
    ->required();
  AddValue(command, "--reference", "IMAGE", "The grid of a field, or of the Jacobian", Text(options->reference));
  auto * jacobian = command.add_flag("--jacobian", options->jacobian, "Write the Jacobian determinant instead");
  AddValue(command, "--output-kind", "KIND", "Write a bare matrix: fsl or ras", [options](const std::string & text) {
    options->matrixForm = Choose(text, { "fsl", "ras" }) == 0 ? ChainForm::FslMatrix : ChainForm::RasMatrix;
  })->excludes(jacobian);
  AddValue(command, "--type", "TYPE", "Of an image: float32 (default) or float64", [options](const std::string & text) {
    options->request.outputType =
      ChooseType(text, { "float32", "float64" }) == 0 ? ScalarType::Float32 : ScalarType::Float64;
  });
  AddSeriesOfBoth(command, *options);
  AddThreads(command, options->threads);
  const auto * quiet = command.add_flag("--quiet", "No progress bar; warnings still show");
  AddMotion(command, *options);
  AddValue(command, "--input", "IMAGE", "Resample's input, for --rotate, FSL and AFNI", Text(options->input));
  command.footer("Examples:\n"
                 "  ginterp transform back.tfm --transform '[affine.mat,1]'\n"
                 "  ginterp transform jacobian.nii.gz --jacobian --reference t1.nii.gz \\\n"
                 "      --transform warp.nii.gz --transform affine.mat");
  command.callback([options, quiet] {
    RequireMotion(*options);
    AssignSeries(*options);
    WriteTransformFile(*options, Console("Writing", quiet->count() > 0).GetFeedback());
  });
}

void
AddCompareCommand(CLI::App & app)
{
  const auto options = std::make_shared<CompareOptions>();
  CLI::App & command = *app.add_subcommand("compare", "Find the kernel that suits an image");
  AddValue(command, "IMAGE", "", "Any image that ITK reads, or a DICOM folder", Text(options->image))->required();
  AddValue(command, "--kernels", "K,...", "Names or kernel files. Default: a selection", List(options->kernels));
  AddValue(command, "--report", "FILE.html", "Also write a page with a chart and pictures", Text(options->report));
  const auto * json = command.add_flag("--json", "Print JSON instead of the table");
  AddSeries(command, options->series);
  AddThreads(command, options->threads);
  const auto * quiet = command.add_flag("--quiet", "No progress bar; warnings still show");
  command.footer("Estimates the error of one resampling from the image's spectrum. It also rotates\n"
                 "the central slice through a full turn in 15 steps, and measures what is lost.\n"
                 "For a volume, it times one rigid resampling too. Each method's overshoot is\n"
                 "shown, and the first kernel is also tried with --bounded.");

  command.callback([options, json, quiet] {
    const Comparison comparison = CompareKernels(*options, Console("Comparing", quiet->count() > 0).GetFeedback());
    std::cout << (json->count() > 0 ? ToJson(comparison) : ToText(comparison));
  });
}

/** Flags that do not go together are bad usage. */
template <typename TOptions>
void
RequireUsage(const TOptions & options)
{
  try
  {
    CheckUsage(options);
  }
  catch (const Error & error)
  {
    throw CLI::ValidationError(error.what());
  }
}

void
AddKernelCommand(CLI::App & app)
{
  const auto options = std::make_shared<KernelOptions>();
  auto &     o = *options;
  CLI::App & command = *app.add_subcommand("kernel", "List, describe, evaluate or plot kernels");
  AddValue(
    command, "K", "", "Names or kernel files, with commas between.\nWithout any, list the names", List(o.kernels));
  AddValue(command, "--at", "X,...", "Also print the kernel's values there", Numbers(o.positions));
  AddValue(command,
           "--frequency",
           "F,...",
           "Also print the gain and the errors there; 1 is\nthe Nyquist frequency",
           Numbers(o.frequencies));
  command.add_flag("--json", o.json, "Print JSON instead of text");
  AddValue(command, "--plot", "FILE.svg", "Draw the kernel, its cardinal function and its\nerror kernel", Text(o.plot));
  AddValue(command,
           "--class",
           "N,W,R,L",
           "Describe the class of this degree, support,\nregularity and order, and K's place in it",
           Numbers(o.kernelClass));
  command.add_flag("--symmetric", o.symmetric, "Use the class's symmetric basis");
  command.footer("Examples:\n"
                 "  ginterp kernel omoms3 --at 0,0.5,1\n"
                 "  ginterp kernel bspline3,omoms3,wideband4 --plot kernels.svg\n"
                 "  ginterp kernel keys --class 3,4,1,3");

  command.callback([options] {
    RequireUsage(*options);
    std::cout << DescribeKernels(*options);
  });
}

void
AddDesignKinds(CLI::App & command, DesignCommandOptions & o)
{
  command.option_defaults()->group("What to make (one of these)");
  AddValue(
    command, "--class", "N,W,R,L", "A kernel of this degree, support, regularity\nand order", Numbers(o.kernelClass));
  command.add_flag("--optimized", o.optimized, "Madani's design, for a filter or an image");
  AddValue(command, "--moms", "DEGREE", "A MOMS; by default the best one", Number(o.moms));
  AddValue(command, "--keys", "A", "Keys' cubic with this parameter, usually -0.5", Number(o.keys));
  AddValue(command, "--www", "WIDTH", "The WWW kernel of this width", Number(o.www));
  AddValue(
    command, "--copy", "K", "This kernel, to edit by hand; or auto's choice\nfor the image of --train", Text(o.copy));
}

void
AddDesignDetails(CLI::App & command, DesignCommandOptions & o)
{
  command.option_defaults()->group("With --class, --optimized or --copy");
  AddValue(command, "--train", "IMAGE", "Suit images like this one", Text(o.training));
  AddSeries(command, o.series);

  command.option_defaults()->group("With --class");
  AddValue(command, "--band", "SHARE", "Suit frequencies up to this share of Nyquist's", Number(o.band));
  AddValue(command, "--power-law", "EXPONENT", "Suit a spectrum that falls with this power", Number(o.powerLaw));
  AddValue(command, "--max-gain", "GAIN", "Cap the passband gain, such as at 1.01", Number(o.maximumGain));
  AddValue(command, "--max-prefilter-gain", "GAIN", "Default: 1000", Number(o.maximumPrefilterGain));
  command.add_flag("--interpolating", o.interpolating, "Only kernels that need no prefilter");
  AddValue(command,
           "--coefficients",
           "C,...",
           "Combine the basis that 'ginterp kernel --class'\nlists",
           Numbers(o.coefficients));
  command.add_flag("--symmetric", o.symmetric, "The coefficients are for the symmetric basis");

  command.option_defaults()->group("With --optimized");
  AddValue(command, "--target", "K", "Imitate this kernel. Default: sinc", Text(o.target));
  AddValue(command,
           "--factor",
           "Q",
           "The training image is this much finer than the\nimages to resample. Default: 2",
           Number(o.factor));
  command.add_flag("--non-separable", o.nonSeparable, "A 2-D kernel, from a 2-D training image");
  AddValue(command, "--support", "W", "Taps per axis, an even number. Default: 4", Number(o.support));
  AddValue(command, "--order", "L", "Default: 1, which keeps a constant constant", Number(o.order));
  AddValue(command, "--degree", "N", "Of the fitted pieces. Default: 7", Number(o.degree));
  AddValue(command, "--samples", "S,...", "The integer samples. Default: the best", Numbers(o.samples));

  command.option_defaults()->group("With --moms");
  AddValue(command, "--lambda", "1,L1,...", "Weights of the B-spline and its derivatives", Numbers(o.lambda));
  AddValue(command, "--regularity", "R", "The best with R continuous derivatives", Number(o.regularity));
}

void
AddDesignCommand(CLI::App & app)
{
  const auto options = std::make_shared<DesignCommandOptions>();
  CLI::App & command = *app.add_subcommand("design", "Make a kernel of your own, as a kernel file");
  AddValue(command, "--output", "FILE.json", "The kernel file, for --kernel", Text(options->output))->required();
  AddValue(command, "--name", "NAME", "Default: that of the file", Text(options->name));
  AddDesignKinds(command, *options);
  AddDesignDetails(command, *options);
  command.footer("Examples:\n"
                 "  ginterp design --class 5,4,1,2 --band 0.7 --output mine.json\n"
                 "  ginterp design --class 3,4,1,3 --train t1.nii.gz --max-gain 1.005 --output t1.json\n"
                 "  ginterp design --optimized --non-separable --train photo.png --output photo.json");

  command.callback([options] {
    RequireUsage(*options);
    std::cout << DesignKernelFile(*options, Console("Designing", true).GetFeedback());
  });
}

void
AddPluginCommand(CLI::App & app, const std::string & program)
{
  CLI::App * command = app.add_subcommand("plugin", "Print the line that speeds up ANTs and other ITK programs");
  const CLI::Option * check = command->add_option("--check")
                                ->description("Say whether the plug-in reaches this program, and if not, why")
                                ->type_name("PROGRAM");
  command
    ->footer("Examples:\n"
             "  eval \"$(ginterp plugin)\"\n"
             "  ginterp plugin --check antsRegistration\n\n"
             "GINTERP_PLUGIN_LOG=1 reports what the plug-in replaces, and what it leaves to ITK.\n"
             "GINTERP_PLUGIN_KERNEL=omoms3 also upgrades linear interpolation, which changes results.\n"
             "GINTERP_PLUGIN_BOUNDED=1 removes the overshoot of that kernel and of B-splines in resampling.")
    ->callback([program, check] {
      std::cout << (*check ? PluginCheck(program, check->as<std::string>()) : PluginLine(program));
    });
}

Vocabulary
VocabularyOf(const CLI::App & app)
{
  Vocabulary vocabulary;
  for (const CLI::App * command : app.get_subcommands({}))
  {
    auto & flags = vocabulary[command->get_name()];
    for (const CLI::Option * option : command->get_options())
    {
      for (const std::string & name : option->get_lnames())
      {
        flags.push_back("--" + name);
      }
    }
  }
  return vocabulary;
}

void
AddCompletionCommand(CLI::App & app)
{
  CLI::App & command = *app.add_subcommand("completion", "Print a script that completes commands and flags");
  AddValue(command, "SHELL", "", "bash or zsh", [&app](const std::string & shell) {
    std::cout << (Choose(shell, { "bash", "zsh" }) == 0 ? BashCompletion : ZshCompletion)(VocabularyOf(app));
  })->required();
  command.footer("Example:\n  eval \"$(ginterp completion bash)\"");
}

/** CLI11's own message lists them backwards, and lists all of a long glob. */
std::string
StrayArgumentsMessage(const std::vector<std::string> & strays)
{
  std::string message = (strays.size() > 1 ? "These arguments were" : "This argument was");
  message += " not expected: " + JoinFirst(
                                   strays.size(), [&](std::size_t n) { return Quote(strays[n]); }, " ");
  if (!strays.empty() && ParseNumber(Split(strays.front(), ',').front()))
  {
    message += "; a list takes commas and no spaces, as in 1,1,2";
  }
  return message;
}

int
Run(int argc, char ** argv)
{
  // Its syntax is ANTs', which CLI11 cannot parse.
  const bool isLink = std::filesystem::path(argv[0]).stem() == "antsApplyTransforms";
  if (isLink || (argc > 1 && argv[1] == std::string("apply-transforms")))
  {
    return ApplyTransforms({ argv + (isLink ? 1 : 2), argv + argc });
  }
  CLI::App app("Sharp and fast resampling of images.", "ginterp");
  app.allow_windows_style_options(false); // a path may start with a slash there too
  app.set_version_flag("--version", "ginterp " GINTERP_VERSION, "Print the version and exit");
  app.require_subcommand(0, 1);
  AddResampleCommand(app);
  app.add_subcommand("apply-transforms", "The same, with the flags of antsApplyTransforms");
  AddPointsCommand(app);
  AddTransformCommand(app);
  AddCompareCommand(app);
  AddKernelCommand(app);
  AddDesignCommand(app);
  AddPluginCommand(app, argv[0]);
  AddCompletionCommand(app);
  app.footer("'ginterp SUBCOMMAND --help' describes each one.");
  try
  {
    app.parse(argc, argv);
  }
  catch (const CLI::Success & request)
  {
    return app.exit(request);
  }
  catch (const CLI::ParseError & error)
  {
    const std::string command = app.get_subcommands().empty() ? "" : app.get_subcommands().front()->get_name();
    std::string       message = error.what();
    std::string       suggestion;
    if (const auto strays = app.remaining(true); dynamic_cast<const CLI::ExtrasError *>(&error) != nullptr)
    {
      message = StrayArgumentsMessage(strays);
      const Vocabulary vocabulary = VocabularyOf(app);
      for (auto stray = strays.begin(); stray != strays.end() && suggestion.empty(); ++stray)
      {
        suggestion = SuggestionFor(*stray, command, vocabulary);
      }
    }
    message.erase(message.find_last_not_of('.') + 1);
    const std::string help = "; see 'ginterp " + command + (command.empty() ? "" : " ") + "--help'.";
    Console::PrintError(message + (suggestion.empty() ? help : suggestion));
    return BadUsageStatus;
  }
  if (app.get_subcommands().empty())
  {
    std::cerr << app.help();
    return BadUsageStatus;
  }
  return 0;
}
} // namespace
} // namespace ginterp::cli

int
main(int argc, char ** argv)
{
  return ginterp::cli::RunCommand([=] { return ginterp::cli::Run(argc, argv); });
}
