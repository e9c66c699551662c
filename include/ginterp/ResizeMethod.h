#ifndef ginterp_ResizeMethod_h
#define ginterp_ResizeMethod_h

#include <cstdint>
#include <iosfwd>

namespace ginterp
{
/** How the input's interpolant becomes samples on another grid. */
enum class ResizeMethod : std::uint8_t
{
  Automatic,     ///< LeastSquares along the axes that shrink, Interpolation along the others
  Interpolation, ///< its values at the new samples; shrinking aliases
  LeastSquares,  ///< the samples whose own interpolant is closest to it
  Oblique        ///< the samples whose own interpolant has the same local means; cheaper, and nearly as close
};

/** Writes the method's name. */
std::ostream &
operator<<(std::ostream & stream, ResizeMethod method);
} // namespace ginterp

#endif
