#ifndef ginterp_ResizeMethod_h
#define ginterp_ResizeMethod_h

#include "ginterp/Export.h"

#include <cstdint>
#include <iosfwd>
#include <string>

namespace ginterp
{
/** How the input's interpolant becomes samples on another grid. */
enum class ResizeMethod : std::uint8_t
{
  Automatic,     ///< LeastSquares along the axes that shrink (Area with `linear`), Interpolation along the others
  Interpolation, ///< its values at the new samples; shrinking aliases
  LeastSquares,  ///< the samples whose own interpolant is closest to it
  Oblique,       ///< the samples whose own interpolant has the same local means; cheaper, and nearly as close
  Area           ///< the mean of the input's pixels, each weighted by its overlap; it uses no kernel, and never rings
};

/** The method called "auto" or "automatic", "interpolation", "least-squares" or "least_squares", "oblique" or "area",
 * in any letter case. Throws an Error otherwise. */
GINTERP_EXPORT ResizeMethod
ResizeMethodFromName(const std::string & name);

/** Writes the method's name. */
GINTERP_EXPORT std::ostream &
               operator<<(std::ostream & stream, ResizeMethod method);
} // namespace ginterp

#endif
