#ifndef ginterp_numerics_Inverse_h
#define ginterp_numerics_Inverse_h

#include <array>
#include <optional>

namespace ginterp::detail
{
using Matrix4 = std::array<std::array<double, 4>, 4>; // rows

/** The inverse of a finite matrix. Nothing if, with its rows and columns brought to scale, a pivot drowns in round-off.
 */
std::optional<Matrix4>
InverseOf(const Matrix4 & matrix);
} // namespace ginterp::detail

#endif
