#include "ginterp/ResizeMethod.h"

#include "base/Text.h"

#include <algorithm>
#include <array>
#include <ostream>

namespace ginterp
{
namespace
{
constexpr std::array Names{ "automatic", "interpolation", "least-squares", "oblique", "area" };
}

ResizeMethod
ResizeMethodFromName(const std::string & name)
{
  std::string spelling = ToLower(name);
  std::replace(spelling.begin(), spelling.end(), '_', '-');
  const auto found = std::find(Names.begin(), Names.end(), spelling == "auto" ? Names.front() : spelling);
  if (found == Names.end())
  {
    Refuse(
      "There is no resize method ", Quote(name), "; choose one of auto, interpolation, least-squares, oblique, area.");
  }
  return static_cast<ResizeMethod>(found - Names.begin());
}

std::ostream &
operator<<(std::ostream & stream, ResizeMethod method)
{
  return stream << Names.at(static_cast<std::size_t>(method));
}
} // namespace ginterp
