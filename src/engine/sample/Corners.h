#ifndef ginterp_engine_sample_Corners_h
#define ginterp_engine_sample_Corners_h

#include "ginterp/detail/sample/Reading.h"
#include "ginterp/detail/sample/Source.h"

#include <cmath>


namespace ginterp::detail
{
// Bounded interpolation, the quasi-monotone limiter of Bermejo and Staniforth (1992): each value is held within the
// range of the samples at the corners of its cell, which are those to which `linear` gives weight.
//
// - An axis on which the point hits a sample, or whose kernel is `nearest`, counts one sample.
// - A missing sample is no corner. For a colour, neither is a transparent pixel.
// - Without any corner, the range is empty: its lowest is infinity, and its highest minus infinity. The value is then
// 0.
// - A corner that is not finite makes both bounds NaN, and so the value.

/** How near to a sample a point counts as hitting it. The bounds jump there, so round-off must not decide. */
inline double
HitTolerance(const Model & model)
{
  return std::max(model.tieTolerance, PointTolerance);
}

/** The channel whose zeros hide a corner from `channel`, if there is one. */
inline std::optional<std::int64_t>
AlphaFor(const Reading & reading, const InputBuffer & samples, std::int64_t channel)
{
  const std::int64_t last = samples.channels - 1;
  return reading.transparentAlpha && channel < last ? std::optional(last) : std::nullopt;
}

/** The bounds at any index, which has Reading::dimension coordinates. */
ValueRange
RangeOfCorners(const Reading & reading, const Source & source, const double * index, std::int64_t channel);

inline double
HeldWithin(const ValueRange & bounds, double value)
{
  if (bounds.lowest > bounds.highest)
  {
    return 0;
  }
  return std::isnan(bounds.lowest) ? bounds.lowest : bounds.Clamp(value);
}
} // namespace ginterp::detail

#endif
