// The readers of these formats take a file that is cut short for a whole one: TIFF loses its last pages, and JPEG and
// BMP their last rows.

#include "base/Text.h"
#include "io/image/Formats.h"

#include <fstream>
#include <iterator>
#include <map>
#include <set>

namespace ginterp::io
{
namespace
{
/** A file of unsigned integers. Reaching past its end is an Error. */
class IntegerFile
{
public:
  explicit IntegerFile(const std::string & path)
    : m_Path(path)
    , m_Length(RequireReadable(path))
    , m_Stream(path, std::ios::binary)
    , m_BigEndian(m_Stream.get() == 'M') // TIFF's mark; a BMP starts with 'B'
  {}

  void
  Require(std::uint64_t offset, std::uint64_t count, std::uint64_t bytes = 1) const
  {
    const double end = static_cast<double>(offset) + static_cast<double>(count) * static_cast<double>(bytes);
    if (end > m_Length)
    {
      throw DamagedFile(m_Path,
                        "it claims " + FormatBytes(end) + ", of which " + FormatBytes(end - m_Length) + " are missing");
    }
  }

  std::vector<std::uint64_t>
  List(std::uint64_t offset, std::uint64_t count, std::uint64_t bytes)
  {
    Require(offset, count, std::max<std::uint64_t>(bytes, 1));
    m_Stream.seekg(static_cast<std::streamoff>(offset));
    std::vector<std::uint64_t> values(count);
    for (auto & value : values)
    {
      for (std::uint64_t i = 0; i < bytes; ++i)
      {
        value |= static_cast<std::uint64_t>(m_Stream.get()) << 8 * (m_BigEndian ? bytes - 1 - i : i);
      }
    }
    return values;
  }

  std::uint64_t
  At(std::uint64_t offset, std::uint64_t bytes)
  {
    return List(offset, 1, bytes).front();
  }

private:
  std::string   m_Path;
  double        m_Length;
  std::ifstream m_Stream;
  bool          m_BigEndian;
};

struct TiffPage
{
  std::uint64_t flags{}; // odd for a thumbnail or a level of a pyramid
  std::uint64_t width{};
  std::uint64_t height{};
  std::uint64_t next{}; // the offset of the next page, or 0
};

/** Reads one directory of tags, and requires the values and the pixels that it points to.
 * `word` is the size of an offset: 4 bytes, or 8 in BigTIFF. */
TiffPage
ReadTiffPage(IntegerFile & file, std::uint64_t at, std::uint64_t word)
{
  constexpr std::array<std::uint64_t, 19> typeBytes{ 0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8 };
  constexpr std::uint64_t                 stripOffsets = 273;
  constexpr std::uint64_t                 stripLengths = 279;
  constexpr std::uint64_t                 tileOffsets = 324;
  constexpr std::uint64_t                 tileLengths = 325;

  TiffPage                                       page;
  const std::map<std::uint64_t, std::uint64_t *> scalars{ { 254, &page.flags },
                                                          { 256, &page.width },
                                                          { 257, &page.height } };
  const std::uint64_t                            countBytes = word == 8 ? 8 : 2;
  std::uint64_t                                  entries = file.At(at, countBytes);
  std::vector<std::uint64_t>                     offsets;
  std::vector<std::uint64_t>                     lengths;
  for (at += countBytes; entries-- > 0; at += 4 + 2 * word)
  {
    const std::uint64_t tag = file.At(at, 2);
    const std::uint64_t type = file.At(at + 2, 2);
    const std::uint64_t count = file.At(at + 4, word);
    const std::uint64_t bytes = type < typeBytes.size() ? typeBytes[type] : 0;
    const std::uint64_t values = count * bytes <= word ? at + 4 + word : file.At(at + 4 + word, word);
    file.Require(values, count, bytes);
    if (scalars.count(tag) != 0)
    {
      *scalars.at(tag) = file.At(values, bytes);
    }
    else if (tag == stripOffsets || tag == tileOffsets)
    {
      offsets = file.List(values, count, bytes);
    }
    else if (tag == stripLengths || tag == tileLengths)
    {
      lengths = file.List(values, count, bytes);
    }
  }
  for (std::size_t i = 0; i < std::min(offsets.size(), lengths.size()); ++i)
  {
    file.Require(offsets[i], lengths[i]);
  }
  page.next = file.At(at, word);
  return page;
}
} // namespace

void
CheckTiffFile(const std::string & path, const Box & box)
{
  constexpr std::uint64_t bigTiff = 43;
  IntegerFile             file(path);
  const std::uint64_t     word = file.At(2, 2) == bigTiff ? 8 : 4;
  std::set<std::uint64_t> seen;
  for (std::uint64_t at = file.At(word, word); at != 0 && seen.insert(at).second;)
  {
    const TiffPage page = ReadTiffPage(file, at, word);
    if (box.size[2] > 1 && page.flags % 2 == 0 &&
        (static_cast<std::int64_t>(page.width) != box.size[0] || static_cast<std::int64_t>(page.height) != box.size[1]))
    {
      throw Error("Cannot use " + Quote(path) + ": its pages differ in size; save those of one size as a stack.");
    }
    at = page.next;
  }
}

void
CheckBmpFile(const std::string & path, const Box & box)
{
  IntegerFile         file(path);
  const std::uint64_t start = file.At(10, 4);
  const bool          oldHeader = file.At(14, 4) == 12;
  if (const std::uint64_t compression = oldHeader ? 0 : file.At(30, 4); compression == 1 || compression == 2)
  {
    file.Require(start, file.At(34, 4)); // run lengths, of a stated size
    return;
  }
  const std::uint64_t bitsPerRow = file.At(oldHeader ? 24 : 28, 2) * box.size[0];
  file.Require(start, box.size[1], (bitsPerRow + 31) / 32 * 4);
}

void
CheckJpegFile(const std::string & path)
{
  std::ifstream     stream(path, std::ios::binary);
  const std::string bytes(std::istreambuf_iterator<char>(stream), {});
  // Entropy-coded data holds no marker, so every scan, a thumbnail's too, is followed by an end of image.
  if (bytes.find("\xff\xd9", bytes.rfind("\xff\xda")) == std::string::npos)
  {
    throw DamagedFile(path, "its end marker is missing");
  }
}
} // namespace ginterp::io
