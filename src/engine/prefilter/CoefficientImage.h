#ifndef ginterp_engine_prefilter_CoefficientImage_h
#define ginterp_engine_prefilter_CoefficientImage_h

#include "ginterp/detail/image/Buffer.h"
#include "ginterp/detail/Executor.h"
#include "ginterp/detail/prefilter/Model.h"

/** The prefilter's result as a plain image, for those who evaluate it themselves. */
namespace ginterp::detail
{
/** Fills `output`, of float or double, with its part of the coefficients of `samples`. */
GINTERP_EXPORT void
ComputeCoefficientImage(const InputBuffer &  samples,
                        const Model &        model,
                        const OutputBuffer & output,
                        const Executor &     executor);
} // namespace ginterp::detail

#endif
