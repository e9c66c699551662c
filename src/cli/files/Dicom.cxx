// ITK's series reader spaces slices evenly wherever they lie, and leaves out the files that it cannot parse. Here
// GDCM sorts the files into series, ITK decodes each slice, and the grid has to pass through every one of them.

#include "cli/Text.h"
#include "cli/files/Formats.h"
#include "cli/files/LibraryCall.h"

#include "gdcmMediaStorage.h"
#include "gdcmReader.h"
#include "gdcmSequenceOfItems.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <map>

namespace ginterp::cli
{
using detail::Vector;
namespace fs = std::filesystem;

namespace
{
const gdcm::Tag SeriesDescription(0x0008, 0x103e);
const gdcm::Tag SeriesUid(0x0020, 0x000e);
const gdcm::Tag SeriesNumber(0x0020, 0x0011);
const gdcm::Tag ImagePosition(0x0020, 0x0032);
const gdcm::Tag PlanePosition(0x0020, 0x9113);
const gdcm::Tag SamplesPerPixel(0x0028, 0x0002);
const gdcm::Tag Rows(0x0028, 0x0010);
const gdcm::Tag BitsAllocated(0x0028, 0x0100);
const gdcm::Tag FrameOffsets(0x3004, 0x000c);
const gdcm::Tag PerFrameGroups(0x5200, 0x9230);
const gdcm::Tag PixelData(0x7fe0, 0x0010);

/** How far a slice may lie from the grid, in slices. Scanners round positions to as little as 0.01 mm. */
constexpr double PositionTolerance = 0.03;

std::string
TextOf(const gdcm::DataSet & data, const gdcm::Tag & tag)
{
  const gdcm::ByteValue * value = data.FindDataElement(tag) ? data.GetDataElement(tag).GetByteValue() : nullptr;
  return value != nullptr && value->GetLength() > 0 ? Trim(std::string(value->GetPointer(), value->GetLength())) : "";
}

std::vector<double>
NumbersOf(const gdcm::DataSet & data, const gdcm::Tag & tag)
{
  std::vector<double> numbers;
  for (const auto & part : Split(TextOf(data, tag), '\\'))
  {
    if (const auto number = ParseNumber(part))
    {
      numbers.push_back(*number);
    }
  }
  return numbers;
}

/** GDCM keeps binary values in little-endian order, whatever the file's. */
int
SmallIntegerOf(const gdcm::DataSet & data, const gdcm::Tag & tag)
{
  const gdcm::ByteValue * value = data.FindDataElement(tag) ? data.GetDataElement(tag).GetByteValue() : nullptr;
  return value != nullptr && value->GetLength() > 0 ? static_cast<unsigned char>(*value->GetPointer()) : 0;
}

/** Whether the file's class, such as a report's or a plan's, says that it is no image. */
bool
IsOtherThanImage(const gdcm::File & file)
{
  gdcm::MediaStorage storage;
  return !file.GetDataSet().FindDataElement(Rows) && storage.SetFromFile(file) && !gdcm::MediaStorage::IsImage(storage);
}

void
ForEachItem(const gdcm::DataSet & data, const gdcm::Tag & tag, const std::function<void(const gdcm::DataSet &)> & visit)
{
  if (data.FindDataElement(tag))
  {
    const gdcm::SmartPointer<gdcm::SequenceOfItems> items = data.GetDataElement(tag).GetValueAsSQ();
    for (std::size_t i = 1; items && i <= items->GetNumberOfItems(); ++i)
    {
      visit(items->GetItem(i).GetNestedDataSet());
    }
  }
}

/** Throws an Error unless position i is that of slice i of `grid`. */
void
RequireOnGrid(const std::string & path, const std::vector<Vector> & positions, const Grid & grid)
{
  const auto place = grid.IndexToPhysical();
  double     worst = 0;
  double     smallest = INFINITY;
  double     largest = 0;
  for (std::size_t i = 0; i < positions.size(); ++i)
  {
    const Vector miss = Difference(positions[i], place({ 0, 0, static_cast<double>(i), 0 }));
    worst = std::max(worst, std::sqrt(Dot(miss, miss)));
    if (i > 0)
    {
      const Vector gap = Difference(positions[i], positions[i - 1]);
      smallest = std::min(smallest, std::sqrt(Dot(gap, gap)));
      largest = std::max(largest, std::sqrt(Dot(gap, gap)));
    }
  }
  const std::string refusal = "Cannot use " + Quote(path) + ": ";
  if (smallest < 1e-4)
  {
    throw Error(refusal + "several slices share a position (copies, echoes or time points); separate them first.");
  }
  if (worst > PositionTolerance * grid.spacing[2])
  {
    throw Error(largest - smallest > PositionTolerance * largest
                  ? Concatenate(refusal,
                                "its slice spacing is uneven, from ",
                                smallest,
                                " to ",
                                largest,
                                " mm; add any missing slices, or keep an evenly spaced part.")
                  : Concatenate(refusal,
                                "its slices lie up to ",
                                worst,
                                " mm off an even stack, as from a gantry tilt or a drift; export it as NIfTI."));
  }
}

struct Series
{
  std::string              number;
  std::string              description;
  std::vector<std::string> files;
};

bool
LooksLikeDicom(const fs::path & path)
{
  std::array<char, 4> magic{};
  std::ifstream(path, std::ios::binary).seekg(128).read(magic.data(), magic.size());
  return std::string(magic.data(), magic.size()) == "DICM" || ExtensionOf(path.string()) == ".dcm";
}

/** Files from before DICOM's preamble start with a tag of group 2 or 8. */
bool
MayBeBareDicom(const fs::path & path)
{
  std::ifstream stream(path, std::ios::binary);
  const int     group = stream.get();
  return (group == 2 || group == 8) && stream.get() == 0;
}

/** The series of images in and below `folder`, by their UIDs. */
std::map<std::string, Series>
FindSeries(const std::string & folder)
{
  std::map<std::string, Series> found;
  std::error_code               error;
  for (fs::recursive_directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error))
  {
    const std::string path = entry->path().string();
    if (entry->path().filename().string().front() == '.') // such as the "._" files of macOS
    {
      entry.disable_recursion_pending();
      continue;
    }
    if (std::error_code ignored; !entry->is_regular_file(ignored) || !(LooksLikeDicom(path) || MayBeBareDicom(path)))
    {
      continue;
    }
    CallReader(path, [&] {
      gdcm::Reader reader;
      reader.SetFileName(path.c_str());
      const bool            parsed = reader.ReadUpToTag(PixelData, { PixelData });
      const gdcm::DataSet & data = reader.GetFile().GetDataSet();
      const bool            damaged =
        LooksLikeDicom(path) && !(parsed && (data.FindDataElement(Rows) || IsOtherThanImage(reader.GetFile())));
      // A damaged file that names its series spoils only that one.
      if (parsed && (data.FindDataElement(Rows) || (damaged && data.FindDataElement(SeriesNumber))))
      {
        Series & series = found[TextOf(data, SeriesUid)];
        series.number = TextOf(data, SeriesNumber);
        series.description = TextOf(data, SeriesDescription);
        series.files.push_back(path);
      }
      else if (damaged)
      {
        throw DamagedFile(path, "its DICOM header breaks off");
      }
    });
  }
  if (error)
  {
    throw Error("Cannot read the folder " + Quote(folder) + ": " + error.message() + "; check its permissions.");
  }
  return found;
}

std::vector<std::string>
ChooseSeries(const std::string & folder, const std::string & wanted)
{
  const auto found = FindSeries(folder);
  if (found.empty())
  {
    throw Error("Cannot read " + Quote(folder) + ": it is a folder without DICOM images; name an image file.");
  }
  std::vector<const Series *> matches;
  std::vector<std::string>    choices;
  for (const auto & [uid, series] : found)
  {
    if (wanted.empty() || wanted == uid || wanted == series.number || ToLower(wanted) == ToLower(series.description))
    {
      matches.push_back(&series);
    }
    choices.push_back(Concatenate(
      uid, " (number ", series.number, ", ", Quote(series.description), ", ", series.files.size(), " files)"));
  }
  if (matches.size() != 1)
  {
    throw Error(Concatenate("The folder ", Quote(folder), " holds ", matches.size(), " DICOM series") +
                (wanted.empty() ? "" : " called " + Quote(wanted)) +
                "; choose the input's with --series and its UID, number or description: " + Join(choices, "; ") + ".");
  }
  return matches.front()->files;
}

class DicomSeriesReader final : public ImageReader
{
public:
  DicomSeriesReader(const std::string & folder, const std::vector<std::string> & files, const Feedback & feedback)
  {
    for (const auto & file : files)
    {
      m_Slices.push_back(OpenWithItk(file, feedback));
      Admit(folder, *m_Slices.back());
    }
    const Vector normal = Column(m_Header.grid.direction, 2);
    std::sort(m_Slices.begin(), m_Slices.end(), [&](const auto & a, const auto & b) {
      return Dot(a->GetHeader().grid.origin, normal) < Dot(b->GetHeader().grid.origin, normal);
    });
    std::vector<Vector> positions;
    for (const auto & slice : m_Slices)
    {
      positions.push_back(slice->GetHeader().grid.origin);
      m_Files.push_back(slice->GetFiles().front());
    }

    Grid &       grid = m_Header.grid;
    const Vector span = Difference(positions.back(), positions.front());
    const auto   gaps = static_cast<double>(positions.size() - 1);
    grid.box.size[2] = static_cast<std::int64_t>(positions.size());
    grid.origin = positions.front();
    grid.spacing[2] = Dot(span, normal) / gaps;
    // The rounding of positions is no tilt.
    const Vector drift = Difference(positions.back(), grid.IndexToPhysical()({ 0, 0, gaps, 0 }));
    const bool   tilted = std::sqrt(Dot(drift, drift)) > PositionTolerance * std::min(grid.spacing[0], grid.spacing[2]);
    if (tilted)
    {
      SetStep(grid, 2, span);
      grid.spacing[2] /= gaps;
    }
    RequireOnGrid(folder, positions, grid);
    if (tilted && ShearOf(grid.direction) > 0)
    {
      feedback.warning(Quote(folder) + " has a gantry tilt of " + FormatFixed(ShearOf(grid.direction), 2) +
                       " degrees. The true positions are used, which form a sheared grid; "
                       "a --reference without shear gives a file that all programs read alike.");
    }
  }

  bool
  CanStream() const override
  {
    return true;
  }

private:
  void
  Admit(const std::string & folder, const ImageReader & slice)
  {
    const ImageHeader & header = slice.GetHeader();
    header.grid.Validate(("The image " + Quote(slice.GetFiles().front())).c_str());
    if (m_Slices.size() == 1)
    {
      m_Header = header;
    }
    Grid moved = header.grid;
    moved.origin = m_Header.grid.origin;
    if (header.grid.box.size[2] != 1 || header.components != m_Header.components || !SameGrid(moved, m_Header.grid))
    {
      throw Error("Cannot use " + Quote(folder) + ": " + Quote(slice.GetFiles().front()) +
                  " is no slice of the same size, spacing and orientation as the rest of its series; move it away.");
    }
    // Each slice has its own rescaling, from which ITK derives its type.
    if (header.type != m_Header.type)
    {
      m_Header.type = ScalarType::Float64;
    }
  }

  void
  ReadInto(const detail::OutputBuffer & pixels) override
  {
    Box part = pixels.box;
    part.size[2] = 1;
    for (; part.start[2] < pixels.box.start[2] + pixels.box.size[2]; ++part.start[2])
    {
      ImageReader & reader = *m_Slices[part.start[2]];
      const Pixels  slice = reader.Read(reader.GetHeader().grid.box);
      auto          placed = slice.GetBuffer().ReadOnly();
      placed.box.start[2] = part.start[2];
      CopyPixels(placed, pixels.Crop(part));
    }
  }

  std::vector<std::unique_ptr<ImageReader>> m_Slices;
};
} // namespace

void
RequireDicomImage(const std::string & path)
{
  CallReader(path, [&] {
    gdcm::Reader reader;
    reader.SetFileName(path.c_str());
    if (reader.ReadUpToTag(PixelData, { PixelData }) && IsOtherThanImage(reader.GetFile()))
    {
      throw Error("Cannot read " + Quote(path) +
                  ": it is DICOM without an image, such as a report, a plan or contours; name an image or its folder.");
    }
  });
}

void
CheckDicomFile(const std::string & path, const Grid & grid)
{
  std::vector<Vector> positions;
  CallReader(path, [&] {
    // GDCM stops just behind the length of the element that it is told to skip.
    std::ifstream stream(path, std::ios::binary);
    gdcm::Reader  reader;
    reader.SetStream(stream);
    if (!reader.ReadUpToTag(PixelData, { PixelData }))
    {
      throw DamagedFile(path, "its DICOM header breaks off");
    }
    const auto & syntax = reader.GetFile().GetHeader().GetDataSetTransferSyntax();
    if (const std::streamoff start = stream.tellg(); start > 4 && !syntax.IsEncoded() && !syntax.IsEncapsulated())
    {
      std::array<unsigned char, 4> bytes{};
      stream.seekg(start - 4).read(reinterpret_cast<char *>(bytes.data()), bytes.size());
      if (syntax.GetSwapCode() == gdcm::SwapCode::BigEndian)
      {
        std::reverse(bytes.begin(), bytes.end());
      }
      const double length = bytes[0] + 256.0 * (bytes[1] + 256.0 * (bytes[2] + 256.0 * bytes[3]));
      RequireLength(path, static_cast<double>(start), length < 0xffffffff ? length : 0, false);
    }

    const gdcm::DataSet & data = reader.GetFile().GetDataSet();
    const int             bits = SmallIntegerOf(data, BitsAllocated);
    if ((syntax == gdcm::TransferSyntax::RLELossless && bits > 8 && SmallIntegerOf(data, SamplesPerPixel) > 1) ||
        (syntax.GetSwapCode() == gdcm::SwapCode::BigEndian && bits > 16))
    {
      throw Error(Concatenate("Cannot read ",
                              Quote(path),
                              ": ITK would scramble its ",
                              bits,
                              "-bit pixels in this transfer syntax; export it uncompressed and little-endian."));
    }
    ForEachItem(data, PerFrameGroups, [&](const gdcm::DataSet & frame) {
      ForEachItem(frame, PlanePosition, [&](const gdcm::DataSet & plane) {
        if (const auto p = NumbersOf(plane, ImagePosition); p.size() == 3)
        {
          positions.push_back({ p[0], p[1], p[2], 0 });
        }
      });
    });
    const auto offsets = positions.empty() ? NumbersOf(data, FrameOffsets) : std::vector<double>();
    for (const double offset : offsets)
    {
      const double sense = offsets.back() < offsets.front() ? -1 : 1;
      positions.push_back(grid.IndexToPhysical()({ 0, 0, sense * (offset - offsets.front()) / grid.spacing[2], 0 }));
    }
  });
  if (grid.box.size[2] > 1)
  {
    RequireOnGrid(path, positions, grid);
  }
}

std::unique_ptr<ImageReader>
OpenDicomFolder(const std::string & folder, const std::string & series, const Feedback & feedback)
{
  auto files = ChooseSeries(folder, series);
  if (files.size() == 1)
  {
    return OpenWithItk(files.front(), feedback);
  }
  std::sort(files.begin(), files.end());
  return std::make_unique<DicomSeriesReader>(folder, files, feedback);
}
} // namespace ginterp::cli
