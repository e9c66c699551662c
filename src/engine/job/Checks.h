#ifndef ginterp_engine_job_Checks_h
#define ginterp_engine_job_Checks_h

#include "ginterp/detail/job/Request.h"

namespace ginterp::detail
{
// The combinations that have no meaning. Each function throws an Error that names the cause and the cure.

void
CheckNonSeparable(const Request & request, const Box & input, ResizeMethod method);

void
CheckFill(const Request & request, const ImageInfo & output);

/** Rounding or saturating a label would make another label of it. `largestLabel` is as in Request. */
void
RequireLabelsFit(const Source & labels, ScalarType type, std::optional<double> largestLabel);

void
RequirePixels(const InputBuffer & input, const Box & needed);

void
CheckModulation(const Request & request, const ImageInfo & output);
} // namespace ginterp::detail

#endif
