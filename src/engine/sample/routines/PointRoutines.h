#ifndef ginterp_engine_sample_routines_PointRoutines_h
#define ginterp_engine_sample_routines_PointRoutines_h

#include "engine/prefilter/Coefficients.h"
#include "ginterp/detail/sample/Reader.h"

namespace ginterp::detail
{
/** The routines for these coefficients, on this processor. */
PointRoutines
SelectPointRoutines(const Coefficients & coefficients);
} // namespace ginterp::detail

#endif
