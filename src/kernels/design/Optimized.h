#ifndef ginterp_kernels_design_Optimized_h
#define ginterp_kernels_design_Optimized_h

#include "ginterp/OptimizedKernel.h"

namespace ginterp::detail
{
/** A trace of white noise in the training spectrum. It settles the design where the data has no power. */
constexpr double TrainingNoiseFloor = 1e-9;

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
