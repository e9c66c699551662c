#ifndef ginterp_io_itk_TextHeader_h
#define ginterp_io_itk_TextHeader_h

#include "base/Text.h"
#include "io/itk/DetachedHeader.h"

#include <fstream>
#include <map>

namespace ginterp::io
{
/** The "key <separator> value" lines that MetaImage, NRRD and VTK files start with, and the offset that follows them.
 * Keys are in lower case. */
struct TextHeader
{
  std::map<std::string, std::string> fields;
  double                             end{};

  TextHeader(const std::string & path, char separator, const std::string & lastKey)
  {
    const auto         detached = DetachedTextOf(path);
    std::istringstream text(detached.value_or(""));
    std::ifstream      file(path, std::ios::binary);
    std::istream &     stream = detached ? static_cast<std::istream &>(text) : file;
    for (std::string line; std::getline(stream, line);)
    {
      end += static_cast<double>(line.size() + 1);
      const auto        split = line.find(separator);
      const std::string key = ToLower(Trim(line.substr(0, split)));
      if (split != std::string::npos)
      {
        fields.emplace(key, Trim(line.substr(split + 1)));
      }
      if (key == lastKey)
      {
        break;
      }
    }
  }
};
} // namespace ginterp::io

#endif
