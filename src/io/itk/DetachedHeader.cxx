#include "io/itk/DetachedHeader.h"

#include "base/Path.h"
#include "base/Text.h"
#include "io/PlainText.h"
#include "io/TextHeader.h"

#include <fstream>

namespace ginterp::io
{
DetachedHeader::DetachedHeader(const std::string & path)
  : m_Path(path)
{
  namespace fs = std::filesystem;
  const auto text = DetachedTextOf(path);
  if (!text || *text == ReadBytes(path))
  {
    return;
  }
  m_Copy.emplace((fs::temp_directory_path() / ("ginterp-header" + ExtensionOf(path))).string(),
                 std::vector<std::string>());
  std::ofstream copy(m_Copy->GetPath(), std::ios::binary);
  const auto    locate = [&](const std::string & name) {
    return (fs::absolute(PathOf(path)).parent_path() / PathOf(name)).string();
  };
  bool inList = false;
  for (std::string line : Split(*text, '\n'))
  {
    const auto        split = line.find_first_of(":=");
    const std::string key = Join(WordsOf(ToLower(line.substr(0, split))), "");
    if (inList && !Trim(line).empty())
    {
      line = locate(Trim(line));
    }
    else if (split != std::string::npos && (key == "datafile" || key == "elementdatafile"))
    {
      const std::string name = Trim(line.substr(split + 1));
      inList = name.rfind("LIST", 0) == 0;
      line.replace(split + 1, std::string::npos, ' ' + (inList ? name : locate(name)));
    }
    copy << line << (line.empty() ? "" : "\n");
  }
  if (!copy.flush())
  {
    throw m_Copy->WriteError();
  }
}
} // namespace ginterp::io
