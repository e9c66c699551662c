#include "io/dicom/DicomFile.h"

#include "base/Text.h"
#include "io/Damage.h"
#include "io/LibraryCall.h"
#include "io/dicom/DicomTags.h"

#include "gdcmReader.h"

#include <algorithm>
#include <cmath>
#include <fstream>

namespace ginterp::io
{
using detail::Vector;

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
} // namespace ginterp::io
