#ifndef ginterp_kernels_RecursiveFilter_h
#define ginterp_kernels_RecursiveFilter_h

#include "ginterp/Kernel.h"

#include <vector>

namespace ginterp::detail
{
/** The convolution inverse of a finite sequence, as a cascade of stable recursions.
 *
 * The input, times `gain`, passes through every causal section and then every anticausal one. Element k of
 * the result is element k + shift of the last section's output. */
struct RecursiveFilter
{
  /** Causal: y[k] = x[k] + a1 y[k-1] + a2 y[k-2]. Anticausal: the same with y[k+1] and y[k+2].
   * A real pole z has a1 = z and a2 = 0; a complex pair has a1 = 2 Re z and a2 = -|z|^2. */
  struct Section
  {
    double a1{};
    double a2{};
  };

  double               gain{ 1 };
  int                  shift{};
  std::vector<Section> causal;
  std::vector<Section> anticausal;

  /** The impulse response at -reach ... reach. */
  GINTERP_EXPORT std::vector<double>
                 ImpulseResponse(int reach) const;

  /** Where each section's recursion resonates: inside the unit circle if it is causal, else outside. */
  GINTERP_EXPORT std::vector<std::complex<double>>
                 Poles() const;

  /** The distance beyond which the impulse response, summed in magnitude, is below `tolerance`. */
  GINTERP_EXPORT int
  Horizon(double tolerance) const;

  /** The root of the impulse response's energy: the factor by which white noise grows. */
  GINTERP_EXPORT double
  NoiseGain() const;
};

/** The filter q with q * b = delta, where b[first + i] = taps[i].
 * Throws an Error if a pole lies on or near the unit circle. */
GINTERP_EXPORT RecursiveFilter
InvertSequence(const std::vector<double> & taps, int first);

/** The inverse of the kernel's integer samples. Throws an Error if it is unstable. */
GINTERP_EXPORT const RecursiveFilter &
PrefilterOf(const Kernel & kernel);

/** True for `nearest` alone. Halfway between two samples it takes the later one, where bspline0 takes their mean. */
GINTERP_EXPORT bool
PicksNearestSample(const Kernel & kernel);
} // namespace ginterp::detail

#endif
