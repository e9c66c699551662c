#include "io/TextHeader.h"

#include "base/Text.h"
#include "io/Damage.h"
#include "io/PlainText.h"

#include <fstream>

namespace ginterp::io
{
TextHeader::TextHeader(const std::string & path, char separator, const std::string & lastKey, int titleLines)
{
  const auto         detached = DetachedTextOf(path);
  std::istringstream text(detached.value_or(""));
  std::ifstream      file(path, std::ios::binary);
  std::istream &     stream = detached ? static_cast<std::istream &>(text) : file;
  for (std::string line; std::getline(stream, line);)
  {
    end += static_cast<double>(line.size() + 1);
    if (titleLines > 0)
    {
      --titleLines;
      continue;
    }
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

std::string
TextHeader::GetDataFile() const
{
  if (const auto field = fields.find("elementdatafile"); field != fields.end())
  {
    return ToLower(field->second) == "local" ? "" : field->second;
  }
  for (const char * key : { "data file", "datafile" })
  {
    if (const auto field = fields.find(key); field != fields.end())
    {
      return field->second;
    }
  }
  return "";
}

std::optional<std::string>
DetachedTextOf(const std::string & path)
{
  constexpr double  longestHeader = 1 << 24;
  const std::string extension = ExtensionOf(path);
  if ((extension != ".nhdr" && extension != ".mhd") || RequireReadable(path) > longestHeader)
  {
    return std::nullopt;
  }
  std::string       text = ToPlainText(ReadBytes(path));
  const std::string words = Join(WordsOf(ToLower(text)), "");
  const bool        isDetached = Contains(words, "datafile") && !Contains(words, "datafile=local");
  return isDetached ? std::optional(std::move(text)) : std::nullopt;
}
} // namespace ginterp::io
