#ifndef ginterp_engine_geometry_Folding_h
#define ginterp_engine_geometry_Folding_h

#include "ginterp/Boundary.h"
#include "ginterp/detail/geometry/OnSample.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace ginterp::detail
{
/** The sample in 0 ... size-1 that the boundary rule puts at any `index`. */
inline std::int64_t
FoldIndex(std::int64_t index, std::int64_t size, Boundary boundary)
{
  if (index >= 0 && index < size)
  {
    return index;
  }
  if (boundary == Boundary::Clamp || size == 1)
  {
    return std::clamp<std::int64_t>(index, 0, size - 1);
  }
  const std::int64_t period = boundary == Boundary::Periodic ? size : 2 * size - (boundary == Boundary::Mirror ? 2 : 0);
  const std::int64_t phase = (index % period + period) % period;
  return phase < size ? phase : period - phase - (boundary == Boundary::Reflect ? 1 : 0);
}

struct FoldedCoordinate
{
  double position;
  double slope; // d position / d x
};

/** The position in [-1/2, size-1/2] where the extended image has the same value as at `x`.
 *
 * Clamp gives [-1, size] instead: the first repeated sample is where the value reaches the edge's, and it stays
 * there. A coordinate that is not finite gives 0. */
inline FoldedCoordinate
FoldCoordinate(double x, std::int64_t size, Boundary boundary)
{
  const auto n = static_cast<double>(size);
  if (x >= -0.5 - PointTolerance && x <= n - 0.5 + PointTolerance)
  {
    return { x, 1 };
  }
  if (!std::isfinite(x) || size == 1)
  {
    return { 0, 0 };
  }
  if (boundary == Boundary::Clamp)
  {
    const double held = std::clamp(x, -1.0, n);
    return { held, held == x ? 1.0 : 0.0 };
  }
  const double first = boundary == Boundary::Mirror ? 0 : -0.5;
  const double length = boundary == Boundary::Mirror ? n - 1 : n;
  const double period = boundary == Boundary::Periodic ? length : 2 * length;
  double       phase = std::fmod(x - first, period);
  phase += phase < 0 ? period : 0;
  if (phase > period - PointTolerance)
  {
    phase = 0; // where two periods meet, the later one counts
  }
  return phase <= length ? FoldedCoordinate{ first + phase, 1 } : FoldedCoordinate{ first + period - phase, -1 };
}
} // namespace ginterp::detail

#endif
