#include "io/image/Diffusion.h"

#include "base/Path.h"
#include "base/Text.h"

#include <algorithm>

namespace ginterp::io
{
detail::Directions
DirectionsBeside(const std::string & path, std::int64_t frames)
{
  const std::string stem = path.substr(0, path.size() - ExtensionOf(path).size());
  const std::string name = ToLower(PathOf(stem).filename().string());
  const auto        endsWithAny = [&name](std::initializer_list<const char *> endings) {
    return std::any_of(endings.begin(), endings.end(), [&name](const char * ending) { return EndsWith(name, ending); });
  };
  if ((frames == 3 && endsWithAny({ "_v1", "_v2", "_v3", "dyads1", "dyads2", "dyads3" })) ||
      (frames == 6 && endsWithAny({ "_tensor" })))
  {
    return detail::Directions::FramesAlongAxes;
  }

  std::error_code ignored;
  const auto exists = [&ignored](const std::filesystem::path & file) { return std::filesystem::exists(file, ignored); };
  const bool hasGradients = exists(PathOf(stem + ".bvec")) || exists(PathOf(stem + ".bvecs")) ||
                            (name == "data" && exists(PathOf(stem).replace_filename("bvecs")));
  return frames > 1 && hasGradients ? detail::Directions::GradientsAlongAxes : detail::Directions::None;
}
} // namespace ginterp::io
