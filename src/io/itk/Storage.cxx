// ITK pads some short files without a word, and allocates whatever a header claims. These checks come first.

#include "base/Path.h"
#include "io/itk/Storage.h"

#include "io/PlainText.h"
#include "io/itk/IntegerFile.h"
#include "io/itk/TextHeader.h"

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

/** `dataFile` is empty for pixels that follow the header. It may also be a list or a pattern of names. */
std::vector<std::string>
CheckData(const std::string & path,
          const TextHeader &  text,
          const std::string & dataFile,
          double              bytes,
          bool                compressed)
{
  if (dataFile.empty())
  {
    RequireLength(path, text.end, bytes, compressed);
    return { path };
  }
  if (dataFile.rfind("LIST", 0) == 0 || Contains(dataFile, "%"))
  {
    return { path };
  }
  std::string data = (PathOf(path).parent_path() / PathOf(dataFile)).string();
  for (const char * ending : { ".gz", ".Z" }) // MetaIO tries these too
  {
    if (std::error_code error;
        !std::filesystem::exists(PathOf(data), error) && std::filesystem::exists(PathOf(data + ending), error))
    {
      data += ending;
      compressed = true;
    }
  }
  RequireLength(data, 0, bytes, compressed);
  return { path, data };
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

void
CheckMetaImageNumbers(const std::string & path)
{
  const TextHeader text(path, '=', "elementdatafile");
  for (const auto & [key, meaning] : { std::pair{ "elementspacing", "spacing" },
                                       { "elementsize", "spacing" },
                                       { "offset", "origin" },
                                       { "origin", "origin" },
                                       { "position", "origin" },
                                       { "transformmatrix", "direction" } })
  {
    const auto         field = text.fields.find(key);
    std::istringstream words(field == text.fields.end() ? "" : field->second);
    for (std::string word; words >> word;)
    {
      if (!std::isfinite(ParseNumber(word).value_or(NAN)))
      {
        throw Error("Cannot use " + Quote(path) + ": its " + meaning + " holds " + Quote(word.substr(0, 40)) +
                    ", which is no finite number; correct it in the header.");
      }
    }
  }
}

std::vector<std::string>
CheckStorage(const std::string & path, const ImageHeader & header, bool asText)
{
  const double        bytes = header.BytesOf(header.grid.box);
  const auto          count = bytes / static_cast<double>(detail::SizeOf(header.type));
  const std::string & format = header.format;
  if (format == "MetaImage")
  {
    TextHeader        text(path, '=', "elementdatafile");
    const std::string data = text.fields["elementdatafile"];
    const bool        local = ToLower(data) == "local";
    auto              files = CheckData(
      path, text, local ? "" : data, asText ? count : bytes, ToLower(text.fields["compresseddata"]) == "true");
    if (asText && (local || files.size() > 1))
    {
      RequireWords(files.back(), local ? text.end : 0, count);
    }
    return files;
  }
  if (format == "NRRD")
  {
    TextHeader        text(path, ':', "");
    const std::string encoding = ToLower(text.fields["encoding"]);
    return CheckData(path,
                     text,
                     text.fields["data file"] + text.fields["datafile"],
                     encoding == "raw" ? bytes : count,
                     Contains(encoding, "z"));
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
