// ITK pads some short files without a word, and allocates whatever a header claims. These checks come first.

#include "io/itk/Storage.h"

#include "io/Bytes.h"
#include "io/PlainText.h"
#include "io/TextHeader.h"
#include "io/compression/Inflater.h"
#include "io/image/Pairs.h"
#include "io/IntegerFile.h"

#include <cmath>
#include <iterator>

namespace ginterp::io
{
namespace
{
/** ITK repeats the last number of a text that ends early. */
void
RequireWords(const std::string & path, double offset, double count)
{
  std::ifstream stream(path, std::ios::binary);
  stream.seekg(static_cast<std::streamoff>(offset));
  using Words = std::istream_iterator<std::string>;
  if (const auto words = static_cast<double>(std::distance(Words(stream), Words())); words < count)
  {
    throw DamagedFile(path, Concatenate("the header claims ", count, " values, but ", words, " are listed"));
  }
}

std::vector<std::string>
CheckData(const std::string & path, const TextHeader & text, double bytes, bool compressed)
{
  const std::string name = text.GetDataFile();
  if (name.empty())
  {
    RequireLength(path, text.end, bytes, compressed);
    return { path };
  }
  if (name.rfind("LIST", 0) == 0 || Contains(name, "%"))
  {
    return { path };
  }
  const DataFile data = LocateDataFile(path, name);
  RequireLength(data.found, 0, bytes, compressed || data.found != data.named);
  return { path, data.found };
}

struct DeflatedPixels
{
  double offset{};
  bool   isVerbatim{};
};

/** Nothing unless they are one stream at a known place. */
std::optional<DeflatedPixels>
FindDeflatedPixels(const std::vector<std::string> & files, const ImageHeader & header)
{
  const bool isNrrd = header.format == "NRRD";
  if (!isNrrd && header.format != "MetaImage")
  {
    return std::nullopt;
  }
  TextHeader text = isNrrd ? TextHeader::OfNrrd(files.front()) : TextHeader::OfMetaImage(files.front());
  const auto is = [&](const char * key, const char * start) { return ToLower(text.fields[key]).rfind(start, 0) == 0; };
  const auto skips = [&](const char * key) { return ParseNumber(text.fields[key]).value_or(0) != 0; };

  const bool isAttached = text.GetDataFile().empty();
  const bool isDeflated = isNrrd ? is("encoding", "gz") : is("compresseddata", "t");
  if (!isDeflated || (!isAttached && files.size() == 1) || skips("line skip") || skips("lineskip") ||
      skips("headersize"))
  {
    return std::nullopt;
  }
  // NRRD may keep components on any axis. MetaImage has two keys for the order of bytes, with several spellings of yes.
  const auto isUnset = [&](const char * key) { return text.fields[key].empty() || is(key, "f"); };
  const bool isLittleEndian =
    isNrrd ? !is("endian", "big") : isUnset("binarydatabyteordermsb") && isUnset("elementbyteordermsb");
  const bool isPlain = !isNrrd || (header.channels == 1 && !skips("byte skip") && !skips("byteskip"));
  return DeflatedPixels{ isAttached ? text.end : 0, isPlain && isLittleEndian && !IsBigEndianHost() };
}

// ITK's readers of BMP and JPEG accept a truncated file, and lose its last rows.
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
  const std::string bytes = ReadBytes(path);
  // Entropy-coded data holds no marker, so every scan, a thumbnail's too, is followed by an end of image.
  if (bytes.find("\xff\xd9", bytes.rfind("\xff\xda")) == std::string::npos)
  {
    throw DamagedFile(path, "its end marker is missing");
  }
}
} // namespace

bool
ReadDeflatedPixels(const std::vector<std::string> & files,
                   const ImageHeader &              header,
                   const detail::OutputBuffer &     pixels)
{
  const std::optional<DeflatedPixels> stored = FindDeflatedPixels(files, header);
  if (!stored)
  {
    return false;
  }
  std::ifstream file(files.back(), std::ios::binary);
  file.seekg(static_cast<std::streamoff>(stored->offset));
  constexpr int gzipMark = 0x1f;
  Inflater      data(file, file.peek() == gzipMark ? Inflater::Wrapper::Gzip : Inflater::Wrapper::Zlib);
  if (stored->isVerbatim && !data.Read(pixels.data, std::llround(header.BytesOf(pixels.box))))
  {
    throw DamagedFile(files.back(), "its pixels cannot be read to their end");
  }
  if (!data.IsIntact())
  {
    throw DamagedFile(files.back(), "its checksum is wrong or missing");
  }
  return stored->isVerbatim;
}

std::vector<std::string>
CheckStorage(const std::string & path, const ImageHeader & header, bool asText)
{
  const double        bytes = header.BytesOf(header.grid.box);
  const auto          count = bytes / static_cast<double>(detail::SizeOf(header.type));
  const std::string & format = header.format;
  if (format == "MetaImage")
  {
    TextHeader text = TextHeader::OfMetaImage(path);
    const bool local = text.GetDataFile().empty();
    auto       files = CheckData(path, text, asText ? count : bytes, ToLower(text.fields["compresseddata"]) == "true");
    if (asText && (local || files.size() > 1))
    {
      RequireWords(files.back(), local ? text.end : 0, count);
    }
    return files;
  }
  if (format == "NRRD")
  {
    TextHeader        text = TextHeader::OfNrrd(path);
    const std::string encoding = ToLower(text.fields["encoding"]);
    return CheckData(path, text, encoding == "raw" ? bytes : count, Contains(encoding, "z"));
  }
  if (format == "JPEG")
  {
    CheckJpegFile(path);
  }
  else if (format == "VTK" && asText)
  {
    const TextHeader text(path, ' ', header.channels == 1 ? "lookup_table" : "point_data");
    RequireWords(path, text.fields.count("lookup_table") != 0 ? text.end : 0, count);
  }
  else if (format == "BMP")
  {
    CheckBmpFile(path, header.grid.box);
  }
  else if (format == "PNG")
  {
    constexpr double bestExpansion = 32; // from one bit a pixel to a palette's RGBA
    RequireLength(path, 0, bytes > 1e9 ? bytes / bestExpansion : 0, true);
  }
  else if (format == "GIPL")
  {
    RequireLength(path, 256, bytes, EndsWith(ToLower(path), ".gz"));
  }
  return { path };
}
} // namespace ginterp::io
