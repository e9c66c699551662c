#ifndef ginterp_io_image_ImageHeader_h
#define ginterp_io_image_ImageHeader_h

#include "engine/geometry/Vectors.h"
#include "ginterp/detail/job/ImageInfo.h"

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ginterp::io
{
using detail::Box;
using detail::Column;
using detail::Difference;
using detail::Dot;
using detail::Grid;
using detail::PixelKind;
using detail::ScalarType;

struct ItkMetadata;
struct NiftiSource;

/** What a NIfTI header adds for the transforms of other toolkits. */
struct NiftiHints
{
  int         intentCode{};
  std::string intentName;

  /** Whether the sform, if there is one, has a positive determinant. */
  std::optional<bool> hasRightHandedSform;

  /** 0 where it is not valid. */
  std::array<double, 3> pixdim{};
};

/** All that a file says about an image, but for its pixels. Space is ITK's: LPS, in millimetres. */
struct ImageHeader : detail::ImageInfo
{
  /** Such as "NIfTI" or "NRRD". The kinds of metadata below pass only to a file of the same format. */
  std::string format;

  std::shared_ptr<const ItkMetadata> dictionary;

  /** The NIfTI files that the values and the grid come from. */
  std::shared_ptr<const NiftiSource> valueSource;
  std::shared_ptr<const NiftiSource> gridSource;

  NiftiHints niftiHints;

  /** DICOM's UID of the space that the positions refer to; else empty. */
  std::string frameOfReference;

  /** The scan's parameters that end an MGH file. */
  std::string mghFooter;

  /** Whether the file says that it is a label map. */
  bool declaresLabels{};

  /** Whether the components are volumes in a list, such as those of a diffusion scan, and no vector. */
  bool isList{};
  bool hasGradients{};

  /** Whether the components refer to other axes than LPS, as under a NRRD's measurement frame. */
  bool hasOwnComponentAxes{};

  /** False for a scan whose file does not say where left and right are. The grid then has ITK's assumption. */
  bool isOriented{ true };

  /** False for a picture, which has no place in space to lose. */
  bool isCalibrated{ true };

  /** Whether the samples have moved since the metadata was read, which makes slice times and the like untrue. */
  bool moved{};

  /** The bytes that the pixels in `box` take. It is a double because a header may claim any size. */
  double
  BytesOf(const Box & box) const;

  /** Such as "181 x 217 x 181 uint8". */
  std::string
  Describe() const;
};

/** Such as "181 x 217 x 181". */
std::string
FormatSize(const detail::Index & size, unsigned int dimension);

/** The most by which two axes miss a right angle, in degrees; 0 if that could be a header's round-off. */
double
ShearOf(const detail::Matrix & axes);

/** Between RAS and LPS, either way. */
constexpr detail::Affine RasToLps{ { { { -1, 0, 0, 0 }, { 0, -1, 0, 0 }, { 0, 0, 1, 0 }, { 0, 0, 0, 1 } } }, {} };

/** From an image's indices to FSL's coordinates: millimetres along its axes, the first reversed if they are
 * right-handed. */
detail::Affine
IndexToFsl(const ImageHeader & header);

/** The same from physical points. */
detail::Affine
PhysicalToFsl(const ImageHeader & header);

/** The index size / 2, which FreeSurfer calls the centre. */
detail::Vector
MiddleIndexOf(const detail::Index & size);

/** From indices to LPS, by FreeSurfer's three spacings, three directions in RAS, and position of that index. */
detail::Affine
FreeSurferPlace(const detail::Index & size, const std::array<double, 15> & numbers);

/** Sets the place of a grid's first three axes, from the map of its indices. */
void
SetPlace(Grid & grid, const detail::Affine & indexToPhysical);

/** Sets an axis's spacing and direction from the step between its samples. */
void
SetStep(Grid & grid, unsigned int axis, const detail::Vector & step);
} // namespace ginterp::io

#endif
