#ifndef ginterp_kernels_families_Windows_h
#define ginterp_kernels_families_Windows_h

#include "ginterp/Kernel.h"

namespace ginterp::detail
{
/** The names of the windows of ITK's windowed sinc, in lower case. */
GINTERP_EXPORT const std::vector<std::string> &
                     SincWindowNames();

/** The sinc under such a window of radius 3. Unlike ITK's, its weights are scaled to sum to 1. */
GINTERP_EXPORT Kernel
MakeWindowedSinc(const std::string & window);

/** ITK's Gaussian interpolator: a Gaussian of this deviation in samples, integrated over each pixel. It is cut off at
 * `alpha` deviations, to the nearest half sample, and its weights sum to 1. It is meant to run without a prefilter. */
GINTERP_EXPORT Kernel
MakeGaussianBlur(double deviation, double alpha);
} // namespace ginterp::detail

#endif
