// FreeSurfer's MGH, which is big-endian, and MGZ, which is the same in gzip.

#include "io/Bytes.h"
#include "io/image/Formats.h"
#include "io/raw/RawFile.h"

#include <cmath>
#include <limits>

namespace ginterp::io
{
namespace
{
// Offsets in the header.
constexpr int MghSizes = 4;
constexpr int MghType = 20;
constexpr int MghIsPlaced = 28;
constexpr int MghSpacing = 30;
constexpr int MghDirections = 42;
constexpr int MghCentre = 78;
constexpr int MghPixels = 284;

/** The repetition time in milliseconds, the flip angle, the echo and inversion times, and the field of view. */
constexpr int MghFooterBytes = 20;

constexpr std::pair<std::int32_t, ScalarType> MghTypes[]{ { 0, ScalarType::UInt8 },
                                                          { 1, ScalarType::Int32 },
                                                          { 3, ScalarType::Float32 },
                                                          { 4, ScalarType::Int16 },
                                                          { 10, ScalarType::UInt16 } };

bool
IsMgh(const std::string & path)
{
  const std::string extension = ExtensionOf(path);
  return extension == ".mgh" || extension == ".mgz" || extension == ".mgh.gz";
}

RawEncoding
MghEncoding(ScalarType type)
{
  RawEncoding encoding;
  encoding.type = type;
  encoding.swapped = !IsBigEndianHost();
  return encoding;
}
} // namespace

std::unique_ptr<ImageReader>
OpenMgh(const std::string & path, const Feedback & feedback)
{
  if (!IsMgh(path))
  {
    return nullptr;
  }
  const bool                  compressed = IsGzip(path);
  ByteReader                  file(path, compressed);
  std::array<char, MghPixels> bytes{};
  // FreeSurfer 7 keeps an intent in the version's second byte, in which 1 is a label map.
  if (!file.Read(0, bytes.data(), MghPixels) || bytes[3] != 1 || bytes[0] != 0)
  {
    throw DamagedFile(path, "it has no MGH header of version 1");
  }
  ImageHeader header;
  header.format = "MGH";
  header.declaresLabels = bytes[2] == 1 && bytes[1] == 0;
  Grid & grid = header.grid;
  for (unsigned int axis = 0; axis < 4; ++axis)
  {
    grid.box.size[axis] = Decode<std::int32_t>(&bytes[MghSizes + 4 * axis], true);
  }
  grid.Validate(("The image " + Quote(path)).c_str());
  header.dimension = grid.box.size[3] > 1 ? 4 : 3;

  const auto   code = Decode<std::int32_t>(&bytes[MghType], true);
  const auto * type =
    std::find_if(std::begin(MghTypes), std::end(MghTypes), [=](auto entry) { return entry.first == code; });
  if (type == std::end(MghTypes))
  {
    RefuseFile(path, "its MGH type is ", code, ", which is not supported; convert it with mri_convert -odt float");
  }
  header.type = type->second;

  std::array<double, 15> numbers{ 1, 1, 1, -1, 0, 0, 0, 0, -1, 0, 1, 0, 0, 0, 0 };
  if (Decode<std::int16_t>(&bytes[MghIsPlaced], true) <= 0)
  {
    feedback.warning(Quote(path) +
                     " has its goodRASFlag unset, so it gets FreeSurfer's default: coronal, with 1 mm voxels.");
  }
  else
  {
    for (std::size_t n = 0; n < numbers.size(); ++n)
    {
      numbers[n] = Decode<float>(&bytes[MghSpacing + 4 * n], true);
    }
  }
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    RequireSpacing(path, axis, numbers[axis]);
  }
  SetPlace(grid, FreeSurferPlace(grid.box.size, numbers));

  const double pixelBytes = header.BytesOf(grid.box);
  RequireLength(path, compressed ? 0 : MghPixels, pixelBytes, compressed);
  if (std::string footer(MghFooterBytes, '\0');
      file.Read(MghPixels + std::llround(pixelBytes), footer.data(), MghFooterBytes))
  {
    const double step = Decode<float>(footer.data(), true) / 1e3;
    grid.spacing[3] = header.dimension == 4 && std::isfinite(step) && step > 0 ? step : 1;
    header.mghFooter = footer;
  }
  const RawEncoding encoding = MghEncoding(header.type);
  return OpenRaw(std::move(header), { path }, encoding, MghPixels, compressed);
}

std::unique_ptr<ImageWriter>
CreateMgh(const StagedFile & file, const ImageHeader & header, std::optional<int> level, const Feedback &)
{
  if (!IsMgh(file.GetPath()))
  {
    return nullptr;
  }
  const ScalarType stored = header.type == ScalarType::Int8 ? ScalarType::Int16 : header.type;
  const auto *     type =
    std::find_if(std::begin(MghTypes), std::end(MghTypes), [=](auto entry) { return entry.second == stored; });
  const Grid & grid = header.grid;
  if (type == std::end(MghTypes) || header.channels > 1 ||
      *std::max_element(grid.box.size.begin(), grid.box.size.end()) > std::numeric_limits<std::int32_t>::max())
  {
    Refuse("Cannot write ",
           Quote(file.GetDestination()),
           ": MGH cannot hold ",
           header.Describe(),
           "; it takes scalars, with --type uint8, int16, uint16, int32 or float32.");
  }
  std::string bytes(MghPixels, '\0');
  bytes[3] = 1;
  Encode(type->first, &bytes[MghType], true);
  Encode<std::int16_t>(1, &bytes[MghIsPlaced], true);
  const detail::Affine place = grid.IndexToPhysical().Then(RasToLps);
  for (unsigned int axis = 0; axis < 4; ++axis)
  {
    Encode(static_cast<std::int32_t>(grid.box.size[axis]), &bytes[MghSizes + 4 * axis], true);
  }
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    Encode(static_cast<float>(grid.spacing[axis]), &bytes[MghSpacing + 4 * axis], true);
    Encode(static_cast<float>(place(MiddleIndexOf(grid.box.size))[axis]), &bytes[MghCentre + 4 * axis], true);
    for (unsigned int row = 0; row < 3; ++row)
    {
      Encode(static_cast<float>(place.matrix[row][axis] / grid.spacing[axis]),
             &bytes[MghDirections + 12 * axis + 4 * row],
             true);
    }
  }
  std::string footer = header.mghFooter;
  footer.resize(MghFooterBytes);
  if (header.dimension == 4)
  {
    Encode(static_cast<float>(1e3 * grid.spacing[3]), footer.data(), true);
  }
  return std::make_unique<RawWriter>(file, file.GetPath(), level, MghEncoding(stored), grid.box, bytes, footer);
}
} // namespace ginterp::io
