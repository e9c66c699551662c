#ifndef ginterp_kernels_design_Optimized_h
#define ginterp_kernels_design_Optimized_h

#include "ginterp/OptimizedKernel.h"

namespace ginterp::detail
{
/** White noise of this power is added to the training spectrum, so that the design is unique where the data has none.
 */
constexpr double TrainingNoiseFloor = 1e-9;

/** The power of the training data's mean counts up to this multiple of its variance. */
constexpr double LargestMeanPower = 1e6;

void
CheckOptions(const OptimizedKernelOptions & options, int maximumSupport, int maximumDegree);

/** The samples, scaled to a sum of 1. */
std::vector<double>
NormaliseSamples(std::vector<double> samples);

/** The non-separable design for the power at the frequencies 2 pi factor (i, j) / bins, which is power[j bins + i].
 * As in a discrete Fourier transform, the upper half of each axis holds the negative frequencies. The search for
 * integer samples starts from `start`, which serves both axes. */
GINTERP_EXPORT NonSeparableKernel
OptimizeForPlaneSpectrum(const std::vector<double> &    power,
                         int                            bins,
                         double                         factor,
                         const OptimizedKernelOptions & options,
                         const std::vector<double> &    start);
} // namespace ginterp::detail

#endif
