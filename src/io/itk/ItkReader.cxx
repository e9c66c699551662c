// Every format that ITK knows, through ImageIOBase and raw buffers, so that no pixel type needs a template.

#include "io/LibraryCall.h"
#include "io/PlainText.h"
#include "io/image/AsItk.h"
#include "io/image/Formats.h"
#include "io/image/Pairs.h"
#include "io/image/Rearranged.h"
#include "io/itk/DetachedHeader.h"
#include "io/itk/HeaderNumbers.h"
#include "io/itk/ItkTypes.h"
#include "io/itk/Jpeg.h"
#include "io/itk/NrrdFields.h"
#include "io/itk/Storage.h"
#include "io/tiff/Tiff.h"
#include "io/TextHeader.h"

#include "itkImageFileReader.h" // registers the formats
#include "itkImageIOFactory.h"
#include "itkMetaDataObject.h"

#include <cmath>
#include <fstream>

namespace ginterp::io
{
namespace
{
/** Chooses a reader by the extension, and failing that by the content. Unlike ITK's factory, it ignores letter case. */
IOPointer
FindReader(const std::string & path)
{
  std::vector<IOPointer> byExtension;
  for (const auto & object : itk::ObjectFactoryBase::CreateAllInstance("itkImageIOBase"))
  {
    const IOPointer io = dynamic_cast<itk::ImageIOBase *>(object.GetPointer());
    const auto &    extensions = io->GetSupportedReadExtensions();
    if (std::find(extensions.begin(), extensions.end(), ExtensionOf(path)) != extensions.end())
    {
      if (io->CanReadFile(path.c_str()))
      {
        return io;
      }
      byExtension.push_back(io);
    }
  }
  const IOPointer io = itk::ImageIOFactory::CreateImageIO(path.c_str(), itk::IOFileModeEnum::ReadMode);
  if (!io && byExtension.empty())
  {
    throw Error("Cannot read " + Quote(path) +
                ": it is in no image format that ITK knows, or it is damaged; check its extension.");
  }
  return io ? io : byExtension.front();
}

/** MINC 1 is a kind of NetCDF file. */
bool
IsMinc1(const std::string & path)
{
  const std::string netCdfMark = "CDF";
  std::string       start(netCdfMark.size(), ' ');
  std::ifstream(path, std::ios::binary).read(start.data(), static_cast<std::streamsize>(start.size()));
  return start == netCdfMark;
}

Grid
GridOf(const itk::ImageIOBase & io, unsigned int dimension, const std::string & path)
{
  Grid grid;
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    const double spacing = io.GetSpacing(axis);
    RequireSpacing(path, axis, spacing);
    grid.box.size[axis] = static_cast<std::int64_t>(io.GetDimensions(axis));
    grid.origin[axis] = io.GetOrigin(axis);
    // As in ImageFileReader, a negative spacing turns its axis round.
    grid.spacing[axis] = std::abs(spacing);
    const auto direction = io.GetDirection(axis);
    for (unsigned int row = 0; row < std::min<std::size_t>(dimension, direction.size()); ++row)
    {
      grid.direction[row][axis] = spacing < 0 ? -direction[row] : direction[row];
    }
  }
  return grid;
}

class ItkReader final : public ImageReader
{
public:
  ItkReader(const std::string & path, const Feedback & feedback)
    : m_DetachedHeader(path)
    , m_Feedback(feedback)
  {
    const auto open = [&] {
      m_IO = FindReader(m_DetachedHeader.GetPath());
      if (FormatOf(*m_IO) == "Nifti" && ExtensionOf(path).rfind(".img", 0) == 0)
      {
        RequireReadable(PartnerOf(path)); // ITK would take any header with this stem.
      }
      m_IO->SetFileName(m_DetachedHeader.GetPath());
      m_IO->ReadImageInformation();
    };
    try
    {
      CallReader(path, open);
    }
    catch (const Error &)
    {
      if (!IsMinc1(path))
      {
        throw;
      }
      // The same failure is then reported with the cure that fits.
      CallLibrary("Cannot read " + Quote(path) + ": it is MINC 1, which only some builds of ITK read",
                  "convert it with `mincconvert -2`",
                  open);
    }
    const auto type = FromItk(Components, m_IO->GetComponentType());
    m_Header.dimension = m_IO->GetNumberOfDimensions();
    while (m_Header.dimension > detail::MaximumDimension && m_IO->GetDimensions(m_Header.dimension - 1) == 1)
    {
      --m_Header.dimension;
    }
    if (m_Header.dimension > detail::MaximumDimension)
    {
      throw Error(Concatenate("Cannot read ",
                              Quote(path),
                              ": it has ",
                              m_Header.dimension,
                              " dimensions; split it into parts of at most 4."));
    }
    m_Header.channels = m_IO->GetNumberOfComponents();
    if (!type || m_Header.dimension == 0 || m_Header.channels == 0)
    {
      throw DamagedFile(path, "its header gives no known pixel type or size");
    }
    m_Header.type = *type;
    m_Header.format = FormatOf(*m_IO);
    m_Header.kind = FromItk(Kinds, m_IO->GetPixelType()).value_or(PixelKind::SpatialVector);
    if (m_Header.channels == 1 || m_Header.kind == PixelKind::Scalar)
    {
      m_Header.kind = m_Header.channels == 1 ? PixelKind::Scalar : PixelKind::SpatialVector;
    }
    if (m_Header.channels > 1 && (m_Header.format == "PNG" || m_Header.format == "TIFF"))
    {
      m_Header.kind = PixelKind::Colour; // grey with alpha, too
    }
    m_Header.hasAlpha = m_Header.channels % 2 == 0 && (m_IO->GetPixelType() == Pixel::RGBA || m_Header.format == "PNG");
    m_Header.grid = GridOf(*m_IO, m_Header.dimension, path);
    m_Files = CheckStorage(path, m_Header, m_IO->GetFileType() == itk::IOFileEnum::ASCII);
    m_Header.isCalibrated = !Contains(" PNG JPEG BMP TIFF JPEG2000 ", " " + m_Header.format + " ");
    if (TurnsMinc(*m_IO, feedback))
    {
      SwapRasAndLps(m_Header.grid, m_Header.dimension);
    }
    if (m_Header.format == "NRRD")
    {
      ReadNrrdFields(path, m_Header, m_IO->GetMetaDataDictionary(), feedback);
    }
    m_Header.dictionary = std::make_shared<ItkMetadata>(m_IO->GetMetaDataDictionary());
  }

  bool
  CanStream() const override
  {
    return m_IO->CanStreamRead() && m_IO->GetFileType() != itk::IOFileEnum::ASCII && m_Header.format != "TIFF";
  }

private:
  void
  ReadInto(const detail::OutputBuffer & pixels) override
  {
    const std::string & path = m_Files.front();
    // ITK's readers stop short of a checksum, and keep libjpeg's warnings to themselves.
    if (m_IO->GetFileType() != itk::IOFileEnum::ASCII && ReadDeflatedPixels(m_Files, m_Header, pixels))
    {
      return;
    }
    if (m_Header.format == "JPEG")
    {
      CallDecoder(path, m_Feedback, [&] { PrintJpegWarnings(path); });
    }
    if (m_Header.format == "TIFF")
    {
      RequireIntactStrips(path);
    }
    m_IO->SetUseStreamedReading(CanStream());
    m_IO->SetIORegion(RegionOf(pixels.box, m_IO->GetNumberOfDimensions()));

    // Several readers report no error for a short file. So the last scalar is marked beforehand, and a mark that
    // survives shows that it was not read. The image may happen to end in that mark, so a second one is tried too.
    const auto bytes = static_cast<std::int64_t>(m_Header.BytesOf(pixels.box));
    const auto tail = std::min<std::int64_t>(bytes, detail::SizeOf(pixels.type));
    char *     end = static_cast<char *>(pixels.data) + bytes;
    for (const char mark : { '\x5b', '\x6d' })
    {
      std::fill(end - tail, end, mark);
      CallDecoder(path, m_Feedback, [&] { m_IO->Read(pixels.data); });
      if (std::count(end - tail, end, mark) < tail)
      {
        return;
      }
    }
    if (m_Header.format == "TIFF") // its length was checked on opening
    {
      throw Error("Cannot read " + Quote(path) +
                  ": ITK does not decode its type of pixel; save it with 8 or 16 bits, or as float32.");
    }
    throw DamagedFile(path, "its pixels cannot be read to their end");
  }

  DetachedHeader m_DetachedHeader;
  Feedback       m_Feedback;
  IOPointer      m_IO;
};


/** MetaImage may scale its values, and measure in another unit. */
std::unique_ptr<ImageReader>
WithMetaImageFields(std::unique_ptr<ImageReader> stored, const std::string & path, const Feedback & feedback)
{
  TextHeader        text = TextHeader::OfMetaImage(path);
  const ImageHeader header = stored->GetHeader();
  if (const std::string & unit = text.fields["distanceunits"]; MillimetresIn(unit).value_or(1) != 1)
  {
    feedback.warning(UnitWarning(path, unit));
  }
  Rearrangement scaling{ detail::InputBuffer::Dense(nullptr, header.type, header.grid.box, header.channels).stride };
  scaling.slope = ParseNumber(text.fields["elementtointensityfunctionslope"]).value_or(1);
  scaling.intercept = ParseNumber(text.fields["elementtointensityfunctionoffset"]).value_or(0);
  if (scaling.slope == 1 && scaling.intercept == 0)
  {
    return stored;
  }
  if (feedback.followsItk)
  {
    feedback.warning(IgnoredByItkWarning(path, "the ElementToIntensityFunction"));
    return stored;
  }
  return Rearranged(std::move(stored), header, scaling);
}
} // namespace

std::unique_ptr<ImageReader>
OpenAsItkDoes(const std::string & path, const Feedback & feedback)
{
  return std::make_unique<ItkReader>(path, feedback);
}

std::unique_ptr<ImageReader>
OpenWithItk(const std::string & path, const Feedback & feedback)
{
  CheckHeaderNumbers(path);
  if (IsTiff(path))
  {
    auto own = OpenTiff(path, feedback);
    return feedback.followsItk ? InPlaceOfOwn(OpenAsItkDoes(path, feedback), *own, feedback) : std::move(own);
  }
  auto                stored = OpenAsItkDoes(path, feedback);
  const ImageHeader & header = stored->GetHeader();
  if (header.format == "MetaImage")
  {
    return WithMetaImageFields(std::move(stored), path, feedback);
  }
  // ITK has the frames of a MINC series as the components of one volume.
  if (double step{}, start{}; header.format == "MINC" && header.dimension == 3 && header.channels > 1 &&
                              itk::ExposeMetaData(*header.dictionary, "tstep", step))
  {
    itk::ExposeMetaData(*header.dictionary, "tstart", start);
    return WithComponentsAsFrames(std::move(stored), start, step);
  }
  return stored;
}
} // namespace ginterp::io
