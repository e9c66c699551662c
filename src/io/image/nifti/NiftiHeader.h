#ifndef ginterp_io_image_nifti_NiftiHeader_h
#define ginterp_io_image_nifti_NiftiHeader_h

#include "io/Feedback.h"
#include "io/image/ImageHeader.h"

#include "nifti1_io.h"

namespace ginterp::io
{
/** A NIfTI-1 header in this machine's byte order, and the grid that was made of it. */
struct NiftiSource
{
  nifti_1_header fields;
  Grid           grid;
};

/** How the file stores the pixels that an ImageHeader describes. */
struct NiftiEncoding
{
  explicit NiftiEncoding(const nifti_1_header & fields);

  ScalarType   type{};
  std::int64_t interleaved{ 1 }; // components that lie together: of colours and complex numbers
  std::int64_t planes{ 1 };      // components that lie a whole image apart: of vectors and tensors
  bool         known{};

  /** value = slope * stored + intercept. */
  double slope{ 1 };
  double intercept{};

  bool
  IsScaled() const
  {
    return slope != 1 || intercept != 0;
  }

  /** The component of ITK's pixel that a plane holds: NIfTI stores a tensor's lower triangle. */
  std::int64_t
  ComponentOf(std::int64_t plane) const;

  /** -1 for the planes of a displacement that differ between NIfTI's RAS and ITK's LPS, else 1. */
  double
  SignOf(std::int64_t plane) const;

private:
  int m_Intent;
};

using Nifti2Bytes = std::array<char, 540>;

/** The NIfTI-1 fields that say the same as a NIfTI-2 header, which may be in either byte order. */
nifti_1_header
FromNifti2(const Nifti2Bytes & bytes, const std::string & path);

ImageHeader
FromNifti(const nifti_1_header & fields, const std::string & path, const Feedback & feedback);

/** All but the magic string and the offset of the pixels. */
nifti_1_header
ToNifti(const ImageHeader & header, const std::string & path, const Feedback & feedback);
} // namespace ginterp::io

#endif
