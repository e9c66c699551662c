#include "base/Text.h"
#include "cli/kernels/Description.h"
#include "cli/kernels/KernelCommands.h"
#include "ginterp/KernelFile.h"
#include "base/StagedFile.h"

#include <algorithm>
#include <cmath>

namespace ginterp::cli
{
void
CheckUsage(const KernelOptions & options)
{
  if (options.kernels.empty() && !(options.positions.empty() && options.frequencies.empty() && options.plot.empty()))
  {
    throw Error("--at, --frequency and --plot need a kernel, as in 'ginterp kernel omoms3 --at 0.5'");
  }
  if (!std::all_of(options.positions.begin(), options.positions.end(), [](double x) { return std::isfinite(x); }))
  {
    throw Error("--at takes finite numbers");
  }
  for (const double frequency : options.frequencies)
  {
    RequireRange("--frequency, a share of Nyquist's,", frequency, 0, 100);
  }
  if (!options.plot.empty() && ExtensionOf(options.plot) != ".svg")
  {
    throw Error("--plot writes SVG; end the file's name in .svg");
  }
  if (options.symmetric && options.kernelClass.empty())
  {
    throw Error("--symmetric needs --class");
  }
  if (!options.kernelClass.empty())
  {
    ToKernelClass(options.kernelClass);
  }
}

std::string
DescribeKernels(const KernelOptions & options)
{
  CheckUsage(options);
  const bool hasClass = !options.kernelClass.empty();
  const bool listsAll = options.kernels.empty() && !hasClass;
  if (listsAll && !options.json)
  {
    return FormatCatalogue();
  }
  const Symmetry symmetry = options.symmetric ? Symmetry::Symmetric : Symmetry::Any;
  const Facts    classFacts = hasClass ? FactsOf(ToKernelClass(options.kernelClass), symmetry) : Facts{};
  const auto     format = options.json ? FormatFactsAsJson : FormatFacts;

  std::vector<detail::AnyKernel> kernels;
  std::vector<std::string>       descriptions;
  for (const std::string & name : listsAll ? Kernel::GetNames() : options.kernels)
  {
    const bool isPlane = !hasClass && options.frequencies.empty() && IsNonSeparableKernelFile(name);
    const auto functions =
      FunctionsOf(isPlane ? detail::AnyKernel(ReadNonSeparableKernelFile(name)) : KernelFromNameOrFile(name));
    kernels.insert(kernels.end(), functions.begin(), functions.end());
  }
  for (const detail::AnyKernel & kernel : kernels)
  {
    Facts facts = FactsOf(kernel, options.positions);
    if (!options.frequencies.empty())
    {
      const Facts response = ResponseOf(std::get<Kernel>(kernel), options.frequencies);
      facts.insert(facts.end(), response.begin(), response.end());
    }
    if (hasClass)
    {
      facts.insert(facts.end(), classFacts.begin(), classFacts.end());
      facts.push_back(CoefficientsOf(std::get<Kernel>(kernel), ToKernelClass(options.kernelClass), symmetry));
    }
    descriptions.push_back(format(facts));
  }
  if (descriptions.empty())
  {
    descriptions.push_back(format(classFacts));
  }
  if (!options.plot.empty())
  {
    StagedFile(options.plot, options.kernels).CommitText(PlotKernels(kernels));
  }
  if (!options.json)
  {
    return Join(descriptions, "\n");
  }
  return descriptions.size() == 1 ? descriptions[0] + "\n" : "[\n" + Join(descriptions, ",\n") + "\n]\n";
}
} // namespace ginterp::cli
