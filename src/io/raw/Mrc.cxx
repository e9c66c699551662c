// MRC and CCP4 maps (Cheng et al. 2015). ITK's reader ignores their start, their order of axes and their cell's angles.

#include "engine/image/Rows.h"
#include "io/Bytes.h"
#include "io/image/Formats.h"
#include "io/raw/RawFile.h"

#include <cmath>
#include <limits>
#include <utility>

namespace ginterp::io
{
namespace
{
/** The header is 256 words of four bytes. */
enum MrcWord : std::uint8_t
{
  Counts = 0,
  Mode = 3,
  Starts = 4,
  Intervals = 7, // of the cell, along x, y and z
  CellLengths = 10,
  CellAngles = 13,
  AxisOrder = 16,  // for each of the file's axes, 1, 2 or 3
  Statistics = 19, // the least, the greatest and the mean
  SpaceGroup = 22,
  ExtraBytes = 23,
  SkewFlag = 24,
  Version = 27,
  ImodStamp = 38,
  ImodFlags = 39,
  Origin = 49,
  MapMark = 52,
  MachineStamp = 53,
  Deviation = 54
};
constexpr int MrcHeaderBytes = 1024;
constexpr int VolumeStack = 401;

struct MrcMode
{
  std::int32_t mode;
  ScalarType   type;
  PixelKind    kind{ PixelKind::Scalar };
  std::int64_t channels{ 1 };
};

constexpr std::int32_t HalfMode = 12;
constexpr MrcMode      MrcModes[]{ { 0, ScalarType::Int8 },
                                   { 1, ScalarType::Int16 },
                                   { 2, ScalarType::Float32 },
                                   { 3, ScalarType::Int16, PixelKind::ComplexNumber, 2 },
                                   { 4, ScalarType::Float32, PixelKind::ComplexNumber, 2 },
                                   { 6, ScalarType::UInt16 },
                                   { HalfMode, ScalarType::UInt16 },
                                   { 16, ScalarType::UInt8, PixelKind::Colour, 3 } };

struct MrcFields
{
  std::string bytes = std::string(MrcHeaderBytes, '\0');
  bool        bigEndian{ IsBigEndianHost() };

  std::int32_t
  Integer(std::size_t word) const
  {
    return Decode<std::int32_t>(&bytes[4 * word], bigEndian);
  }

  double
  Real(std::size_t word) const
  {
    return Decode<float>(&bytes[4 * word], bigEndian);
  }

  void
  SetInteger(std::size_t word, std::int64_t value)
  {
    Encode(static_cast<std::int32_t>(value), &bytes[4 * word], bigEndian);
  }

  void
  SetReal(std::size_t word, double value)
  {
    Encode(static_cast<float>(value), &bytes[4 * word], bigEndian);
  }
};

bool
HasMrcExtension(const std::string & path)
{
  std::string extension = ExtensionOf(path);
  if (EndsWith(extension, ".gz"))
  {
    extension.erase(extension.rfind('.'));
  }
  return !extension.empty() && Contains(" .mrc .mrcs .rec .map .ccp4 .st ", " " + extension + " ");
}

/** The bits of imodFlags that change what the header means, from IMOD's description of the format. */
enum ImodFlag : std::uint8_t
{
  SignedBytes = 1,
  StandardOrigin = 4,
  TwoPixelsInAByte = 16
};

bool
IsImods(const MrcFields & fields)
{
  constexpr std::int32_t stamp = 1146047817;
  return fields.Integer(ImodStamp) == stamp;
}

bool
HasImodFlag(const MrcFields & fields, ImodFlag flag)
{
  return IsImods(fields) && (fields.Integer(ImodFlags) & flag) != 0;
}

bool
FollowsStandardOf2014(const MrcFields & fields)
{
  return fields.Integer(Version) / 10 == 2014;
}

/** Bytes are signed in the standard of 2014. IMOD has a flag for it, and older programs show it only by their range. */
bool
HasSignedBytes(const MrcFields & fields)
{
  if (IsImods(fields))
  {
    return HasImodFlag(fields, SignedBytes);
  }
  return FollowsStandardOf2014(fields) || fields.Real(Statistics) < 0;
}

/** Where ORIGIN puts the first sample. Older versions of IMOD stored the opposite: where zero lies within the image. */
detail::Vector
OriginOf(const MrcFields & fields, const std::string & path, const Feedback & feedback)
{
  const detail::Vector stored{ fields.Real(Origin), fields.Real(Origin + 1), fields.Real(Origin + 2), 0 };
  if (!IsImods(fields) || HasImodFlag(fields, StandardOrigin) || FollowsStandardOf2014(fields) ||
      stored == detail::Vector{})
  {
    return stored;
  }
  feedback.warning(Quote(path) + " is from an old IMOD, so its first sample lies at minus its ORIGIN, as in IMOD. "
                                 "Programs that ignore imodFlags place it otherwise.");
  return Difference(detail::Vector{}, stored);
}

/** The steps along the cell's three edges. The first lies along x, and the second in the plane of x and y. */
std::array<detail::Vector, 3>
CellStepsOf(const MrcFields & fields, const std::string & path)
{
  std::array<double, 3> lengths{};
  std::array<double, 3> cosines{};
  for (unsigned int edge = 0; edge < 3; ++edge)
  {
    const double length = fields.Real(CellLengths + edge);
    const double angle = fields.Real(CellAngles + edge);
    lengths[edge] = length == 0 ? 1 : length / fields.Integer(Intervals + edge);
    cosines[edge] = angle == 0 || angle == 90 ? 0 : std::cos(angle * std::asin(1.0) / 90);
    RequireSpacing(path, edge, lengths[edge]);
  }
  const auto [alpha, beta, gamma] = cosines;
  const double sine = std::sqrt(1 - gamma * gamma);
  const double y = (alpha - beta * gamma) / sine;
  const double z = std::sqrt(1 - beta * beta - y * y);
  if (!(z > 0))
  {
    RefuseFile(path, "its cell's angles (CELLB) enclose no volume; correct them in the header");
  }
  const auto [a, b, c] = lengths;
  return { { { a, 0, 0, 0 }, { b * gamma, b * sine, 0, 0 }, { c * beta, c * y, c * z, 0 } } };
}

void
ReadMrcPlace(const MrcFields & fields, const std::string & path, const Feedback & feedback, Grid & grid)
{
  std::array<std::int32_t, 3>           order{ fields.Integer(AxisOrder),
                                     fields.Integer(AxisOrder + 1),
                                     fields.Integer(AxisOrder + 2) };
  constexpr std::array<std::int32_t, 3> usual{ 1, 2, 3 };
  order = order == decltype(order){} ? usual : order;
  if (!std::is_permutation(order.begin(), order.end(), usual.begin()))
  {
    RefuseFile(path, "its MAPC, MAPR and MAPS are no order of 1, 2 and 3; correct them in the header");
  }
  if (fields.Integer(SkewFlag) == 1)
  {
    RefuseFile(path, "it has a skew transformation (LSKFLG); remove that with CCP4's mapmask");
  }
  const auto     steps = CellStepsOf(fields, path);
  detail::Vector start{};
  const auto     origin = OriginOf(fields, path, feedback);
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    SetStep(grid, axis, steps[order[axis] - 1]);
    start[axis] = fields.Integer(Starts + axis);
  }
  const detail::Vector byStart = grid.IndexToPhysical()(start);
  const detail::Vector gap = Difference(byStart, origin);
  grid.origin = origin == detail::Vector{} ? byStart : origin;
  constexpr double squaredTolerance = 1e-4; // a hundredth of a pixel
  if (start != detail::Vector{} && origin != detail::Vector{} &&
      Dot(gap, gap) > squaredTolerance * grid.spacing[0] * grid.spacing[0])
  {
    feedback.warning("The ORIGIN and the NXSTART, NYSTART and NZSTART of " + Quote(path) +
                     " disagree. ORIGIN places it, as in ChimeraX.");
  }
}

/** The header's statistics are known only at the end. */
class MrcWriter final : public RawWriter
{
public:
  MrcWriter(const StagedFile & file, const RawEncoding & encoding, const Box & box, MrcFields fields)
    : RawWriter(file, file.GetPath(), std::nullopt, encoding, box, fields.bytes)
    , m_Fields(std::move(fields))
  {}

  void
  Write(const Pixels & pixels) override
  {
    RawWriter::Write(pixels);
    detail::ForEachScalar(pixels.GetBuffer().ReadOnly(), [this](auto scalar, const detail::Index &) {
      if (const auto value = static_cast<double>(scalar); std::isfinite(value))
      {
        m_Least = std::min(m_Least, value);
        m_Greatest = std::max(m_Greatest, value);
        m_Sum += value;
        m_Squares += value * value;
        ++m_Count;
      }
    });
  }

  void
  Finish() override
  {
    if (m_Count > 0)
    {
      const double mean = m_Sum / m_Count;
      m_Fields.SetReal(Statistics, m_Least);
      m_Fields.SetReal(Statistics + 1, m_Greatest);
      m_Fields.SetReal(Statistics + 2, mean);
      m_Fields.SetReal(Deviation, std::sqrt(std::max(m_Squares / m_Count - mean * mean, 0.0)));
      WriteBytes(0, m_Fields.bytes.data(), MrcHeaderBytes);
    }
    RawWriter::Finish();
  }

private:
  MrcFields m_Fields;
  double    m_Least{ HUGE_VAL };
  double    m_Greatest{ -HUGE_VAL };
  double    m_Sum{};
  double    m_Squares{};
  double    m_Count{};
};

/** Returns false if the cell's edges cannot follow the grid's axes. */
bool
WriteMrcPlace(const Grid & grid, MrcFields & fields)
{
  const Grid                    upright = detail::WithUprightAxes(grid);
  std::array<detail::Vector, 3> edges{};
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const detail::Vector along = Column(upright.direction, axis);
    const auto           edge = static_cast<unsigned int>(std::abs(along[1]) + 2 * std::abs(along[2]));
    edges[edge] = Column(grid.direction, axis);
    fields.SetInteger(AxisOrder + axis, edge + 1);
    fields.SetInteger(Intervals + edge, grid.box.size[axis]);
    fields.SetReal(CellLengths + edge, grid.spacing[axis] * static_cast<double>(grid.box.size[axis]));
    fields.SetReal(Origin + axis, grid.origin[axis]);
  }
  for (unsigned int edge = 0; edge < 3; ++edge)
  {
    fields.SetReal(CellAngles + edge,
                   std::acos(Dot(edges[(edge + 1) % 3], edges[(edge + 2) % 3])) * 90 / std::asin(1.0));
  }
  return std::abs(edges[0][1]) + std::abs(edges[0][2]) + std::abs(edges[1][2]) < 1e-6 &&
         std::min({ edges[0][0], edges[1][1], edges[2][2] }) > 0;
}
} // namespace

std::unique_ptr<ImageReader>
OpenMrc(const std::string & path, const Feedback & feedback)
{
  const bool compressed = IsGzip(path);
  MrcFields  fields;
  const bool whole = ByteReader(path, compressed).Read(0, fields.bytes.data(), MrcHeaderBytes);
  if (!HasMrcExtension(path) && !(whole && fields.bytes.compare(std::size_t{ 4 } * MapMark, 4, "MAP ") == 0))
  {
    return nullptr;
  }
  // The machine stamp is often wrong, but a small number read in the wrong order is huge.
  const auto isSmall = [&](std::size_t word) { return static_cast<std::uint32_t>(fields.Integer(word)) < 1U << 16; };
  const bool isPlausible = isSmall(Mode) && isSmall(AxisOrder) && (isSmall(Counts) || isSmall(Counts + 2));
  if (!isPlausible)
  {
    fields.bigEndian = !fields.bigEndian;
  }
  const std::int32_t code = fields.Integer(Mode);
  if (!whole || !isSmall(Mode) || fields.Integer(ExtraBytes) < 0)
  {
    throw DamagedFile(path, "it has no MRC header");
  }
  const auto * mode =
    std::find_if(std::begin(MrcModes), std::end(MrcModes), [=](const auto & m) { return m.mode == code; });
  if (mode == std::end(MrcModes))
  {
    RefuseFile(path, "its MRC MODE is ", code, ", which is not supported; convert it to mode 2");
  }
  if (code == 0 && HasImodFlag(fields, TwoPixelsInAByte))
  {
    RefuseFile(path, "its imodFlags say that each byte holds two pixels of 4 bits; unpack it with IMOD's newstack");
  }
  RawEncoding encoding;
  encoding.type = code == 0 && !HasSignedBytes(fields) ? ScalarType::UInt8 : mode->type;
  encoding.interleaved = mode->channels;
  encoding.isHalf = code == HalfMode;
  encoding.swapped = fields.bigEndian != IsBigEndianHost();

  ImageHeader header;
  header.format = "MRC";
  header.type = encoding.isHalf ? ScalarType::Float32 : encoding.type;
  header.kind = mode->kind;
  header.channels = mode->channels;
  detail::Index & size = header.grid.box.size;
  size = { fields.Integer(Counts), fields.Integer(Counts + 1), fields.Integer(Counts + 2), 1 };
  header.grid.Validate(("The image " + Quote(path)).c_str());
  ReadMrcPlace(fields, path, feedback, header.grid);

  // In a stack of pictures or of volumes, MZ counts the sections of one.
  const std::int32_t group = fields.Integer(SpaceGroup);
  const std::int32_t sections = fields.Integer(Intervals + 2);
  if (((group == 0 && sections == 1) || group >= VolumeStack) && sections > 0 && size[2] % sections == 0)
  {
    size[3] = size[2] / sections;
    size[2] = sections;
  }
  header.dimension = size[3] > 1 ? 4 : 3;
  return OpenRaw(
    std::move(header), { path }, encoding, std::int64_t{ MrcHeaderBytes } + fields.Integer(ExtraBytes), compressed);
}

std::unique_ptr<ImageWriter>
CreateMrc(const StagedFile & file, const ImageHeader & header, std::optional<int> level, const Feedback & feedback)
{
  if (!HasMrcExtension(file.GetPath()) || level)
  {
    return nullptr;
  }
  RawEncoding encoding;
  encoding.interleaved = header.channels;
  encoding.type =
    header.type == ScalarType::UInt8 && header.channels == 1 ? ScalarType::UInt16 : header.type; // its bytes are signed
  const auto * mode = std::find_if(std::begin(MrcModes), std::end(MrcModes), [&](const auto & m) {
    return m.type == encoding.type && m.channels == header.channels && (m.channels != 2 || m.kind == header.kind);
  });
  const auto & [x, y, z, frames] = header.grid.box.size;
  if (mode == std::end(MrcModes) || std::max({ x, y, z * frames }) > std::numeric_limits<std::int32_t>::max())
  {
    Refuse("Cannot write ",
           Quote(file.GetDestination()),
           ": MRC cannot hold ",
           header.Describe(),
           "; it takes --type int8, uint8, int16, uint16 or float32.");
  }
  MrcFields fields;
  fields.SetInteger(Counts, x);
  fields.SetInteger(Counts + 1, y);
  fields.SetInteger(Counts + 2, z * frames);
  fields.SetInteger(Mode, mode->mode);
  fields.SetInteger(SpaceGroup, z == 1 ? 0 : (frames > 1 ? VolumeStack : 1));
  fields.SetInteger(Version, 20140);
  fields.bytes.replace(std::size_t{ 4 } * MapMark, 6, fields.bigEndian ? "MAP \x11\x11" : "MAP DD");

  Grid       grid = header.grid;
  const bool placed = WriteMrcPlace(grid, fields);
  if (!placed)
  {
    grid.direction = detail::IdentityMatrix;
    WriteMrcPlace(grid, fields);
  }
  if (!placed || grid.spacing[3] != 1)
  {
    feedback.warning(LostPlaceWarning("MRC", file));
  }
  return std::make_unique<MrcWriter>(file, encoding, grid.box, fields);
}
} // namespace ginterp::io
