#ifndef ginterp_engine_geometry_Inversion_h
#define ginterp_engine_geometry_Inversion_h

#include "ginterp/detail/Mapping.h"

namespace ginterp::detail
{
/** The inverse of a map of the first three axes: exact if it is affine, and otherwise by Newton's method, to about
 * 1e-8 of each point's distance from the origin. A point that has no preimage, or whose preimage a fold hides, becomes
 * NaN, which lies outside any image; `onFailure` is then called, from any thread. */
GINTERP_EXPORT Mapping
InverseOf(const Mapping & mapping, std::function<void()> onFailure);
} // namespace ginterp::detail

#endif
