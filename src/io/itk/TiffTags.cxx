// ITK's reader takes a TIFF that is cut short for one with fewer pages, and shows few of its tags.

#include "io/compression/Inflater.h"
#include "io/itk/IntegerFile.h"
#include "io/itk/Tiff.h"

#include <map>
#include <set>

namespace ginterp::io
{
namespace
{
enum TiffTag : std::uint16_t
{
  SubfileType = 254, // odd for a thumbnail or a level of a pyramid
  Width = 256,
  Height = 257,
  BitsPerSample = 258,
  Compression = 259,
  Photometric = 262,
  FillOrder = 266, // 2 for bytes whose bits are reversed
  Description = 270,
  StripOffsets = 273,
  Orientation = 274,
  SamplesPerPixel = 277,
  StripLengths = 279,
  XResolution = 282,
  YResolution = 283,
  PlanarConfiguration = 284,
  XPosition = 286,
  YPosition = 287,
  ResolutionUnit = 296,
  TileWidth = 322,
  TileOffsets = 324,
  TileLengths = 325,
  SampleFormat = 339
};

/** One directory of tags. Making it requires the values and the pixels that it points to. */
class TiffPage
{
public:
  /** `word` is the size of an offset: 4 bytes, or 8 in BigTIFF. */
  TiffPage(IntegerFile & file, std::uint64_t at, std::uint64_t word)
    : start(at)
    , m_File(file)
  {
    constexpr std::array<std::uint64_t, 19> typeBytes{ 0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8 };
    const std::uint64_t                     countBytes = word == 8 ? 8 : 2;
    const std::uint64_t                     entries = file.At(at, countBytes);
    const std::uint64_t                     entryBytes = 4 + 2 * word;
    at += countBytes;
    for (std::uint64_t n = 0; n < entries; ++n, at += entryBytes)
    {
      const std::uint64_t type = file.At(at + 2, 2);
      Entry &             entry = m_Entries[file.At(at, 2)];
      entry.count = file.At(at + 4, word);
      entry.bytes = type < typeBytes.size() ? typeBytes[type] : 0;
      entry.offset = entry.count * entry.bytes <= word ? at + 4 + word : file.At(at + 4 + word, word);
      file.Require(entry.offset, entry.count, entry.bytes);
    }
    next = file.At(at, word);
    for (const auto & [offset, length] : Strips())
    {
      file.Require(offset, length);
    }
  }

  /** The offset and the length of each strip or tile. */
  std::vector<std::pair<std::uint64_t, std::uint64_t>>
  Strips()
  {
    std::vector<std::pair<std::uint64_t, std::uint64_t>> strips;
    for (const auto & [offsetsTag, lengthsTag] :
         { std::pair{ StripOffsets, StripLengths }, { TileOffsets, TileLengths } })
    {
      const auto offsets = List(offsetsTag);
      const auto lengths = List(lengthsTag);
      for (std::size_t i = 0; i < std::min(offsets.size(), lengths.size()); ++i)
      {
        strips.emplace_back(offsets[i], lengths[i]);
      }
    }
    return strips;
  }

  std::vector<std::uint64_t>
  List(TiffTag tag)
  {
    const Entry & entry = m_Entries[tag];
    return m_File.List(entry.offset, entry.count, entry.bytes);
  }

  std::int64_t
  Integer(TiffTag tag, std::int64_t otherwise)
  {
    const Entry & entry = m_Entries[tag];
    return entry.count > 0 ? static_cast<std::uint32_t>(m_File.At(entry.offset, entry.bytes)) : otherwise;
  }

  /** 0 if it is missing. */
  double
  Fraction(TiffTag tag)
  {
    const Entry & entry = m_Entries[tag];
    const auto    parts =
      entry.count > 0 && entry.bytes == 8 ? m_File.List(entry.offset, 2, 4) : std::vector<std::uint64_t>(2);
    return parts[1] > 0 ? static_cast<double>(parts[0]) / static_cast<double>(parts[1]) : 0;
  }

  std::array<std::int64_t, 5>
  Shape()
  {
    return { Integer(Width, 0),
             Integer(Height, 0),
             Integer(SamplesPerPixel, 1),
             Integer(BitsPerSample, 1),
             Integer(SampleFormat, 1) };
  }

  std::uint64_t start;
  std::uint64_t next{}; // the offset of the next page, or 0

private:
  struct Entry
  {
    std::uint64_t offset;
    std::uint64_t count;
    std::uint64_t bytes;
  };

  IntegerFile &                  m_File;
  std::map<std::uint64_t, Entry> m_Entries;
};

/** By default, the first. */
TiffPage
PageAt(IntegerFile & file, std::optional<std::uint64_t> at = {})
{
  constexpr std::uint64_t bigTiff = 43;
  const std::uint64_t     word = file.At(2, 2) == bigTiff ? 8 : 4;
  return { file, at ? *at : file.At(word, word), word };
}

/** Visits the pages of the image in their order, without thumbnails and the levels of a pyramid. */
template <typename TVisitor>
void
ForEachPage(IntegerFile & file, TVisitor visit)
{
  TiffPage first = PageAt(file);
  visit(first);
  std::set<std::uint64_t> seen{ first.start };
  for (std::uint64_t at = first.next; at != 0;)
  {
    if (!seen.insert(at).second)
    {
      break; // the pages form a cycle
    }
    TiffPage page = PageAt(file, at);
    if (page.Integer(SubfileType, 0) % 2 == 0)
    {
      visit(page);
    }
    at = page.next;
  }
}

/** Refuses the layouts that ITK would misread. It decodes as 8-bit colours what it cannot read line by line. */
void
RequireDecodable(const std::string & path, TiffPage & page)
{
  const auto [width, height, samples, bits, format] = page.Shape();
  const bool isGrey = page.Integer(Photometric, 1) <= 1;
  const auto refuse = [&](const char * field) {
    RefuseFile(path, "ITK misreads TIFF with this ", field, "; save it in plain strips, or as NRRD");
  };
  if (const auto orientation = page.Integer(Orientation, 1); orientation != 1 && orientation != 4)
  {
    refuse("Orientation");
  }
  if (isGrey && samples > 1)
  {
    refuse("SamplesPerPixel, which are no colours");
  }
  if (bits > 32 || (bits > 8 && bits % 16 != 0) || (isGrey && bits > 1 && bits < 8) || format > 3 ||
      (format == 3 && bits != 32))
  {
    refuse("BitsPerSample or SampleFormat");
  }
  if (bits > 8 || format != 1 || page.Integer(Photometric, 1) == 0)
  {
    if (page.Integer(TileWidth, 0) > 0 && bits > 1)
    {
      refuse("TileWidth and these pixels");
    }
    if (samples > 1 && page.Integer(PlanarConfiguration, 1) != 1)
    {
      refuse("PlanarConfiguration and these pixels");
    }
  }
}
} // namespace

bool
IsTiff(const std::string & path)
{
  std::string start(4, ' ');
  std::ifstream(path, std::ios::binary).read(start.data(), 4);
  const std::string mark = Trim(start.substr(2));
  return ExtensionOf(path) != ".lsm" && (start.rfind("II", 0) == 0 || start.rfind("MM", 0) == 0) &&
         (mark == "*" || mark == "+");
}

void
RequireIntactStrips(const std::string & path)
{
  constexpr std::int64_t deflate = 8;
  constexpr std::int64_t oldDeflate = 32946;
  IntegerFile            file(path);
  std::ifstream          stream(path, std::ios::binary);
  ForEachPage(file, [&](TiffPage & page) {
    const std::int64_t compression = page.Integer(Compression, 0);
    if ((compression != deflate && compression != oldDeflate) || page.Integer(FillOrder, 1) != 1)
    {
      return;
    }
    for (const auto & [offset, length] : page.Strips())
    {
      std::string bytes(length, '\0');
      stream.seekg(static_cast<std::streamoff>(offset)).read(bytes.data(), static_cast<std::streamsize>(length));
      std::istringstream strip(bytes);
      if (length > 0 && !Inflater(strip, Inflater::Wrapper::Zlib).IsIntact()) // a sparse file leaves strips out
      {
        throw DamagedFile(path, "a strip's checksum is wrong or missing");
      }
    }
  });
}

TiffLayout
ReadTiffLayout(const std::string & path, const Feedback & feedback)
{
  IntegerFile file(path);
  TiffPage    first = PageAt(file);
  TiffLayout  layout;
  layout.pages = 0;
  ForEachPage(file, [&](TiffPage & page) {
    if (page.Shape() != first.Shape())
    {
      RefuseFile(path, "its pages differ in size or type; save those of one kind as a stack");
    }
    ++layout.pages;
  });
  RequireDecodable(path, first);
  layout.counts[0] = layout.pages;
  layout.samples = first.Integer(SamplesPerPixel, 1);
  layout.hasPalette = first.Integer(Photometric, 1) == 3;

  const std::int64_t    unit = first.Integer(ResolutionUnit, 2);
  const double          millimetres = unit == 2 ? 25.4 : (unit == 3 ? 10 : 1);
  std::array<double, 2> resolution{ first.Fraction(XResolution), first.Fraction(YResolution) };
  if (resolution[0] == 0 || resolution[1] == 0)
  {
    resolution = { 1, 1 };
  }
  else
  {
    // Without a unit, the resolution gives only the shape of a pixel.
    const double scale = unit == 1 ? resolution[0] : millimetres;
    layout.spacing = { scale / resolution[0], scale / resolution[1], 1, 1 };
    layout.origin = { scale * first.Fraction(XPosition), scale * first.Fraction(YPosition), 0, 0 };
  }
  const auto letters = first.List(Description);
  ReadTiffDescription(path, { letters.begin(), letters.end() }, resolution, layout, feedback);
  return layout;
}
} // namespace ginterp::io
