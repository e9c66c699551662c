#ifndef ginterp_engine_image_Padding_h
#define ginterp_engine_image_Padding_h

#include "ginterp/detail/image/Buffer.h"

#include <optional>

namespace ginterp::detail
{
/** A copy of one channel as `type`, with `margin` more samples at both ends of each axis. They repeat the outer
 * samples, unless there is a constant. The copy's indices start at 0. */
Pixels
Padded(const InputBuffer & samples, ScalarType type, const Index & margin, std::optional<double> constant);
} // namespace ginterp::detail

#endif
