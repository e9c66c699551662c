#ifndef ginterp_detail_CoefficientImage_h
#define ginterp_detail_CoefficientImage_h

#include "ginterp/detail/Buffer.h"
#include "ginterp/detail/Executor.h"
#include "ginterp/detail/Model.h"

/** The prefilter's result as a plain image, for those who evaluate it themselves. */
namespace ginterp::detail
{
/** The samples of the image `whole` that the coefficients in `part` depend on. */
GINTERP_EXPORT Box
RequiredSampleBox(const Model & model, const Box & whole, const Box & part, ScalarType coefficientType);

/** Fills `output`, of float or double, with its part of the coefficients of `samples`. */
GINTERP_EXPORT void
ComputeCoefficientImage(const InputBuffer &  samples,
                        const Model &        requested,
                        const OutputBuffer & output,
                        const Executor &     executor);
} // namespace ginterp::detail

#endif
