// ITK's series reader spaces slices evenly wherever they lie, and leaves out the files that it cannot parse. Here
// GDCM sorts the files into series, ITK decodes each slice, and the grid has to pass through every one of them.

#include "base/Text.h"
#include "io/LibraryCall.h"
#include "io/dicom/DicomFile.h"
#include "io/dicom/DicomTags.h"
#include "io/image/Formats.h"

#include "gdcmReader.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <map>

namespace ginterp::io
{
using detail::Vector;
namespace fs = std::filesystem;

namespace
{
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
    if (header.grid.box.size[2] != 1 || header.channels != m_Header.channels || !SameGrid(moved, m_Header.grid))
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
} // namespace ginterp::io
