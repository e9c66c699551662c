// One uncompressed page for each channel, slice and frame, in that order. Colours and complex numbers stay in one page.

#include "engine/image/Rows.h"
#include "ginterp/detail/image/ValueRange.h"
#include "io/LibraryCall.h"
#include "io/image/Formats.h"
#include "io/tiff/Tiff.h"
#include "io/tiff/libtiff/Handle.h"

#include <cmath>

namespace ginterp::io::tiff
{
namespace
{
class OmeWriter final : public ImageWriter
{
public:
  OmeWriter(const StagedFile & file, const ImageHeader & header)
    : m_File(file)
    , m_Header(header)
    , m_IsComplex(header.kind == PixelKind::ComplexNumber && !IsInteger(header.type))
    , m_IsColour(header.kind == PixelKind::Colour && header.channels <= 4)
    , m_ChannelsPerPage(m_IsComplex || m_IsColour ? header.channels : 1)
  {}

  bool
  CanStream() const override
  {
    return false;
  }

  void
  Write(const Pixels & pixels) override
  {
    // With room for the directories, an ordinary TIFF ends at 4 GiB.
    constexpr double bytesPerDirectory = 300;
    constexpr double mostBytes = 4e9;
    const Box &      box = m_Header.grid.box;
    const Box        pages{ {}, { m_Header.channels / m_ChannelsPerPage, box.size[2], box.size[3], 1 } };
    const bool       isBig =
      m_Header.BytesOf(box) * 1.01 + bytesPerDirectory * static_cast<double>(pages.Count()) > mostBytes;
    CallLibrary("Cannot write " + Quote(m_File.GetDestination()), "check that the disk has space for it", [&] {
      const Handle      library(m_File.GetPath(), isBig ? "w8" : "w");
      const std::string description = Describe();
      Handle::Require(TIFFSetField(library.Get(), TIFFTAG_IMAGEDESCRIPTION, description.c_str()) != 0);
      detail::ForEachIndex(pages, [&](const detail::Index & page) {
        auto plane =
          pixels.GetBuffer().ReadOnly().Crop({ { 0, 0, page[1], page[2] }, { box.size[0], box.size[1], 1, 1 } });
        plane = plane.Channel(page[0]);
        plane.channels = m_ChannelsPerPage;
        WritePage(library.Get(), plane);
      });
    });
  }

  void
  Finish() override
  {}

private:
  void
  WritePage(TIFF * library, const detail::InputBuffer & plane) const
  {
    const std::int64_t bytes = detail::SizeOf(plane.type);
    const bool         isSigned = detail::RangeOfType(plane.type).lowest < 0;
    const int          integers = isSigned ? SAMPLEFORMAT_INT : SAMPLEFORMAT_UINT;
    const int          reals = m_IsComplex ? SAMPLEFORMAT_COMPLEXIEEEFP : SAMPLEFORMAT_IEEEFP;
    const auto         set = [library](std::uint32_t tag, std::int64_t value) {
      Handle::Require(TIFFSetField(library, tag, static_cast<std::uint32_t>(value)) != 0);
    };
    set(TIFFTAG_IMAGEWIDTH, plane.box.size[0]);
    set(TIFFTAG_IMAGELENGTH, plane.box.size[1]);
    set(TIFFTAG_BITSPERSAMPLE, bytes * (m_IsComplex ? 16 : 8));
    set(TIFFTAG_SAMPLEFORMAT, IsInteger(plane.type) ? integers : reals);
    set(TIFFTAG_SAMPLESPERPIXEL, GetSamples());
    set(TIFFTAG_PHOTOMETRIC, GetSamples() > 2 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
    set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    if (const std::uint16_t alpha = EXTRASAMPLE_UNASSALPHA; GetSamples() % 2 == 0)
    {
      Handle::Require(TIFFSetField(library, TIFFTAG_EXTRASAMPLES, 1, &alpha) != 0);
    }

    constexpr std::int64_t bytesPerStrip = 1 << 18;
    const std::int64_t     rowBytes = plane.box.size[0] * plane.channels * bytes;
    const std::int64_t     rows = std::min(bytesPerStrip / rowBytes + 1, plane.box.size[1]);
    set(TIFFTAG_ROWSPERSTRIP, rows);
    const detail::Tiling strips(plane.box, { plane.box.size[0], rows, 1, 1 });
    for (std::int64_t n = 0; n < strips.Count(); ++n)
    {
      const Pixels strip(plane.type, strips[n], plane.channels);
      CopyPixels(plane.Crop(strips[n]), strip.GetBuffer());
      const tmsize_t length = strips[n].size[1] * rowBytes;
      Handle::Require(TIFFWriteEncodedStrip(library, static_cast<std::uint32_t>(n), strip.GetBuffer().data, length) ==
                      length);
    }
    Handle::Require(TIFFWriteDirectory(library) != 0);
  }

  std::int64_t
  GetSamples() const
  {
    return m_IsColour ? m_Header.channels : 1;
  }

  std::string
  GetTypeName() const
  {
    if (IsInteger(m_Header.type))
    {
      return NameOf(m_Header.type);
    }
    const bool isDouble = m_Header.type == ScalarType::Float64;
    return m_IsComplex ? (isDouble ? "double-complex" : "complex") : (isDouble ? "double" : "float");
  }

  /** OME's XML. Its sizes are in microns, and its time in seconds, unless it says otherwise. */
  std::string
  Describe() const
  {
    constexpr int    digits = 15;
    constexpr double microns = 1000;
    const Grid &     grid = m_Header.grid;
    const auto       attribute = [](const std::string & name, const auto & value) {
      return Concatenate(" ", name, "=\"", value, "\"");
    };
    const std::int64_t channels = m_Header.channels / m_ChannelsPerPage;
    std::string        pixels = attribute("Type", GetTypeName()) + attribute("SizeC", channels * GetSamples());
    std::string        plane;
    for (unsigned int axis = 0; axis < detail::MaximumDimension; ++axis)
    {
      const std::string letter(1, "XYZT"[axis]);
      pixels += attribute("Size" + letter, grid.box.size[axis]);
      if (m_Header.isCalibrated && axis < std::min(m_Header.dimension, 3U))
      {
        pixels += attribute("PhysicalSize" + letter, ToText(microns * std::abs(grid.spacing[axis]), digits));
        plane += attribute("Position" + letter, ToText(grid.origin[axis], digits)) +
                 attribute("Position" + letter + "Unit", "mm");
      }
    }
    if (m_Header.dimension == 4)
    {
      pixels += attribute("TimeIncrement", ToText(grid.spacing[3], digits));
    }

    std::string xml = R"(<?xml version="1.0" encoding="UTF-8"?>)"
                      R"(<OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06"><Image ID="Image:0">)"
                      R"(<Pixels ID="Pixels:0" DimensionOrder="XYCZT")" +
                      pixels + ">";
    for (std::int64_t channel = 0; channel < channels; ++channel)
    {
      xml += "<Channel" + attribute("ID", Concatenate("Channel:0:", channel)) +
             attribute("SamplesPerPixel", GetSamples()) + "/>";
    }
    xml += R"(<TiffData IFD="0")" + attribute("PlaneCount", channels * grid.box.size[2] * grid.box.size[3]) + "/>";
    return xml + R"(<Plane TheC="0" TheZ="0" TheT="0")" + plane + "/></Pixels></Image></OME>";
  }

  const StagedFile & m_File;
  ImageHeader        m_Header;
  bool               m_IsComplex;
  bool               m_IsColour;
  std::int64_t       m_ChannelsPerPage;
};
} // namespace
} // namespace ginterp::io::tiff

namespace ginterp::io
{
std::unique_ptr<ImageWriter>
CreateOmeTiff(const StagedFile & file, const ImageHeader & header, const Feedback & feedback)
{
  if (IsInteger(header.type) && detail::SizeOf(header.type) > 4)
  {
    Refuse("Cannot write ",
           Quote(file.GetDestination()),
           ": OME-TIFF cannot hold ",
           NameOf(header.type),
           "; add --type with one of 32 bits, or use .nrrd.");
  }
  Grid kept = header.grid;
  kept.direction = detail::IdentityMatrix;
  kept.origin[3] = 0;
  if (header.isCalibrated && !SameGrid(header.grid, kept))
  {
    feedback.warning(LostPlaceWarning("OME-TIFF", file));
  }
  return std::make_unique<tiff::OmeWriter>(file, header);
}
} // namespace ginterp::io
