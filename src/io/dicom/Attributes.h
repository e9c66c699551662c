#ifndef ginterp_io_dicom_Attributes_h
#define ginterp_io_dicom_Attributes_h

#include "io/image/ImageHeader.h"

#include "gdcmDataSet.h"

#include <string_view>

namespace ginterp::io::dicom
{
struct Attribute
{
  std::uint16_t group;
  std::uint16_t element;

  /** The type of its numbers, unless they are text. A file need not state it. */
  std::optional<ScalarType> binary{};

  gdcm::Tag
  GetTag() const
  {
    return { group, element };
  }
};

namespace tag
{
constexpr Attribute ImageType{ 0x0008, 0x0008 };
constexpr Attribute SopClassUid{ 0x0008, 0x0016 };
constexpr Attribute AcquisitionDate{ 0x0008, 0x0022 };
constexpr Attribute AcquisitionTime{ 0x0008, 0x0032 };
constexpr Attribute SeriesDescription{ 0x0008, 0x103e };
constexpr Attribute FrameType{ 0x0008, 0x9007 };
constexpr Attribute ComplexImageComponent{ 0x0008, 0x9208 };
constexpr Attribute SliceThickness{ 0x0018, 0x0050 };
constexpr Attribute RepetitionTime{ 0x0018, 0x0080 };
constexpr Attribute EchoTime{ 0x0018, 0x0081 };
constexpr Attribute SpacingBetweenSlices{ 0x0018, 0x0088 };
constexpr Attribute TriggerTime{ 0x0018, 0x1060 };
constexpr Attribute FrameTime{ 0x0018, 0x1063 };
constexpr Attribute FrameTimeVector{ 0x0018, 0x1065 };
constexpr Attribute ImagerPixelSpacing{ 0x0018, 0x1164 };
constexpr Attribute SliceLocationVector{ 0x0018, 0x2005 };
constexpr Attribute NominalScannedPixelSpacing{ 0x0018, 0x2010 };
constexpr Attribute UltrasoundRegions{ 0x0018, 0x6011 };
constexpr Attribute RegionSpatialFormat{ 0x0018, 0x6012, ScalarType::UInt16 };
constexpr Attribute PhysicalUnitsX{ 0x0018, 0x6024, ScalarType::UInt16 };
constexpr Attribute PhysicalUnitsY{ 0x0018, 0x6026, ScalarType::UInt16 };
constexpr Attribute PhysicalDeltaX{ 0x0018, 0x602c, ScalarType::Float64 };
constexpr Attribute PhysicalDeltaY{ 0x0018, 0x602e, ScalarType::Float64 };
constexpr Attribute FrameAcquisitionDateTime{ 0x0018, 0x9074 };
constexpr Attribute EffectiveEchoTime{ 0x0018, 0x9082, ScalarType::Float64 };
constexpr Attribute DiffusionBValue{ 0x0018, 0x9087, ScalarType::Float64 };
constexpr Attribute DiffusionGradient{ 0x0018, 0x9089, ScalarType::Float64 };
constexpr Attribute SiemensCreator{ 0x0019, 0x0010 };
constexpr Attribute SiemensMosaicImages{ 0x0019, 0x100a, ScalarType::UInt16 };
constexpr Attribute SeriesUid{ 0x0020, 0x000e };
constexpr Attribute SeriesNumber{ 0x0020, 0x0011 };
constexpr Attribute AcquisitionNumber{ 0x0020, 0x0012 };
constexpr Attribute InstanceNumber{ 0x0020, 0x0013 };
constexpr Attribute ImagePosition{ 0x0020, 0x0032 };
constexpr Attribute ImageOrientation{ 0x0020, 0x0037 };
constexpr Attribute FrameOfReferenceUid{ 0x0020, 0x0052 };
constexpr Attribute TemporalPositionIdentifier{ 0x0020, 0x0100 };
constexpr Attribute TemporalResolution{ 0x0020, 0x0110 };
constexpr Attribute SliceLocation{ 0x0020, 0x1041 };
constexpr Attribute TemporalPositionIndex{ 0x0020, 0x9128, ScalarType::UInt32 };
constexpr Attribute CardiacTriggerDelay{ 0x0020, 0x9153, ScalarType::Float64 };
constexpr Attribute VolumePosition{ 0x0020, 0x9301, ScalarType::Float64 };
constexpr Attribute VolumeOrientation{ 0x0020, 0x9302, ScalarType::Float64 };
constexpr Attribute TemporalPositionTimeOffset{ 0x0020, 0x930d, ScalarType::Float64 };
constexpr Attribute SamplesPerPixel{ 0x0028, 0x0002, ScalarType::UInt16 };
constexpr Attribute PhotometricInterpretation{ 0x0028, 0x0004 };
constexpr Attribute NumberOfFrames{ 0x0028, 0x0008 };
constexpr Attribute FrameIncrementPointer{ 0x0028, 0x0009, ScalarType::UInt16 };
constexpr Attribute Rows{ 0x0028, 0x0010, ScalarType::UInt16 };
constexpr Attribute Columns{ 0x0028, 0x0011, ScalarType::UInt16 };
constexpr Attribute PixelSpacing{ 0x0028, 0x0030 };
constexpr Attribute PixelAspectRatio{ 0x0028, 0x0034 };
constexpr Attribute BitsAllocated{ 0x0028, 0x0100, ScalarType::UInt16 };
constexpr Attribute BitsStored{ 0x0028, 0x0101, ScalarType::UInt16 };
constexpr Attribute HighBit{ 0x0028, 0x0102, ScalarType::UInt16 };
constexpr Attribute PixelRepresentation{ 0x0028, 0x0103, ScalarType::UInt16 };
constexpr Attribute PaddingValue{ 0x0028, 0x0120, ScalarType::UInt16 };
constexpr Attribute PaddingRangeLimit{ 0x0028, 0x0121, ScalarType::UInt16 };
constexpr Attribute FloatPaddingValue{ 0x0028, 0x0122, ScalarType::Float32 };
constexpr Attribute DoublePaddingValue{ 0x0028, 0x0123, ScalarType::Float64 };
constexpr Attribute FloatPaddingRangeLimit{ 0x0028, 0x0124, ScalarType::Float32 };
constexpr Attribute DoublePaddingRangeLimit{ 0x0028, 0x0125, ScalarType::Float64 };
constexpr Attribute RescaleIntercept{ 0x0028, 0x1052 };
constexpr Attribute RescaleSlope{ 0x0028, 0x1053 };
constexpr Attribute ModalityLut{ 0x0028, 0x3000 };
constexpr Attribute LutDescriptor{ 0x0028, 0x3002, ScalarType::UInt16 };
constexpr Attribute LutData{ 0x0028, 0x3006, ScalarType::UInt16 };
constexpr Attribute RealWorldValueMapping{ 0x0040, 0x9096 };
constexpr Attribute RealWorldValueLut{ 0x0040, 0x9212, ScalarType::Float64 };
constexpr Attribute RealWorldValueFirst{ 0x0040, 0x9216, ScalarType::UInt16 };
constexpr Attribute RealWorldValueIntercept{ 0x0040, 0x9224, ScalarType::Float64 };
constexpr Attribute RealWorldValueSlope{ 0x0040, 0x9225, ScalarType::Float64 };
constexpr Attribute TotalPixelMatrixColumns{ 0x0048, 0x0006, ScalarType::UInt32 };
constexpr Attribute DetectorInformation{ 0x0054, 0x0022 };
constexpr Attribute SliceVector{ 0x0054, 0x0080, ScalarType::UInt16 };
constexpr Attribute FrameReferenceTime{ 0x0054, 0x1300 };
constexpr Attribute SegmentationType{ 0x0062, 0x0001 };
constexpr Attribute ReferencedSegmentNumber{ 0x0062, 0x000b, ScalarType::UInt16 };
constexpr Attribute MaximumFractionalValue{ 0x0062, 0x000e, ScalarType::UInt16 };
constexpr Attribute Registrations{ 0x0070, 0x0308 };
constexpr Attribute MatrixRegistrations{ 0x0070, 0x0309 };
constexpr Attribute Matrices{ 0x0070, 0x030a };
constexpr Attribute ImagePlanePixelSpacing{ 0x3002, 0x0011 };
constexpr Attribute GridFrameOffsetVector{ 0x3004, 0x000c };
constexpr Attribute DoseGridScaling{ 0x3004, 0x000e };
constexpr Attribute TransformationMatrix{ 0x3006, 0x00c6 };
constexpr Attribute SharedGroups{ 0x5200, 0x9229 };
constexpr Attribute PerFrameGroups{ 0x5200, 0x9230 };
constexpr Attribute FloatPixelData{ 0x7fe0, 0x0008, ScalarType::Float32 };
constexpr Attribute DoublePixelData{ 0x7fe0, 0x0009, ScalarType::Float64 };
constexpr Attribute PixelData{ 0x7fe0, 0x0010 };
} // namespace tag

/** Data sets in which an attribute is looked up, one after the other. */
class Attributes
{
public:
  explicit Attributes(const gdcm::DataSet & data);

  /** Returns a frame's attributes: its own functional groups, if any, and then these. */
  Attributes
  WithGroups(const Attributes & groups) const;

  /** Returns these attributes, with `others` as a fallback. */
  Attributes
  Or(const Attributes & others) const;

  /** Empty if it is missing. */
  std::string_view
  Bytes(const Attribute & attribute) const;

  /** Without padding. */
  std::string
  Text(const Attribute & attribute) const;

  /** Empty unless all of them are finite numbers. */
  std::vector<double>
  Numbers(const Attribute & attribute) const;

  std::optional<double>
  Number(const Attribute & attribute) const;

  /** Held within the range of int32. */
  std::int64_t
  Integer(const Attribute & attribute, std::int64_t otherwise = 0) const;

  std::vector<Attributes>
  Items(const Attribute & sequence) const;

private:
  const gdcm::DataElement *
  Find(const Attribute & attribute) const;

  std::vector<std::shared_ptr<const gdcm::DataSet>> m_Sets;
};
} // namespace ginterp::io::dicom

#endif
