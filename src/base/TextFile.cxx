#include "base/TextFile.h"

#include "base/Path.h"
#include "ginterp/Error.h"

#include <cerrno>
#include <fstream>

namespace ginterp::detail
{
namespace
{
namespace fs = std::filesystem;

void
AppendUtf8(std::string & text, unsigned int code)
{
  constexpr unsigned int leaders[] = { 0, 0xC0, 0xE0, 0xF0 };
  const int              followers = int{ code >= 0x80 } + int{ code >= 0x800 } + int{ code >= 0x10000 };
  text += static_cast<char>(leaders[followers] | (code >> (6 * followers)));
  for (int i = followers - 1; i >= 0; --i)
  {
    text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
  }
}

std::string
DecodeUtf16(const std::string & bytes, bool bigEndian)
{
  if (bytes.size() % 2 != 0)
  {
    throw Error("its UTF-16 text is cut short; save it again, as UTF-8.");
  }
  const auto unit = [&](std::size_t at) -> unsigned int {
    return static_cast<unsigned char>(bytes[at + (bigEndian ? 0 : 1)]) * 256U +
           static_cast<unsigned char>(bytes[at + (bigEndian ? 1 : 0)]);
  };
  const auto  isHighSurrogate = [](unsigned int code) { return (code & 0xFC00) == 0xD800; };
  const auto  isLowSurrogate = [](unsigned int code) { return (code & 0xFC00) == 0xDC00; };
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 2)
  {
    unsigned int code = unit(at);
    if (isHighSurrogate(code) && at + 2 < bytes.size() && isLowSurrogate(unit(at + 2)))
    {
      at += 2;
      code = 0x10000 + ((code & 0x3FF) << 10) + (unit(at) & 0x3FF);
    }
    AppendUtf8(text, code); // a lone surrogate gives invalid UTF-8, which the parser refuses
  }
  return text;
}

std::string
LastSystemError()
{
  return std::generic_category().message(errno);
}
} // namespace

std::string
ReadSmallFile(const std::string & path, std::size_t limit)
{
  std::error_code ignored;
  if (fs::is_directory(PathOf(path), ignored))
  {
    throw Error("it is a folder; name a file.");
  }
  std::ifstream file(path, std::ios::binary);
  if (!file)
  {
    throw Error(LastSystemError() + "; check the path.");
  }
  std::string bytes(limit + 1, '\0');
  file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  if (file.bad())
  {
    throw Error("reading failed: " + LastSystemError() + ".");
  }
  bytes.resize(file.gcount());
  if (bytes.size() > limit)
  {
    throw Error("its size is past the limit of " + std::to_string(limit) + " bytes; check that it is the right file.");
  }
  return bytes;
}

std::string
DecodeText(const std::string & bytes)
{
  const bool  isLong = bytes.size() >= 2;
  const bool  bigEndian = isLong && (bytes[0] == '\0' || bytes.compare(0, 2, "\xFE\xFF") == 0);
  const bool  littleEndian = isLong && (bytes[1] == '\0' || bytes.compare(0, 2, "\xFF\xFE") == 0);
  std::string text = bigEndian || littleEndian ? DecodeUtf16(bytes, bigEndian) : bytes;
  if (text.find('\0') != std::string::npos)
  {
    throw Error("it is not text in UTF-8 or UTF-16; check that it is the right file, and save it as UTF-8.");
  }
  return text.compare(0, 3, "\xEF\xBB\xBF") == 0 ? text.substr(3) : text;
}
} // namespace ginterp::detail
