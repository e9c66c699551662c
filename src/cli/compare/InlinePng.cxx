#include "cli/compare/InlinePng.h"

#include "itk_zlib.h"
#include "itksys/Base64.h"

#include <new>
#include <vector>

namespace ginterp::cli
{
namespace
{
using Bytes = std::vector<unsigned char>;

void
AppendBigEndian(Bytes & bytes, std::uint64_t value)
{
  for (const int shift : { 24, 16, 8, 0 })
  {
    bytes.push_back(static_cast<unsigned char>(value >> shift));
  }
}

void
AppendChunk(Bytes & png, const std::string & type, const Bytes & data)
{
  AppendBigEndian(png, data.size());
  const std::size_t start = png.size();
  png.insert(png.end(), type.begin(), type.end());
  png.insert(png.end(), data.begin(), data.end());
  AppendBigEndian(png, crc32(0, &png[start], png.size() - start));
}
} // namespace

std::string
InlinePng(std::int64_t width, std::int64_t height, const std::function<Colour(std::int64_t x, std::int64_t y)> & at)
{
  Bytes rows;
  for (std::int64_t y = 0; y < height; ++y)
  {
    rows.push_back(0); // no filter
    for (std::int64_t x = 0; x < width; ++x)
    {
      const Colour colour = at(x, y);
      rows.insert(rows.end(), colour.begin(), colour.end());
    }
  }
  uLongf length = compressBound(rows.size());
  Bytes  deflated(length);
  if (compress(deflated.data(), &length, rows.data(), rows.size()) != Z_OK)
  {
    throw std::bad_alloc();
  }
  deflated.resize(length);

  Bytes header;
  AppendBigEndian(header, width);
  AppendBigEndian(header, height);
  header.insert(header.end(), { 8, 2, 0, 0, 0 }); // 8-bit RGB, not interlaced
  Bytes png{ 0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n' };
  AppendChunk(png, "IHDR", header);
  AppendChunk(png, "IDAT", deflated);
  AppendChunk(png, "IEND", {});

  Bytes text(png.size() / 3 * 4 + 4);
  text.resize(itksysBase64_Encode(png.data(), png.size(), text.data(), 0));
  return "data:image/png;base64," + std::string(text.begin(), text.end());
}
} // namespace ginterp::cli
