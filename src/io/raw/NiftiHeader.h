#ifndef ginterp_io_raw_NiftiHeader_h
#define ginterp_io_raw_NiftiHeader_h

#include "io/raw/RawFile.h"

#include "nifti1_io.h"

namespace ginterp::io
{
/** A NIfTI-1 header in this machine's byte order, and the grid that was made of it. */
struct NiftiSource
{
  nifti_1_header fields;
  Grid           grid;
};

/** In this machine's byte order. An unknown data type has no components. */
RawEncoding
EncodingOf(const nifti_1_header & fields);

/** Sets the slope and intercept that ITK applies: none for Analyze, and an intercept even without a slope. */
void
ScaleAsItk(nifti_1_header & fields, const std::string & path, const Feedback & feedback);

using Nifti2Bytes = std::array<char, 540>;

/** The NIfTI-1 fields that say the same as a NIfTI-2 header, which may be in either byte order. */
nifti_1_header
FromNifti2(const Nifti2Bytes & bytes, const std::string & path);

ImageHeader
FromNifti(const nifti_1_header & fields, const std::string & path, const Feedback & feedback);

/** Fills in the header's grid, whose box and dimension are known. */
void
ReadPlacement(const nifti_1_header & fields, const std::string & path, const Feedback & feedback, ImageHeader & header);

/** Sets the forms, the spacing and the unit of space. */
void
WritePlacement(const ImageHeader & header,
               const std::string & path,
               const Feedback &    feedback,
               nifti_1_header &    fields);

NiftiHints
HintsOf(const nifti_1_header & fields);

/** All but the magic string and the offset of the pixels. */
nifti_1_header
ToNifti(const ImageHeader & header, const std::string & path, const Feedback & feedback);
} // namespace ginterp::io

#endif
