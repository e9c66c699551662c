#ifndef ginterp_cli_Description_h
#define ginterp_cli_Description_h

#include "ginterp/KernelClass.h"
#include "kernels/file/KernelFormat.h"

namespace ginterp::cli
{
/** One property, for a person and for a program. */
struct Fact
{
  std::string key;
  std::string json;
  std::string label;
  std::string text;
};

using Facts = std::vector<Fact>;

/** A non-separable kernel takes the positions in pairs, x and y. */
Facts
FactsOf(const detail::AnyKernel & kernel, const std::vector<double> & positions = {});

/** The gain and the error kernels at these shares of the Nyquist frequency. */
Facts
ResponseOf(const Kernel & kernel, const std::vector<double> & frequencies);

Facts
FactsOf(const KernelClass & kernelClass, Symmetry symmetry);

Fact
CoefficientsOf(const Kernel & kernel, const KernelClass & kernelClass, Symmetry symmetry);

/** One line for each. */
std::string
FormatFacts(const Facts & facts);

/** One object, on one line. */
std::string
FormatFactsAsJson(const Facts & facts);

/** A table with one line for each named kernel. */
std::string
FormatCatalogue();

/** An SVG image of the kernels, their cardinal functions and their error kernels. */
std::string
PlotKernels(const std::vector<detail::AnyKernel> & kernels);

/** From the four numbers of --class. */
KernelClass
ToKernelClass(const std::vector<int> & numbers);

/** The kernel of each axis, if it has several; else itself. Throws an Error for `auto`. */
std::vector<detail::AnyKernel>
FunctionsOf(const detail::AnyKernel & kernel);
} // namespace ginterp::cli

#endif
