#ifndef ginterp_engine_geometry_Stretch_h
#define ginterp_engine_geometry_Stretch_h

#include "engine/geometry/IndexMapping.h"

namespace ginterp::detail
{
/** A step between outputs, in samples, above which an axis shrinks. It allows for rounded headers. */
constexpr double ShrinkingStep = 1.001;

/** Only the `averaged` axes of the input count for the length. A map that is not affine is probed all over the output,
 * and the length is this quantile of those found. The default ignores jumps, such as those at the edge of a field. */
Stretch
StretchOf(const IndexMapping & mapping, const AxisSet & averaged, unsigned int outputAxis, double quantile = 0.9);
} // namespace ginterp::detail

#endif
