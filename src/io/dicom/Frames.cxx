// Where each frame of a file lies, whatever its storage class.

#include "io/Damage.h"
#include "io/PlainText.h"
#include "io/dicom/Frame.h"

#include <algorithm>
#include <cmath>

namespace ginterp::io::dicom
{
using detail::Vector;

namespace
{
/** The first of these attributes that has `count` numbers; else empty. */
std::vector<double>
FirstOf(const Attributes & attributes, std::initializer_list<Attribute> choices, std::size_t count)
{
  for (const Attribute & attribute : choices)
  {
    if (auto numbers = attributes.Numbers(attribute); numbers.size() == count)
    {
      return numbers;
    }
  }
  return {};
}

/** The millimetres between the rows and between the columns of the regions that show tissue; else empty. */
std::vector<double>
UltrasoundSpacingOf(const Instance & instance, const Feedback & feedback)
{
  constexpr int       centimetres = 3;
  constexpr double    spacingTolerance = 1e-3;
  std::vector<double> spacing;
  bool                hasOthers = false;
  for (const Attributes & region : instance.attributes.Items(tag::UltrasoundRegions))
  {
    const std::vector<double> own{ 10 * std::abs(region.Number(tag::PhysicalDeltaY).value_or(0)),
                                   10 * std::abs(region.Number(tag::PhysicalDeltaX).value_or(0)) };
    if (region.Integer(tag::PhysicalUnitsX) != centimetres || region.Integer(tag::PhysicalUnitsY) != centimetres ||
        own[0] * own[1] == 0)
    {
      hasOthers = hasOthers || region.Integer(tag::RegionSpatialFormat) > 0;
      continue;
    }
    if (!spacing.empty() && std::abs(own[0] / spacing[0] - 1) + std::abs(own[1] / spacing[1] - 1) > spacingTolerance)
    {
      RefuseFile(instance.path,
                 "the regions in its SequenceOfUltrasoundRegions differ in spacing; export each view by itself");
    }
    spacing = own;
  }
  if (hasOthers)
  {
    feedback.warning(Quote(instance.path) + " has a region in its SequenceOfUltrasoundRegions that is no picture of "
                                            "space, such as a trace. The output's spacing does not apply there.");
  }
  return spacing;
}

/** Text that is no number, as with a decimal comma, counts as missing. */
void
WarnOfUnreadGeometry(const std::string & path, const Attributes & attributes, const Feedback & feedback)
{
  for (const auto & [attribute, name] : { std::pair{ tag::ImageOrientation, "ImageOrientationPatient" },
                                          { tag::ImagePlanePixelSpacing, "ImagePlanePixelSpacing" },
                                          { tag::ImagerPixelSpacing, "ImagerPixelSpacing" },
                                          { tag::NominalScannedPixelSpacing, "NominalScannedPixelSpacing" },
                                          { tag::SpacingBetweenSlices, "SpacingBetweenSlices" },
                                          { tag::SliceThickness, "SliceThickness" },
                                          { tag::GridFrameOffsetVector, "GridFrameOffsetVector" } })
  {
    if (attributes.Numbers(attribute).empty() && !WordsOf(attributes.Text(attribute), "\\").empty())
    {
      feedback.warning(Concatenate("The ",
                                   name,
                                   " of ",
                                   Quote(path),
                                   " is ",
                                   Quote(attributes.Text(attribute)),
                                   ", which is not applied; it takes numbers with decimal points."));
    }
  }
}

Grid
PlaneOf(const std::string & path,
        const Attributes &  attributes,
        const Box &         box,
        std::vector<double> spacing,
        const Feedback &    feedback)
{
  WarnOfUnreadGeometry(path, attributes, feedback);
  for (const Attribute & choice :
       { tag::PixelSpacing, tag::ImagePlanePixelSpacing, tag::ImagerPixelSpacing, tag::NominalScannedPixelSpacing })
  {
    if (const auto numbers = FirstOf(attributes, { choice }, 2);
        spacing.empty() && !numbers.empty() && numbers[0] * numbers[1] != 0)
    {
      spacing = numbers;
    }
  }
  if (spacing.empty() && !attributes.Text(tag::PixelSpacing).empty())
  {
    feedback.warning("The PixelSpacing of " + Quote(path) + " is " + Quote(attributes.Text(tag::PixelSpacing)) +
                     ", which is no spacing. Its pixels count as 1 wide.");
  }
  if (const auto aspect = FirstOf(attributes, { tag::PixelAspectRatio }, 2); spacing.empty())
  {
    spacing = { !aspect.empty() && aspect[0] > 0 && aspect[1] > 0 ? aspect[0] / aspect[1] : 1, 1 };
  }
  Grid plane;
  plane.box.size = { box.size[0], box.size[1], 1, 1 };
  if (const auto d = FirstOf(attributes, { tag::ImageOrientation, tag::VolumeOrientation }, 6); !d.empty())
  {
    SetStep(plane, 0, { d[0], d[1], d[2], 0 });
    SetStep(plane, 1, { d[3], d[4], d[5], 0 });
    SetStep(plane, 2, { d[1] * d[5] - d[2] * d[4], d[2] * d[3] - d[0] * d[5], d[0] * d[4] - d[1] * d[3], 0 });
  }
  const double between =
    std::abs(attributes.Number(tag::SpacingBetweenSlices).value_or(attributes.Number(tag::SliceThickness).value_or(0)));
  plane.spacing = { std::abs(spacing[1]), std::abs(spacing[0]), between > 0 ? between : 1, 1 };
  if (!plane.IndexToPhysical().IsInvertible())
  {
    RefuseFile(path, "its ImageOrientationPatient spans no plane; correct it");
  }
  return plane;
}

/** The distance of each frame from the position of the first, for files that list their slices; else empty. */
std::vector<double>
ListedOffsetsOf(const Instance & instance, const Frame & first, std::size_t count)
{
  const Attributes &  attributes = first.attributes;
  std::vector<double> offsets = attributes.Numbers(tag::GridFrameOffsetVector);
  if (!offsets.empty() && offsets.size() < count)
  {
    RefuseFile(instance.path,
               "its GridFrameOffsetVector has ",
               offsets.size(),
               " values for ",
               count,
               " frames; export it again");
  }
  double scale = 1;
  double zero = 0;
  if (!offsets.empty())
  {
    // The offsets may be absolute values of z, and the first is then that of the first frame.
    constexpr double roundOff = 0.01;
    if (std::abs(offsets.front() - first.plane.origin[2]) < roundOff)
    {
      zero = offsets.front();
    }
  }
  else if (offsets = FirstOf(attributes, { tag::SliceLocationVector }, count); !offsets.empty())
  {
    zero = first.isPlaced ? offsets.front() : 0;
  }
  else if (offsets = FirstOf(attributes, { tag::SliceVector }, count); !offsets.empty())
  {
    zero = 1;
    scale = std::copysign(first.plane.spacing[2], attributes.Number(tag::SpacingBetweenSlices).value_or(1));
  }
  std::transform(
    offsets.begin(), offsets.end(), offsets.begin(), [=](double offset) { return scale * (offset - zero); });
  return offsets;
}

/** Whether the FrameIncrementPointer names a time, an angle, or a vector of nuclear medicine. */
bool
AdvancesOutsideSpace(const Attributes & attributes)
{
  const std::vector<double> words = attributes.Numbers(tag::FrameIncrementPointer);
  bool outside = words.empty() && (attributes.Number(tag::FrameTime) || attributes.Number(tag::FrameTimeVector));
  for (std::size_t i = 0; i + 1 < words.size(); i += 2)
  {
    const double group = words[i];
    const double element = words[i + 1];
    const bool   isNuclearMedicine = group == 0x0054;
    const bool   isFrameTime = group == 0x0018 && (element == 0x1063 || element == 0x1065);
    const bool   isFrameAngle = group == 0x0018 && (element == 0x2003 || element == 0x2004);
    if (isNuclearMedicine || isFrameTime || isFrameAngle)
    {
      outside = true;
    }
  }
  return outside;
}

/** For frames that have no positions of their own. */
void
SpreadFrames(const Instance & instance, std::vector<Frame> & frames, const Feedback & feedback)
{
  const Attributes &  attributes = frames.front().attributes;
  std::vector<double> offsets = ListedOffsetsOf(instance, frames.front(), frames.size());
  const bool          inSequence =
    frames.size() > 1 &&
    (AdvancesOutsideSpace(attributes) || (offsets.empty() && !attributes.Text(tag::FrameAcquisitionDateTime).empty()));
  if (offsets.empty() && !inSequence && frames.size() > 1)
  {
    if (!attributes.Number(tag::SpacingBetweenSlices))
    {
      feedback.warning(
        Concatenate("Nothing in ",
                    Quote(instance.path),
                    ", such as SpacingBetweenSlices or FrameTime, says where its frames lie. They count as slices, ",
                    frames.front().plane.spacing[2],
                    " mm apart."));
    }
    const double step =
      std::copysign(frames.front().plane.spacing[2], attributes.Number(tag::SpacingBetweenSlices).value_or(1));
    std::transform(frames.begin(), frames.end(), std::back_inserter(offsets), [=](const Frame & f) {
      return step * static_cast<double>(f.index);
    });
  }
  std::vector<double> delays = FirstOf(attributes, { tag::FrameTimeVector }, frames.size());
  if (const auto delay = attributes.Number(tag::FrameTime); delay && delays.empty())
  {
    delays.assign(frames.size(), *delay);
  }
  double milliseconds = 0;
  for (Frame & frame : frames)
  {
    frame.isInSequence = inSequence;
    if (!offsets.empty())
    {
      frame.plane.origin = frame.plane.IndexToPhysical()({ 0, 0, offsets[frame.index] / frame.plane.spacing[2], 0 });
      frame.isPlaced = true;
    }
    else if (inSequence && !delays.empty())
    {
      if (frame.index > 0)
      {
        milliseconds += delays[frame.index];
      }
      frame.seconds = milliseconds / 1e3;
    }
  }
}

void
RequirePlainFrames(const Instance & instance, const Box & box)
{
  const Attributes & attributes = instance.attributes;
  const bool         countsTiles =
    attributes.Text(tag::SiemensCreator) == "SIEMENS MR HEADER" && attributes.Integer(tag::SiemensMosaicImages) > 1;
  if (Contains(attributes.Text(tag::ImageType), "MOSAIC") || countsTiles)
  {
    RefuseFile(instance.path, "it is a Siemens mosaic, whose tiles are the slices; convert it with dcm2niix");
  }
  if (Contains(attributes.Text(tag::ImageType), "VFRAME"))
  {
    RefuseFile(instance.path,
               "it is a grid of United Imaging (VFRAME), whose tiles are the slices; convert it with dcm2niix");
  }
  if (instance.attributes.Number(tag::TotalPixelMatrixColumns) && box.size[2] > 1)
  {
    RefuseFile(instance.path, "its frames are the tiles of a slide (TotalPixelMatrixColumns); export a region as TIFF");
  }
}
} // namespace

std::vector<Frame>
FramesOf(const Instance & instance, const Box & box, const Feedback & feedback)
{
  RequirePlainFrames(instance, box);
  Attributes common = instance.attributes;
  for (const Attributes & shared : instance.attributes.Items(tag::SharedGroups))
  {
    common = common.WithGroups(shared);
  }
  for (const Attributes & detector : instance.attributes.Items(tag::DetectorInformation))
  {
    common = common.Or(detector);
  }
  const auto groups = instance.attributes.Items(tag::PerFrameGroups);
  if (!groups.empty() && static_cast<std::int64_t>(groups.size()) < box.size[2])
  {
    throw DamagedFile(instance.path, "its PerFrameFunctionalGroupsSequence has fewer items than it has frames");
  }
  const std::vector<double> spacing = UltrasoundSpacingOf(instance, feedback);
  const auto                positionOf = [](const Attributes & a) {
    return FirstOf(a, { tag::ImagePosition, tag::VolumePosition }, 3);
  };

  std::vector<Frame> frames;
  for (std::int64_t index = 0; index < box.size[2]; ++index)
  {
    const Attributes own = groups.empty() ? common : common.WithGroups(groups[index]);
    Frame      frame{ 0, index, own, PlaneOf(instance.path, own, box, spacing, index == 0 ? feedback : Feedback()) };
    const auto position = positionOf(own);
    if (position.empty() && !own.Text(tag::ImagePosition).empty())
    {
      RefuseFile(instance.path,
                 "its ImagePositionPatient is ",
                 Quote(own.Text(tag::ImagePosition)),
                 ", not three numbers; correct it");
    }
    std::copy(position.begin(), position.end(), frame.plane.origin.begin());
    frame.isPlaced = !position.empty();
    if (const auto location = own.Number(tag::SliceLocation); location && position.empty() && box.size[2] == 1)
    {
      frame.plane.origin = frame.plane.IndexToPhysical()({ 0, 0, *location / frame.plane.spacing[2], 0 });
      frame.isPlaced = true;
    }
    frames.push_back(std::move(frame));
  }
  const bool havePositions =
    !groups.empty() && !positionOf(Attributes(gdcm::DataSet()).WithGroups(groups.front())).empty();
  if (!havePositions && !(frames.front().isPlaced && !frames.front().attributes.Text(tag::SegmentationType).empty()))
  {
    SpreadFrames(instance, frames, feedback);
  }
  return frames;
}
} // namespace ginterp::io::dicom
