#include "io/PlainText.h"
#include "io/compression/Inflater.h"
#include "io/tiff/Page.h"
#include "io/tiff/Tiff.h"

#include <cmath>

namespace ginterp::io
{
using namespace tiff;

namespace
{
/** The field for which ITK would not give a page's samples, or null. It decodes as 8-bit colours what it cannot read
 * line by line. */
const char *
ObstacleToItk(TiffPage & page)
{
  const auto [width, height, depth, samples, bits, format] = page.Shape();
  const std::int64_t                  colours = page.Integer(Photometric, BlackIsZero);
  const bool                          isGreyByte = colours == BlackIsZero && bits == 8 && format == Unsigned;
  const std::set<std::int64_t>        codecs{ Uncompressed, Lzw, Jpeg, Deflate, PackBits, OldDeflate };
  const std::pair<bool, const char *> obstacles[]{
    { colours > Rgb, "PhotometricInterpretation" },
    { colours == Rgb ? samples > 4 : samples > 1, "SamplesPerPixel" },
    { format == Real ? bits != 32 : format > Signed || (bits != 8 && bits != 16), "BitsPerSample or SampleFormat" },
    { page.Integer(TileWidth, 0) > 0 && !isGreyByte, "TileWidth" },
    { samples > 1 && page.Integer(PlanarConfiguration, 1) != 1, "PlanarConfiguration" },
    { depth > 1, "ImageDepth" },
    { codecs.count(page.Integer(Compression, Uncompressed)) == 0, "Compression" }
  };
  const auto found = std::find_if(std::begin(obstacles), std::end(obstacles), [](auto each) { return each.first; });
  return found != std::end(obstacles) ? found->second : nullptr;
}

/** Whether the stored numbers only encode a picture's colours, which ITK then decodes. */
bool
EncodesColours(TiffPage & first, const std::string & description, const Feedback & feedback)
{
  const std::int64_t colours = first.Integer(Photometric, BlackIsZero);
  if (colours == YCbCr)
  {
    return first.Integer(Compression, Uncompressed) != Jpeg; // for JPEG, libtiff converts them
  }
  // The palette of a stack, of a scientific program's file or of labels only shows their values.
  return colours == Palette && first.next == 0 && first.Integer(ImageDepth, 1) == 1 && !DescribesData(description) &&
         !feedback.wantsLabels;
}

/** ImageJ and tifffile may describe only the first page of a stack, whose pixels the others' then follow. */
std::int64_t
CountPagesAfterOneDirectory(IntegerFile & file, TiffPage & page, const std::string & description)
{
  const auto [width, height, depth, samples, bits, format] = page.Shape();
  const double pages = PagesClaimedBy(
    description, static_cast<double>(width) * static_cast<double>(height * depth) * static_cast<double>(samples));
  const auto strips = page.Strips();
  if (!(pages > 1) || strips.empty() || page.Integer(Compression, Uncompressed) != Uncompressed)
  {
    return 1;
  }
  constexpr double mostPages = 1e9;
  const auto       count = static_cast<std::int64_t>(std::min(pages, mostPages));
  file.Require(strips.front().first, count, std::max<std::uint64_t>(page.PixelBytes(), 1));
  return count;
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
  IntegerFile   file(path);
  std::ifstream stream(path, std::ios::binary);
  ForEachPage(file, [&](TiffPage & page) {
    const std::int64_t compression = page.Integer(Compression, 0);
    if ((compression != Deflate && compression != OldDeflate) || page.Integer(FillOrder, 1) != 1)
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
  ForEachPage(file, [&](TiffPage & page) {
    if (page.Shape() != first.Shape())
    {
      RefuseFile(path, "its pages differ in size or type; save those of one kind as a stack");
    }
    if (const auto turn = page.Integer(Orientation, TopRowFirst); turn != TopRowFirst && turn != BottomRowFirst)
    {
      RefuseFile(path, "its Orientation turns the picture, which programs read differently; save it without that tag");
    }
    const bool isOfAnotherKind = page.Integer(SubfileType, 0) != first.Integer(SubfileType, 0);
    if (const char * obstacle = isOfAnotherKind ? "NewSubfileType" : ObstacleToItk(page))
    {
      layout.obstacleToItk = obstacle;
    }
    ++layout.pages;
  });
  const auto        letters = first.List(Description);
  const std::string description(letters.begin(), letters.end());
  if (layout.pages == 1)
  {
    layout.pages = layout.pagesPerDirectory = CountPagesAfterOneDirectory(file, first, description);
    layout.obstacleToItk = layout.pages > 1 ? "stack in one directory" : layout.obstacleToItk;
  }
  layout.counts[0] = layout.pages *= first.Integer(ImageDepth, 1);
  layout.samples = first.Integer(SamplesPerPixel, 1);
  layout.encodesColours = EncodesColours(first, description, feedback);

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
  ReadTiffDescription(path, description, resolution, layout, feedback);
  return layout;
}
} // namespace ginterp::io
