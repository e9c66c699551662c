#include "cli/compare/InlinePng.h"

#include "cli/Io.h"
#include "io/PlainText.h"
#include "io/image/ImageFile.h"

#include "itksys/Base64.h"

#include <algorithm>
#include <vector>

namespace ginterp::cli
{
namespace
{
std::string
ToBase64(const std::string & bytes)
{
  // Each three bytes become four letters, and so does a shorter rest.
  std::vector<unsigned char> text(bytes.size() / 3 * 4 + 4);
  text.resize(itksysBase64_Encode(reinterpret_cast<const unsigned char *>(bytes.data()), bytes.size(), text.data(), 0));
  return { text.begin(), text.end() };
}
} // namespace

std::string
InlinePng(std::int64_t                                                  width,
          std::int64_t                                                  height,
          const std::function<Colour(std::int64_t x, std::int64_t y)> & at,
          const StagedFile &                                            page)
{
  ImageHeader header;
  header.dimension = 2;
  header.grid.box.size = { width, height, 1, 1 };
  header.type = ScalarType::UInt8;
  header.kind = PixelKind::Colour;
  header.channels = std::tuple_size_v<Colour>;
  header.isCalibrated = false;

  const Pixels pixels(header.type, header.grid.box, header.channels);
  auto *       next = static_cast<std::uint8_t *>(pixels.GetBuffer().data);
  for (std::int64_t y = 0; y < height; ++y)
  {
    for (std::int64_t x = 0; x < width; ++x)
    {
      const Colour colour = at(x, y);
      next = std::copy(colour.begin(), colour.end(), next);
    }
  }

  // This file is never committed, so it vanishes on return.
  const StagedFile file(page.GetPath() + ".png");
  const Feedback   silent;
  const auto       writer = CreateImage(file, header, std::nullopt, silent);
  writer->Write(pixels);
  writer->Finish();
  return "data:image/png;base64," + ToBase64(ReadBytes(file.GetPath()));
}
} // namespace ginterp::cli
