// libtiff only decodes single strips and tiles here. So the same code serves planes, volumes and stacks that have one
// directory, for which it has no functions.

#include "engine/image/Rows.h"
#include "io/HalfFloat.h"
#include "io/LibraryCall.h"
#include "io/tiff/Page.h"
#include "io/tiff/Tiff.h"
#include "io/tiff/libtiff/Handle.h"

#include <algorithm>
#include <cstring>

namespace ginterp::io::tiff
{
namespace
{
using detail::Index;

/** How a file stores each number. */
struct Storage
{
  Storage(const std::string & path, TiffPage & page)
  {
    const std::int64_t format = page.Integer(SampleFormat, Unsigned);
    isComplex = format == ComplexSigned || format == ComplexReal;
    bits = page.Integer(BitsPerSample, 1) / (isComplex ? 2 : 1);

    const bool isReal = format == Real || format == ComplexReal;
    const bool isSigned = format == Signed || format == ComplexSigned;
    isHalf = isReal && bits == 16;
    isPacked = !isReal && !isSigned && bits > 0 && bits < 32 && bits % 8 != 0;
    const bool isWhole = (bits == 8 && !isReal) || bits == 16 || bits == 32 || bits == 64;
    if (format < Unsigned || format > ComplexReal || !(isPacked || isWhole))
    {
      RefuseFile(path, "its BitsPerSample and SampleFormat name no usual number; save it with 8, 16, 32 or 64 bits");
    }
    const int log2Bytes = int{ bits > 8 } + int{ bits > 16 } + int{ bits > 32 };
    type = isReal ? (bits > 32 ? ScalarType::Float64 : ScalarType::Float32)
                  : static_cast<ScalarType>(2 * log2Bytes + int{ isSigned });
  }

  /** Writes `count` numbers of a decoded row as scalars of `type`. */
  void
  Unpack(const std::uint8_t * row, std::int64_t count, void * scalars) const
  {
    detail::VisitScalarType(type, [&](auto zero) {
      auto * const to = static_cast<decltype(zero) *>(scalars);
      for (std::int64_t i = 0; i < count; ++i)
      {
        to[i] = static_cast<decltype(zero)>(isHalf ? FromHalf(WordAt(row, i)) : PackedAt(row, i));
      }
    });
  }

  std::int64_t bits{};
  ScalarType   type{};
  bool         isComplex{};
  bool         isHalf{};
  bool         isPacked{};

private:
  static double
  WordAt(const std::uint8_t * row, std::int64_t i)
  {
    std::uint16_t word{};
    std::memcpy(&word, row + 2 * i, sizeof word);
    return word;
  }

  /** The highest bit comes first. */
  double
  PackedAt(const std::uint8_t * row, std::int64_t i) const
  {
    std::uint32_t value = 0;
    for (std::int64_t bit = i * bits; bit < (i + 1) * bits; ++bit)
    {
      value = 2 * value + ((row[bit / 8] >> (7 - bit % 8)) & 1);
    }
    return value;
  }
};

/** Decodes the strips or tiles of one page. */
class PageDecoder
{
public:
  PageDecoder(const std::string & path, TIFF * library, TiffPage & page, const Storage & storage)
    : m_Stream(path, std::ios::binary)
    , m_Library(library)
    , m_Storage(storage)
    , m_Strips(page.Strips())
    , m_IsTiled(page.Integer(TileWidth, 0) > 0)
    , m_IsUpsideDown(page.Integer(Orientation, TopRowFirst) == BottomRowFirst)
  {
    Handle::Require(TIFFSetSubDirectory(library, page.start) != 0);
    const std::int64_t codec = page.Integer(Compression, Uncompressed);
    if (TIFFIsCODECConfigured(static_cast<std::uint16_t>(codec)) == 0)
    {
      RefuseFile(path, "libtiff does not decode its Compression, ", codec, "; save it with zlib or LZW");
    }
    if (page.Integer(Photometric, BlackIsZero) == YCbCr)
    {
      TIFFSetField(library, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    }

    // The fourth axis counts the planes of a page that stores each sample apart.
    const auto [width, height, depth, samples, bits, format] = page.Shape();
    const std::int64_t planes = page.Integer(PlanarConfiguration, 1) == 1 ? 1 : samples;
    m_Page.size = { width, height, depth, planes };
    m_Channels = samples / planes * (storage.isComplex ? 2 : 1);
    m_Shape = m_IsTiled
                ? Index{ page.Integer(TileWidth, 0), page.Integer(TileHeight, 0), page.Integer(TileDepth, 1), 1 }
                : Index{ width, std::min(page.Integer(RowsPerStrip, height), height), 1, 1 };
    constexpr double mostBytes = 4e9;
    m_RowBytes = (m_Shape[0] * m_Channels * storage.bits + 7) / 8;
    if (*std::min_element(m_Shape.begin(), m_Shape.end()) < 1 ||
        static_cast<double>(m_RowBytes) * static_cast<double>(m_Shape[1]) * static_cast<double>(m_Shape[2]) >
          mostBytes ||
        detail::Tiling(m_Page, m_Shape).Count() > static_cast<std::int64_t>(m_Strips.size()))
    {
      throw DamagedFile(path, "its strips or tiles do not fit its size");
    }
  }

  /** Fills the page's slices from `slice` on. Its pixels lie `shift` bytes after those that its tags point to. */
  void
  Decode(std::uint64_t shift, std::int64_t slice, const detail::OutputBuffer & pixels)
  {
    const detail::Tiling      tiling(m_Page, m_Shape);
    std::vector<std::uint8_t> decoded;
    for (std::int64_t n = 0; n < tiling.Count(); ++n)
    {
      // A tile is always whole, but the last strip has only the rows that are left.
      const Box part = tiling[n];
      decoded.assign(m_RowBytes * (m_IsTiled ? m_Shape[1] * m_Shape[2] : part.size[1]), 0);
      if (const auto [offset, length] = m_Strips[n]; length > 0) // a sparse file leaves strips out
      {
        std::vector<char> stored(length);
        m_Stream.seekg(static_cast<std::streamoff>(offset + shift))
          .read(stored.data(), static_cast<std::streamsize>(length));
        const std::uint32_t known = m_IsTiled ? TIFFNumberOfTiles(m_Library) : TIFFNumberOfStrips(m_Library);
        Handle::Require(m_Stream && known > 0 &&
                        TIFFReadFromUserBuffer(m_Library,
                                               static_cast<std::uint32_t>(n % known),
                                               stored.data(),
                                               static_cast<tmsize_t>(stored.size()),
                                               decoded.data(),
                                               static_cast<tmsize_t>(decoded.size())) != 0);
      }
      Place(decoded.data(), part, slice, pixels);
    }
  }

private:
  void
  Place(const std::uint8_t * decoded, const Box & part, std::int64_t slice, const detail::OutputBuffer & pixels) const
  {
    const std::int64_t scalarBytes = detail::SizeOf(pixels.type);
    const std::int64_t pixelBytes = m_Channels * scalarBytes;
    const Pixels       unpacked(pixels.type, Box{ {}, { part.size[0], 1, 1, 1 } }, m_Channels);
    detail::ForEachRow(part, [&](const Index & row) {
      const std::uint8_t * from =
        decoded + ((row[2] - part.start[2]) * m_Shape[1] + row[1] - part.start[1]) * m_RowBytes;
      if (m_Storage.isPacked || m_Storage.isHalf)
      {
        m_Storage.Unpack(from, part.size[0] * m_Channels, unpacked.GetBuffer().data);
        from = static_cast<const std::uint8_t *>(unpacked.GetBuffer().data);
      }
      const std::int64_t y = m_IsUpsideDown ? m_Page.size[1] - 1 - row[1] : row[1];
      auto * const to = static_cast<std::uint8_t *>(pixels.At({ row[0], y, slice + row[2], 0 }, row[3] * m_Channels));
      if (m_Channels == pixels.channels)
      {
        std::memcpy(to, from, part.size[0] * pixelBytes);
        return;
      }
      for (std::int64_t x = 0; x < part.size[0]; ++x)
      {
        std::memcpy(to + x * pixels.channels * scalarBytes, from + x * pixelBytes, pixelBytes);
      }
    });
  }

  std::ifstream                                        m_Stream;
  TIFF *                                               m_Library;
  const Storage &                                      m_Storage;
  std::vector<std::pair<std::uint64_t, std::uint64_t>> m_Strips;
  bool                                                 m_IsTiled;
  bool                                                 m_IsUpsideDown;

  Box          m_Page;
  Index        m_Shape{};    // of a strip or a tile
  std::int64_t m_Channels{}; // that it holds
  std::int64_t m_RowBytes{};
};

class LibtiffReader final : public ImageReader
{
public:
  LibtiffReader(const std::string & path, TiffPage first, const TiffLayout & layout, const Feedback & feedback)
    : m_Storage(path, first)
    , m_PagesPerDirectory(layout.pagesPerDirectory)
    , m_Feedback(feedback)
  {
    m_Files = { path };
    m_Header.format = "TIFF";
    m_Header.dimension = 3;
    m_Header.grid.box.size = { first.Integer(Width, 0), first.Integer(Height, 0), layout.pages, 1 };
    m_Header.type = m_Storage.type;
    m_Header.channels = layout.samples * (m_Storage.isComplex ? 2 : 1);
    if (m_Header.channels < 1)
    {
      throw DamagedFile(path, "its SamplesPerPixel is 0");
    }

    const std::int64_t colours = first.Integer(Photometric, BlackIsZero);
    const bool         isColour = (colours == Rgb || colours == YCbCr) && layout.samples <= 4;
    const bool isGreyWithAlpha = colours <= BlackIsZero && layout.samples == 2 && first.Integer(ExtraSamples, 0) > 0;
    if (m_Storage.isComplex)
    {
      m_Header.kind = layout.samples == 1 ? PixelKind::ComplexNumber : PixelKind::Scalar;
    }
    else if (isColour || isGreyWithAlpha)
    {
      m_Header.kind = PixelKind::Colour;
      m_Header.hasAlpha = layout.samples % 2 == 0;
    }
  }

  bool
  CanStream() const override
  {
    return false;
  }

private:
  void
  ReadInto(const detail::OutputBuffer & pixels) override
  {
    const std::string & path = m_Files.front();
    RequireIntactStrips(path);
    CallDecoder(path, m_Feedback, [&] {
      const Handle library(path, "rmc"); // neither mapped into memory, nor cut into smaller strips
      IntegerFile  file(path);
      std::int64_t slice = 0;
      ForEachPage(file, [&](TiffPage & page) {
        PageDecoder         decoder(path, library.Get(), page, m_Storage);
        const std::uint64_t pageBytes = page.PixelBytes();
        for (std::int64_t n = 0; n < m_PagesPerDirectory; ++n)
        {
          decoder.Decode(n * pageBytes, slice, pixels);
          slice += page.Integer(ImageDepth, 1);
        }
      });
    });
  }

  Storage      m_Storage;
  std::int64_t m_PagesPerDirectory;
  Feedback     m_Feedback;
};
} // namespace
} // namespace ginterp::io::tiff

namespace ginterp::io
{
std::unique_ptr<ImageReader>
OpenWithLibtiff(const std::string & path, const TiffLayout & layout, const Feedback & feedback)
{
  IntegerFile file(path);
  return std::make_unique<tiff::LibtiffReader>(path, tiff::PageAt(file), layout, feedback);
}
} // namespace ginterp::io
