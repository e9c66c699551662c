#ifndef ginterp_engine_sample_routines_BesideHoles_h
#define ginterp_engine_sample_routines_BesideHoles_h

#include "engine/prefilter/Coefficients.h"

#include <cstdint>

namespace ginterp::detail
{
/** The vector code multiplies every tap, so a NaN gets through a weight of zero, and round-off decides which taps a
 * point on a knot has. If that may be why `value` is not finite, this sums again without those taps. Otherwise it
 * returns `value`. `index` has a coordinate for each axis with more than one sample. */
double
RescueBesideHoles(double value, const Coefficients & coefficients, const double * index, std::int64_t channel);
} // namespace ginterp::detail

#endif
