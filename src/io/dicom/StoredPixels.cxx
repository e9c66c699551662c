#include "ginterp/detail/image/ValueRange.h"
#include "io/Bytes.h"
#include "io/Damage.h"
#include "io/LibraryCall.h"
#include "io/compression/Inflater.h"
#include "io/dicom/Instance.h"
#include "io/itk/ItkTypes.h"

#include "gdcmPixmap.h"
#include "gdcmReader.h"

#include <algorithm>
#include <fstream>

namespace ginterp::io::dicom
{
namespace
{
/** ITK would rescale all frames alike. GDCM's image readers know only some storage classes, and its codecs neither
 * floats nor frames that end within a byte. */
class GreyReader final : public ImageReader
{
public:
  GreyReader(const Instance & instance, ImageHeader header, const Attribute & source, Feedback feedback)
    : m_Feedback(std::move(feedback))
    , m_Source(source)
    , m_Bits(instance.attributes.Integer(tag::BitsAllocated))
    , m_BitsStored(std::clamp<std::int64_t>(instance.attributes.Integer(tag::BitsStored, m_Bits), 1, m_Bits))
    , m_HighBit(std::clamp(instance.attributes.Integer(tag::HighBit), m_BitsStored - 1, m_Bits - 1))
  {
    m_Header = std::move(header);
    m_Files = { instance.path };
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
    bool                whole = false;
    CallDecoder(path, m_Feedback, [&] {
      gdcm::Reader reader;
      reader.SetFileName(path.c_str());
      const bool isPlain = reader.Read() && !reader.GetFile().GetHeader().GetDataSetTransferSyntax().IsEncapsulated();
      whole = isPlain && m_Bits != 12 ? CopyPlain(Attributes(reader.GetFile().GetDataSet()).Bytes(m_Source), pixels)
                                      : Decompress(reader.GetFile(), pixels);
    });
    if (!whole)
    {
      RefuseFile(path,
                 "its pixels are truncated or corrupt, or GDCM cannot decode their TransferSyntaxUID; export it again, "
                 "uncompressed");
    }
  }

  bool
  CopyPlain(std::string_view stored, const detail::OutputBuffer & pixels) const
  {
    const auto bytes = static_cast<std::size_t>(m_Header.BytesOf(pixels.box));
    auto *     target = static_cast<char *>(pixels.data);
    if (stored.size() < (m_Bits == 1 ? (bytes + 7) / 8 : bytes))
    {
      return false;
    }
    for (std::size_t i = 0; i < bytes; ++i)
    {
      target[i] = m_Bits == 1 ? static_cast<char>(stored[i / 8] >> i % 8 & 1) : stored[i];
    }
    KeepStoredBits(pixels, m_HighBit + 1 - m_BitsStored);
    return true;
  }

  bool
  Decompress(const gdcm::File & file, const detail::OutputBuffer & pixels) const
  {
    gdcm::Pixmap image;
    image.SetNumberOfDimensions(pixels.box.size[2] > 1 ? 3 : 2);
    for (unsigned int axis = 0; axis < image.GetNumberOfDimensions(); ++axis)
    {
      image.SetDimension(axis, pixels.box.size[axis]);
    }
    image.SetPixelFormat(gdcm::PixelFormat(
      1, m_Bits, m_BitsStored, m_BitsStored - 1, detail::RangeOfType(pixels.type).lowest < 0 ? 1 : 0));
    image.SetPhotometricInterpretation(gdcm::PhotometricInterpretation::MONOCHROME2);
    image.SetTransferSyntax(file.GetHeader().GetDataSetTransferSyntax());
    image.SetDataElement(file.GetDataSet().GetDataElement(tag::PixelData.GetTag()));
    // A codec may correct the format by what it finds.
    const auto fits = [&] { return static_cast<double>(image.GetBufferLength()) == m_Header.BytesOf(pixels.box); };
    if (image.GetDataElement().IsEmpty() || !fits() || !image.GetBuffer(static_cast<char *>(pixels.data)) || !fits())
    {
      return false;
    }
    KeepStoredBits(pixels, 0);
    return true;
  }

  /** The other bits may hold an overlay, or lack the sign. */
  void
  KeepStoredBits(const detail::OutputBuffer & pixels, std::int64_t lowest) const
  {
    detail::VisitScalarType(pixels.type, [&](auto zero) {
      using Scalar = decltype(zero);
      if constexpr (std::is_integral_v<Scalar> && sizeof(Scalar) <= 4)
      {
        const std::int64_t mask = (std::int64_t{ 1 } << m_BitsStored) - 1;
        const std::int64_t sign = std::is_signed_v<Scalar> ? mask / 2 + 1 : 0;
        auto *             first = static_cast<Scalar *>(pixels.data);
        std::transform(first, first + pixels.box.Count(), first, [=](std::int64_t value) {
          return ((value >> lowest & mask) ^ sign) - sign;
        });
      }
    });
  }

  Feedback     m_Feedback;
  Attribute    m_Source;
  std::int64_t m_Bits;
  std::int64_t m_BitsStored;
  std::int64_t m_HighBit;
};

/** GDCM pads a deflated data set that breaks off. It follows the group of meta elements, whose first gives its length.
 */
void
RequireInflatable(const std::string & path, double pixelBytes)
{
  constexpr std::int64_t groupLengthOffset = 140;
  std::ifstream          file(path, std::ios::binary);
  std::array<char, 4>    length{};
  file.seekg(groupLengthOffset).read(length.data(), length.size());
  file.seekg(Decode<std::uint32_t>(length.data(), false), std::ios::cur);
  Inflater data(file, Inflater::Wrapper::Bare);
  if (!data.IsIntact() || static_cast<double>(data.GetPosition()) < pixelBytes)
  {
    throw DamagedFile(path, "its deflated data breaks off");
  }
}

ScalarType
IntegerTypeOf(const Instance & instance)
{
  const std::int64_t bits = instance.attributes.Integer(tag::BitsAllocated);
  const bool         isSigned = instance.attributes.Integer(tag::PixelRepresentation) == 1 && bits > 1;
  if (bits != 1 && bits != 8 && bits != 12 && bits != 16 && bits != 32)
  {
    RefuseFile(instance.path, "its BitsAllocated is ", bits, ", which GDCM does not decode; export it with 16 or 32");
  }
  return bits <= 8 ? (isSigned ? ScalarType::Int8 : ScalarType::UInt8)
                   : (bits <= 16 ? (isSigned ? ScalarType::Int16 : ScalarType::UInt16)
                                 : (isSigned ? ScalarType::Int32 : ScalarType::UInt32));
}
} // namespace

std::unique_ptr<ImageReader>
OpenStoredPixels(const Instance & instance, const Feedback & feedback)
{
  const Attributes & attributes = instance.attributes;
  if (!instance.HasPixels())
  {
    if (instance.isImageClass)
    {
      throw DamagedFile(instance.path, "its DICOM header breaks off before Rows, or its pixels were removed");
    }
    RefuseFile(instance.path,
               "it is DICOM without an image, such as a report, a plan or contours; name an image or its folder");
  }
  if (!attributes.Number(tag::NumberOfFrames) && !attributes.Text(tag::NumberOfFrames).empty())
  {
    RefuseFile(instance.path,
               "its NumberOfFrames is ",
               Quote(attributes.Text(tag::NumberOfFrames)),
               ", which is no number; correct it");
  }
  ImageHeader header;
  header.grid.box.size = { attributes.Integer(tag::Columns),
                           attributes.Integer(tag::Rows),
                           std::max<std::int64_t>(attributes.Integer(tag::NumberOfFrames), 1),
                           1 };
  header.grid.Validate(("The image " + Quote(instance.path)).c_str());
  const std::int64_t bits = attributes.Integer(tag::BitsAllocated);
  const std::int64_t samples = attributes.Integer(tag::SamplesPerPixel, 1);
  const std::string  colours = attributes.Text(tag::PhotometricInterpretation);
  const double       bytes = static_cast<double>(header.grid.box.Count()) *
                       static_cast<double>(bits * (EndsWith(colours, "422") ? 2 : samples)) / 8;
  for (const Attribute & reals : { tag::FloatPixelData, tag::DoublePixelData })
  {
    if (const std::string_view stored = attributes.Bytes(reals); !stored.empty() && reals.binary)
    {
      header.type = *reals.binary;
      if (bits != 8 * SizeOf(header.type) || static_cast<double>(stored.size()) < header.BytesOf(header.grid.box))
      {
        throw DamagedFile(instance.path, "its FloatPixelData does not fit its frames and BitsAllocated");
      }
      return std::make_unique<GreyReader>(instance, header, reals, feedback);
    }
  }
  if (instance.isDeflated)
  {
    RequireInflatable(instance.path, bytes);
  }
  if (instance.pixelsOffset > 0)
  {
    RequireLength(instance.path, static_cast<double>(instance.pixelsOffset), bytes, false);
  }
  else if (static_cast<double>(header.grid.box.size[2]) > RequireReadable(instance.path))
  {
    throw DamagedFile(instance.path, "it is too short for its NumberOfFrames");
  }
  if ((instance.isRunLength && bits > 8 && samples > 1) || (instance.isBigEndian && bits > 16))
  {
    RefuseFile(instance.path,
               "ITK would scramble its ",
               bits,
               "-bit pixels in this TransferSyntaxUID; export it uncompressed and little-endian");
  }
  if (samples > 1 || (colours == "PALETTE COLOR" && attributes.Text(tag::SegmentationType).empty()))
  {
    return OpenAsItkDoes(instance.path, feedback);
  }
  header.type = IntegerTypeOf(instance);
  return std::make_unique<GreyReader>(instance, header, tag::PixelData, feedback);
}
} // namespace ginterp::io::dicom
