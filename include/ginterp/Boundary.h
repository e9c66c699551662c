#ifndef ginterp_Boundary_h
#define ginterp_Boundary_h

#include "ginterp/Export.h"

#include <cstdint>
#include <iosfwd>
#include <string>

namespace ginterp
{
/** How the samples a b c d continue beyond the image. */
enum class Boundary : std::uint8_t
{
  Mirror,  ///< c b | a b c d | c b, as ITK's B-spline interpolator
  Reflect, ///< b a | a b c d | d c
  Clamp,   ///< a a | a b c d | d d
  Periodic ///< c d | a b c d | a b
};

/** The rule called "mirror", "reflect", "clamp" or "periodic", in any letter case. Throws an Error otherwise. */
GINTERP_EXPORT Boundary
BoundaryFromName(const std::string & name);

/** Writes the rule's name. */
GINTERP_EXPORT std::ostream &
               operator<<(std::ostream & stream, Boundary boundary);
} // namespace ginterp

#endif
