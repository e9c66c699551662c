#ifndef ginterp_cli_KernelCommands_h
#define ginterp_cli_KernelCommands_h

#include "cli/Io.h"

#include <optional>
#include <string>
#include <vector>

// Beside each option stand its flag and what it does. An empty list or text means that the flag is absent.
namespace ginterp::cli
{
/** `ginterp kernel`: list, describe, evaluate or plot kernels. */
struct KernelOptions
{
  std::vector<std::string> kernels;     // K[,K...]: names or kernel files; with none, list the catalogue
  std::vector<double>      positions;   // --at X,...: print the kernel's values there
  std::vector<double>      frequencies; // --frequency F,...: print the gain and the errors at these shares of Nyquist's
  bool                     json{};      // --json: print JSON instead of text
  std::string              plot;        // --plot FILE.svg: draw the kernel, cardinal function and error kernel
  std::vector<int>         kernelClass; // --class N,W,R,L: describe the class, and give K's coefficients in it
  bool                     symmetric{}; // --symmetric: use the class's symmetric basis
};

/** `ginterp design`: make a kernel file. */
struct DesignCommandOptions
{
  std::string output; // --output FILE.json (required)
  std::string name;   // --name NAME: default: that of the file

  // What to make: one of these.
  std::vector<int>      kernelClass; // --class N,W,R,L: a kernel of this degree, support, regularity and order
  bool                  optimized{}; // --optimized: Madani's design
  std::optional<int>    moms;        // --moms DEGREE: a MOMS; by default the best one
  std::optional<double> keys;        // --keys A: Keys' cubic with this parameter
  std::optional<int>    www;         // --www WIDTH: the WWW kernel of this width
  std::string           copy;        // --copy K: this kernel, to edit by hand

  // With --class or --optimized.
  std::string training; // --train IMAGE: suit this image
  std::string series;   // --series ID: which series, if that is a DICOM folder

  // With --class.
  std::optional<double> band;                 // --band SHARE: suit frequencies up to this share of Nyquist's
  std::optional<double> powerLaw;             // --power-law EXPONENT: suit a spectrum that falls with this power
  std::optional<double> maximumGain;          // --max-gain GAIN: cap the passband gain, such as at 1.01
  std::optional<double> maximumPrefilterGain; // --max-prefilter-gain GAIN: default 1000
  bool                  interpolating{};      // --interpolating: only kernels that need no prefilter
  std::vector<double>   coefficients;         // --coefficients C,...: combine the class's basis instead
  bool                  symmetric{};          // --symmetric: they are for the symmetric basis

  // With --optimized.
  std::string           target;         // --target K: imitate this kernel's interpolation; default: sinc
  std::optional<double> factor;         // --factor Q: the training image is this much finer; default 2
  bool                  nonSeparable{}; // --non-separable: a 2-D kernel, from a 2-D training image
  std::optional<int>    support;        // --support W: taps per axis; default 4
  std::optional<int>    order;          // --order L: default 1, which keeps a constant constant
  std::optional<int>    degree;         // --degree N: of the fitted pieces; default 7
  std::vector<double>   samples;        // --samples S,...: the integer samples; default: search for the best

  // With --moms.
  std::vector<double> lambda;     // --lambda 1,L1,...: the weights of the B-spline and its derivatives
  std::optional<int>  regularity; // --regularity R: the best with this many continuous derivatives
};

/** Throws an Error if the flags do not go together, which is bad usage. Opens no file. */
void
CheckUsage(const KernelOptions & options);
void
CheckUsage(const DesignCommandOptions & options);

/** Each returns the text for standard output. */
std::string
DescribeKernels(const KernelOptions & options);
std::string
DesignKernelFile(const DesignCommandOptions & options, const Feedback & feedback = {});
} // namespace ginterp::cli

#endif
