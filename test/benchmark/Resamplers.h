#ifndef ginterp_benchmark_Resamplers_h
#define ginterp_benchmark_Resamplers_h

#include "benchmark/Harness.h"
#include "benchmark/Scenes.h"

namespace ginterp::bench
{
/** The work of resampling an image onto its own grid. `method` is one of our kernels, for our filter; `bounded`, for
 * that with omoms3; `stock-` and a kernel, for our interpolator in ITK's filter; or itk-nearest, itk-linear,
 * itk-bspline3 or itk-bspline5. */
template <typename TImage>
Work
Resampling(const std::string &                                                            method,
           const TImage *                                                                 image,
           const itk::Transform<double, TImage::ImageDimension, TImage::ImageDimension> * transform);
} // namespace ginterp::bench

#endif
