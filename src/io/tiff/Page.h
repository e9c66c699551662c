#ifndef ginterp_io_tiff_Page_h
#define ginterp_io_tiff_Page_h

// ITK's reader takes a TIFF that is cut short for one with fewer pages, and shows few of its tags.

#include "io/IntegerFile.h"

#include <array>
#include <map>
#include <numeric>
#include <set>

namespace ginterp::io::tiff
{
enum Colours : std::uint8_t
{
  WhiteIsZero,
  BlackIsZero,
  Rgb,
  Palette,
  YCbCr = 6
};

enum NumberFormat : std::uint8_t
{
  Unsigned = 1,
  Signed,
  Real,
  Undefined,
  ComplexSigned,
  ComplexReal
};

enum Codec : std::uint16_t
{
  Uncompressed = 1,
  Lzw = 5,
  OldJpeg = 6,
  Jpeg = 7,
  Deflate = 8,
  PackBits = 32773,
  OldDeflate = 32946
};

/** Values of the tag Orientation. */
constexpr std::int64_t TopRowFirst = 1;
constexpr std::int64_t BottomRowFirst = 4;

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
  RowsPerStrip = 278,
  StripLengths = 279,
  XResolution = 282,
  YResolution = 283,
  PlanarConfiguration = 284,
  XPosition = 286,
  YPosition = 287,
  ResolutionUnit = 296,
  TileWidth = 322,
  TileHeight = 323,
  TileOffsets = 324,
  TileLengths = 325,
  ExtraSamples = 338,
  SampleFormat = 339,
  ImageDepth = 32997, // SGI's volumes have several planes in one page
  TileDepth = 32998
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

  /** Those of all strips or tiles. */
  std::uint64_t
  PixelBytes()
  {
    const auto strips = Strips();
    return std::accumulate(
      strips.begin(), strips.end(), std::uint64_t{}, [](auto sum, auto strip) { return sum + strip.second; });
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

  std::array<std::int64_t, 6>
  Shape()
  {
    return { Integer(Width, 0),           Integer(Height, 0),        Integer(ImageDepth, 1),
             Integer(SamplesPerPixel, 1), Integer(BitsPerSample, 1), Integer(SampleFormat, 1) };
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
inline TiffPage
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

} // namespace ginterp::io::tiff

#endif
