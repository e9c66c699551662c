#ifndef ginterp_KernelAnalysis_h
#define ginterp_KernelAnalysis_h

#include "ginterp/Kernel.h"
#include "ginterp/Spectrum.h"

#include <complex>
#include <vector>

/** \file
 * What a kernel does to a signal. Frequencies omega are in radians per sample, so the Nyquist frequency is pi.
 * B is the transform of the kernel's integer samples, and A that of its autocorrelation. Whatever involves the
 * prefilter throws an Error if the kernel has none. */
namespace ginterp
{
/** The Fourier transform of the kernel, the integral of phi(x) exp(-j omega x). */
GINTERP_EXPORT std::complex<double>
               FrequencyResponse(const Kernel & kernel, double omega);

/** The response of prefilter and kernel together: FrequencyResponse / B. */
GINTERP_EXPORT std::complex<double>
               CardinalResponse(const Kernel & kernel, double omega);

/** The largest magnitude of CardinalResponse up to pi. What exceeds 1 compounds with each resampling. */
GINTERP_EXPORT double
PeakGain(const Kernel & kernel);

/** The interpolant of a unit impulse, at each position. */
GINTERP_EXPORT std::vector<double>
               CardinalFunction(const Kernel & kernel, const std::vector<double> & positions);

/** The function to sample with for the least-squares fit, at each position. Its transform is FrequencyResponse / A. */
GINTERP_EXPORT std::vector<double>
               DualFunction(const Kernel & kernel, const std::vector<double> & positions);

/** The integrals of phi(x) phi(x - k), for k = 0 ... W-1. */
GINTERP_EXPORT std::vector<double>
               Autocorrelation(const Kernel & kernel);

/** E_int: the mean squared error in interpolating a sinusoid of unit power. It keeps its relative accuracy as
 * omega tends to 0. */
GINTERP_EXPORT double
InterpolationError(const Kernel & kernel, double omega);

/** E_min: the same for the least-squares fit, which no choice of coefficients can beat. */
GINTERP_EXPORT double
LeastSquaresError(const Kernel & kernel, double omega);

/** The mean squared error of one interpolation along one axis, as a share of the signal's power. */
GINTERP_EXPORT double
PredictedError(const Kernel & kernel, const Spectrum & spectrum);

/** C_int: sqrt(E_int) tends to C_int omega^L. */
GINTERP_EXPORT double
InterpolationConstant(const Kernel & kernel);

/** C_L: sqrt(E_min) tends to C_L omega^L. */
GINTERP_EXPORT double
LeastSquaresConstant(const Kernel & kernel);

/** How much coarser than the B-spline of its order the kernel may sample a smooth signal, for the same
 * least-squares error. Throws an Error for order 0. */
GINTERP_EXPORT double
SamplingGain(const Kernel & kernel);

/** The standard deviation of interpolated white noise of deviation 1, at this distance past a sample.
 * It is 1 at the samples. Its dip between them is what draws a registration towards half-voxel shifts. */
GINTERP_EXPORT double
NoiseGain(const Kernel & kernel, double offset);

/** The root mean square of NoiseGain over all offsets. */
GINTERP_EXPORT double
NoiseGain(const Kernel & kernel);

/** The factor by which the prefilter alone amplifies white noise, round-off included, along each axis. */
GINTERP_EXPORT double
PrefilterNoiseGain(const Kernel & kernel);
} // namespace ginterp

#endif
