#ifndef ginterp_kernels_NonSeparablePrefilter_h
#define ginterp_kernels_NonSeparablePrefilter_h

#include "ginterp/NonSeparableKernel.h"
#include "numerics/Fourier.h"

namespace ginterp::detail
{
/** The prefilter's frequency response, one over the transform of the kernel's integer samples. */
FourierGrid
PrefilterResponse(const NonSeparableKernel & kernel, int width, int height);
} // namespace ginterp::detail

#endif
