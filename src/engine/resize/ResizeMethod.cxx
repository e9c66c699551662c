#include "ginterp/ResizeMethod.h"

#include <array>
#include <ostream>

namespace ginterp
{
std::ostream &
operator<<(std::ostream & stream, ResizeMethod method)
{
  constexpr std::array names{ "automatic", "interpolation", "least-squares", "oblique" };
  return stream << names.at(static_cast<std::size_t>(method));
}
} // namespace ginterp
