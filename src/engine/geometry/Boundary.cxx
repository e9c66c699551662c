#include "ginterp/Boundary.h"

#include "ginterp/Error.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <ostream>
#include <string_view>

namespace ginterp
{
namespace
{
constexpr std::array<std::string_view, 4> Names{ "mirror", "reflect", "clamp", "periodic" };
}

Boundary
BoundaryFromName(const std::string & name)
{
  std::string lower = name;
  std::transform(lower.begin(), lower.end(), lower.begin(), [](unsigned char c) { return std::tolower(c); });
  const auto found = std::find(Names.begin(), Names.end(), lower);
  if (found == Names.end())
  {
    throw Error("Unknown boundary rule '" + name + "'; use mirror, reflect, clamp or periodic.");
  }
  return static_cast<Boundary>(found - Names.begin());
}

std::ostream &
operator<<(std::ostream & stream, Boundary boundary)
{
  return stream << Names.at(static_cast<std::size_t>(boundary));
}
} // namespace ginterp
