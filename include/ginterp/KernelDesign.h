#ifndef ginterp_KernelDesign_h
#define ginterp_KernelDesign_h

#include "ginterp/KernelClass.h"
#include "ginterp/Spectrum.h"

#include <optional>
#include <string>

namespace ginterp
{
struct DesignOptions
{
  /** A cap on PeakGain, from 1 to 10, kept to within 1e-4. */
  std::optional<double> maximumGain;

  /** A cap on the prefilter's gain at any frequency, from 1 to 1e5. It keeps the prefilter stable where the
   * spectrum is empty, and limits the growth of round-off. */
  double maximumPrefilterGain{ 1000 };

  /** Consider only kernels that need no prefilter. */
  bool interpolating{};

  std::string name{ "designed" };
};

/** The symmetric kernel of the class with the least PredictedError for the spectrum. The search is local, and
 * deterministic. Throws an Error if the class is empty or none of its kernels meets the options. */
GINTERP_EXPORT Kernel
DesignKernel(const KernelClass & kernelClass, const Spectrum & spectrum, const DesignOptions & options = {});
} // namespace ginterp

#endif
