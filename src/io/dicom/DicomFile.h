#ifndef ginterp_io_dicom_DicomFile_h
#define ginterp_io_dicom_DicomFile_h

#include "io/image/ImageHeader.h"

namespace ginterp::io
{
/** How far a slice may lie from the grid, in slices. Scanners round positions to as little as 0.01 mm. */
constexpr double PositionTolerance = 0.03;

/** Throws an Error unless position i is that of slice i of `grid`. */
void
RequireOnGrid(const std::string & path, const std::vector<detail::Vector> & positions, const Grid & grid);

/** Throws an Error if the file is cut short, would be decoded wrongly, or has frames that do not lie on `grid`.
 * ITK notices none of that. */
void
CheckDicomFile(const std::string & path, const Grid & grid);

/** Throws an Error if the file is DICOM, but holds something other than an image. */
void
RequireDicomImage(const std::string & path);
} // namespace ginterp::io

#endif
