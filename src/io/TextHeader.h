#ifndef ginterp_io_TextHeader_h
#define ginterp_io_TextHeader_h

#include <map>
#include <optional>
#include <string>

namespace ginterp::io
{
/** The "key <separator> value" lines that MetaImage, NRRD and VTK files start with, and the offset that follows them.
 * Keys are in lower case. */
struct TextHeader
{
  std::map<std::string, std::string> fields;
  double                             end{};

  /** The first `titleLines` hold free text. */
  TextHeader(const std::string & path, char separator, const std::string & lastKey, int titleLines = 0);

  static TextHeader
  OfMetaImage(const std::string & path)
  {
    return { path, '=', "elementdatafile" };
  }

  static TextHeader
  OfNrrd(const std::string & path)
  {
    return { path, ':', "" };
  }

  /** The data file's name, as the header spells it. It may also be a list or a pattern of names. It is empty for pixels
   * that follow the header. */
  std::string
  GetDataFile() const;
};

/** The text of a .nhdr or .mhd file that holds no pixels. Nothing for any other file. */
std::optional<std::string>
DetachedTextOf(const std::string & path);
} // namespace ginterp::io

#endif
