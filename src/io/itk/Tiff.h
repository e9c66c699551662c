#ifndef ginterp_io_itk_Tiff_h
#define ginterp_io_itk_Tiff_h

#include "io/image/ImageFile.h"

namespace ginterp::io
{
bool
IsTiff(const std::string & path);

/** ITK decodes the pages. Their order, their place and their scale come from the tags and from the description. */
std::unique_ptr<ImageReader>
OpenTiff(const std::string & path, const Feedback & feedback);

/** What the tags and the description say of a file's pages. */
struct TiffLayout
{
  /** The counts and the distances in pages, of slices, frames and channels. */
  std::array<std::int64_t, 3> counts{ 1, 1, 1 };
  std::array<std::int64_t, 3> strides{ 1, 1, 1 };

  detail::Vector spacing{ 1, 1, 1, 1 };
  detail::Vector origin{};
  double         slope{ 1 };
  double         intercept{};
  bool           isCalibrated{};

  std::int64_t pages{};
  std::int64_t samples{};
  bool         hasPalette{};
};

/** Throws an Error if the file is cut short, or is laid out in a way that ITK would misread. */
TiffLayout
ReadTiffLayout(const std::string & path, const Feedback & feedback);

/** Applies the description of ImageJ or OME, if `text` is one. `resolution` is the pixels per unit along x and y. */
void
ReadTiffDescription(const std::string &           path,
                    const std::string &           text,
                    const std::array<double, 2> & resolution,
                    TiffLayout &                  layout,
                    const Feedback &              feedback);

/** Throws an Error if a deflated strip fails its checksum, before which libtiff may stop. */
void
RequireIntactStrips(const std::string & path);
} // namespace ginterp::io

#endif
