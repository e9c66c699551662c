#ifndef ginterp_detail_geometry_Rules_h
#define ginterp_detail_geometry_Rules_h

#include <cstdint>
#include <functional>

#include "ginterp/detail/image/Box.h"

namespace ginterp::detail
{
/** Whose rules a job follows. This is the one setting for "behave as ITK does"; the engine derives the rest from it. */
enum class Rules : std::uint8_t
{
  Own,

  /** The user has chosen one of ITK's interpolators, and gets that function. A point exactly half a pixel beyond the
   * last sample is outside, any matrix is taken, alpha weighs nothing, and aliasing gets no warning. */
  Itk,

  /** The engine replaces a class of ITK, and must equal it to round-off. Besides the above, the rims of images and
   * fields have no tolerance, integers are truncated, and a B-spline's recursions start as ITK's do. */
  ItkExactly
};

/** Under Rules::ItkExactly, round-off decides some pixels: those on the input's rim, and those halfway between two
 * nearest samples. They go back to the class that the engine replaces, and so do the values that are not finite. */
struct ItkFallback
{
  /** How far, in pixels, that class's round-off may move a point. */
  double roundOff{};

  /** Computes a run of output pixels again. Any thread calls it. */
  std::function<void(const Box &)> recompute;
};
} // namespace ginterp::detail

#endif
