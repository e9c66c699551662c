// GDCM parses and decodes. What the frames mean, and where they lie, comes from their attributes here.

#include "base/Path.h"
#include "engine/image/Convert.h"
#include "engine/image/Rows.h"
#include "io/Damage.h"
#include "io/dicom/Frame.h"
#include "io/image/Formats.h"

#include <algorithm>
#include <cstring>
#include <set>

namespace ginterp::io::dicom
{
namespace
{
class DicomReader final : public ImageReader
{
public:
  DicomReader(const std::string & path, const std::vector<Instance> & instances, const Feedback & feedback)
  {
    // Each slice would repeat the warnings of the first.
    const Feedback silent;
    for (const Instance & instance : instances)
    {
      m_Files.push_back(instance.path);
      const ImageHeader & stored = m_Stored.emplace_back(OpenStoredPixels(instance, feedback))->GetHeader();
      for (Frame & frame : FramesOf(instance, stored.grid.box, m_Frames.empty() ? feedback : silent))
      {
        frame.instance = m_Stored.size() - 1;
        m_Frames.push_back(std::move(frame));
      }
    }
    const std::string segmentation = m_Frames.front().attributes.Text(tag::SegmentationType);
    m_Header.format = "DICOM";
    m_Header.frameOfReference = m_Frames.front().attributes.Text(tag::FrameOfReferenceUid);
    m_Header.grid = StackFrames(path, m_Frames, !segmentation.empty(), feedback);
    m_Header.declaresLabels = !segmentation.empty() && segmentation != "FRACTIONAL";
    m_Header.isCalibrated = m_Frames.front().isPlaced || m_Header.grid.spacing != Grid().spacing;
    DescribeValues(path, feedback);
    if (segmentation.empty())
    {
      OrderVolumes(path, m_Frames, m_Header.grid, feedback);
    }
    else
    {
      SeparateSegments(path, segmentation, feedback);
    }
    m_Header.dimension = m_Header.grid.box.size[3] > 1 ? 4 : 3;
  }

  bool
  CanStream() const override
  {
    return m_Stored.size() > 1;
  }

private:
  void
  DescribeValues(const std::string & path, const Feedback & feedback)
  {
    const ImageHeader & first = m_Stored.front()->GetHeader();
    m_Header.channels = first.channels;
    m_Header.kind = first.kind;
    std::set<std::string> caveats{ "" };
    for (const Frame & frame : m_Frames)
    {
      const ImageHeader & stored = m_Stored[frame.instance]->GetHeader();
      if (stored.channels != first.channels)
      {
        RefuseFile(path, "some of its images are grey and some in colour; move away those that do not belong");
      }
      const ValueMap & map = m_Maps.emplace_back(
        m_Files[frame.instance], stored.channels == 1 ? frame.attributes : Attributes(gdcm::DataSet()), stored.type);
      m_Header.type = m_Maps.size() == 1 || map.type == m_Header.type ? map.type : ScalarType::Float64;
      if (map.padding && !m_Header.padding)
      {
        m_Header.padding = map(map.padding->lowest);
      }
      if (caveats.insert(map.caveat).second)
      {
        feedback.warning(Quote(path) + " " + map.caveat);
      }
    }
    if (m_Header.padding && m_Header.type == ScalarType::Float32)
    {
      m_Header.padding = static_cast<float>(*m_Header.padding);
    }
  }

  /** Binary segments get their numbers as labels. If they overlap, or are fractions, each gets a volume too. */
  void
  SeparateSegments(const std::string & path, const std::string & type, const Feedback & feedback)
  {
    m_IsSparse = true;
    m_Header.padding.reset();
    const auto segmentOf = [](const Frame & frame) {
      return frame.attributes.Integer(tag::ReferencedSegmentNumber, 1);
    };
    std::set<std::int64_t> segments;
    for (std::size_t n = 0; n < m_Frames.size(); ++n)
    {
      segments.insert(segmentOf(m_Frames[n]));
      m_Maps[n].padding.reset();
      if (type == "BINARY")
      {
        m_Maps[n].slope = static_cast<double>(segmentOf(m_Frames[n]));
      }
    }
    if (type == "BINARY" && *segments.rbegin() > UINT8_MAX)
    {
      m_Header.type = ScalarType::UInt16;
    }
    if (segments.size() == 1)
    {
      return;
    }
    if (type == "BINARY")
    {
      Read(m_Header.grid.box);
      if (!m_Overlaps)
      {
        return;
      }
    }
    for (Frame & frame : m_Frames)
    {
      frame.volume = std::distance(segments.begin(), segments.find(segmentOf(frame)));
    }
    m_Header.grid.box.size[3] = static_cast<std::int64_t>(segments.size());
    feedback.warning("The segments of " + Quote(path) + (type == "BINARY" ? " overlap" : " are fractions") +
                     ", so each gets a volume of its own, in the order of their numbers.");
  }

  void
  ReadInto(const detail::OutputBuffer & pixels) override
  {
    if (m_IsSparse)
    {
      std::memset(pixels.data, 0, static_cast<std::size_t>(m_Header.BytesOf(pixels.box)));
    }
    std::vector<std::vector<std::size_t>> wanted(m_Stored.size());
    for (std::size_t n = 0; n < m_Frames.size(); ++n)
    {
      if (pixels.box.Contains(PartOf(m_Frames[n], pixels.box)))
      {
        wanted[m_Frames[n].instance].push_back(n);
      }
    }
    for (std::size_t instance = 0; instance < wanted.size(); ++instance)
    {
      ImageReader & reader = *m_Stored[instance];
      const Pixels  stored = wanted[instance].empty() ? Pixels() : reader.Read(reader.GetHeader().grid.box);
      for (const std::size_t n : wanted[instance])
      {
        Place(
          stored.GetBuffer().ReadOnly(), m_Frames[n].index, m_Maps[n], pixels.Crop(PartOf(m_Frames[n], pixels.box)));
      }
    }
  }

  static Box
  PartOf(const Frame & frame, const Box & box)
  {
    return { { box.start[0], box.start[1], frame.slice, frame.volume }, { box.size[0], box.size[1], 1, 1 } };
  }

  void
  Place(const detail::InputBuffer & stored, std::int64_t index, const ValueMap & map, const detail::OutputBuffer & part)
  {
    const auto          from = detail::SelectRowConverters<double>(stored.type);
    const auto          to = detail::SelectRowConverters<double>(part.type);
    const std::int64_t  count = part.box.size[0] * part.channels;
    std::vector<double> values(count);
    std::vector<double> earlier(count);
    detail::ForEachRow(part.box, [&](const detail::Index & row) {
      from.load(stored.At({ row[0], row[1], index, 0 }), 1, count, values.data());
      if (m_IsSparse)
      {
        to.load(part.At(row), 1, count, earlier.data());
      }
      std::transform(values.begin(), values.end(), earlier.begin(), values.begin(), [&](double value, double other) {
        m_Overlaps = m_Overlaps || (value != 0 && other != 0);
        const bool isPadding = map.padding && value >= map.padding->lowest && value <= map.padding->highest;
        return isPadding ? m_Header.padding.value_or(0) : (other != 0 ? other : map(value));
      });
      to.store(values.data(), count, part.At(row), 1);
    });
  }

  std::vector<std::unique_ptr<ImageReader>> m_Stored; // by file
  std::vector<Frame>                        m_Frames;
  std::vector<ValueMap>                     m_Maps; // by frame

  /** The frames of a segmentation leave slices out, and share others. */
  bool m_IsSparse{};
  bool m_Overlaps{};
};
} // namespace
} // namespace ginterp::io::dicom

namespace ginterp::io
{
std::unique_ptr<ImageReader>
OpenDicom(const std::string & path, const std::string & series, const Feedback & feedback)
{
  if (std::error_code error; std::filesystem::is_directory(PathOf(path), error))
  {
    return std::make_unique<dicom::DicomReader>(path, dicom::FindSeries(path, series), feedback);
  }
  const auto instance = dicom::ReadInstance(path);
  return instance ? std::make_unique<dicom::DicomReader>(path, std::vector{ *instance }, feedback) : nullptr;
}
} // namespace ginterp::io
