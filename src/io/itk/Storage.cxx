// ITK pads some short files without a word, and allocates whatever a header claims. These checks come first.

#include "io/dicom/DicomFile.h"
#include "io/image/Formats.h"
#include "io/image/TextHeader.h"

#include <cmath>
#include <filesystem>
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
  std::string data = (std::filesystem::path(path).parent_path() / dataFile).string();
  for (const char * ending : { ".gz", ".Z" }) // MetaIO tries these too
  {
    if (std::error_code error; !std::filesystem::exists(data, error) && std::filesystem::exists(data + ending, error))
    {
      data += ending;
      compressed = true;
    }
  }
  RequireLength(data, 0, bytes, compressed);
  return { path, data };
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
  if (format == "Analyze")
  {
    const std::string        stem = path.substr(0, path.size() - ExtensionOf(path).size());
    std::vector<std::string> files{ path, stem + ".hdr" };
    for (const char * ending : { ".img", ".IMG", ".img.gz" })
    {
      if (std::error_code error; std::filesystem::exists(stem + ending, error))
      {
        files.push_back(stem + ending);
        RequireLength(files.back(), 0, bytes, EndsWith(ending, ".gz"));
      }
    }
    return files;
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
  else if (format == "TIFF")
  {
    CheckTiffFile(path, header.grid.box);
  }
  else if (format == "BMP")
  {
    CheckBmpFile(path, header.grid.box);
  }
  else if (format == "DICOM")
  {
    CheckDicomFile(path, header.grid);
  }
  else if (format == "PNG")
  {
    constexpr double bestExpansion = 32; // from one bit a pixel to a palette's RGBA
    RequireLength(path, 0, bytes > 1e9 ? bytes / bestExpansion : 0, true);
  }
  else if (format == "GIPL" || format == "MRC")
  {
    RequireLength(path, format == "GIPL" ? 256 : 1024, bytes, EndsWith(ToLower(path), ".gz"));
  }
  return { path };
}
} // namespace ginterp::io
