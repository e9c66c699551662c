#ifndef ginterp_OptimizedKernel_h
#define ginterp_OptimizedKernel_h

#include "ginterp/Kernel.h"
#include "ginterp/NonSeparableKernel.h"
#include "ginterp/Spectrum.h"

#include <functional>
#include <string>
#include <vector>

/** \file
 * The designs of Madani, Ayremlou, Amini and Marvasti, "Optimized compact-support interpolation kernels". Once the
 * kernel's integer samples are fixed, its best values at each offset solve a small linear system. The result is
 * continuous, with kinks at the integers. */
namespace ginterp
{
struct OptimizedKernelOptions
{
  /** The taps per axis: even, from 2 to 12, or to 8 for a non-separable kernel. */
  int support{ 4 };

  /** The support - 1 integer samples; their scale does not matter. A non-separable kernel takes either those, for
   * both axes, or (support - 1)^2 of them, row by row. If empty, the best symmetric ones are searched for. */
  std::vector<double> samples;

  /** Polynomials of lower degree are reproduced. With 0, the published design, a constant comes out rippled. */
  int order{ 1 };

  /** The degree of the pieces that are fitted to the solution. For sinc, 5 errs by 3e-5 and 7 by 3e-7. */
  int degree{ 7 };

  std::string name{ "optimized" };
};

/** The kernel whose cardinal function is nearest to sinc, the ideal low-pass filter. */
GINTERP_EXPORT Kernel
OptimizeForSinc(const OptimizedKernelOptions & options = {});

/** The kernel whose cardinal function is nearest to `target`, which is 1 at 0 and 0 at the other integers. */
GINTERP_EXPORT Kernel
OptimizeForFilter(const std::function<double(double)> & target, const OptimizedKernelOptions & options = {});

/** The kernel that best restores data like this from every `factor`-th sample (1 to 16), along any axis. */
GINTERP_EXPORT Kernel
OptimizeForSignal(const TrainingData & data, double factor, const OptimizedKernelOptions & options = {});

/** The same for a 2-D image, with a kernel that is free to follow the directions in it. */
GINTERP_EXPORT NonSeparableKernel
OptimizeNonSeparable(const TrainingData & image, double factor, const OptimizedKernelOptions & options = {});
} // namespace ginterp

#endif
