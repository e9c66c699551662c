#ifndef ginterp_io_dicom_DicomTags_h
#define ginterp_io_dicom_DicomTags_h

#include "gdcmFile.h"

#include <functional>
#include <string>
#include <vector>

namespace ginterp::io
{
inline const gdcm::Tag SeriesDescription(0x0008, 0x103e);
inline const gdcm::Tag SeriesUid(0x0020, 0x000e);
inline const gdcm::Tag SeriesNumber(0x0020, 0x0011);
inline const gdcm::Tag ImagePosition(0x0020, 0x0032);
inline const gdcm::Tag PlanePosition(0x0020, 0x9113);
inline const gdcm::Tag SamplesPerPixel(0x0028, 0x0002);
inline const gdcm::Tag Rows(0x0028, 0x0010);
inline const gdcm::Tag BitsAllocated(0x0028, 0x0100);
inline const gdcm::Tag FrameOffsets(0x3004, 0x000c);
inline const gdcm::Tag PerFrameGroups(0x5200, 0x9230);
inline const gdcm::Tag PixelData(0x7fe0, 0x0010);


/** The element's text without padding; empty if it is missing. */
std::string
TextOf(const gdcm::DataSet & data, const gdcm::Tag & tag);

std::vector<double>
NumbersOf(const gdcm::DataSet & data, const gdcm::Tag & tag);

/** A binary value below 256; 0 if it is missing. */
int
SmallIntegerOf(const gdcm::DataSet & data, const gdcm::Tag & tag);

/** Whether the file's class, such as a report's or a plan's, says that it is no image. */
bool
IsOtherThanImage(const gdcm::File & file);

void
ForEachItem(const gdcm::DataSet &                              data,
            const gdcm::Tag &                                  tag,
            const std::function<void(const gdcm::DataSet &)> & visit);
} // namespace ginterp::io

#endif
