#ifndef ginterp_io_tiff_Tiff_h
#define ginterp_io_tiff_Tiff_h

#include "io/image/ImageFile.h"

namespace ginterp::io
{
bool
IsTiff(const std::string & path);

/** ITK or libtiff decodes the pages. Their order, their place and their scale come from the tags and from the
 * description. */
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


  /** More than one for a stack that has only its first directory. */
  std::int64_t pagesPerDirectory{ 1 };

  /** Whether the samples stand for a picture's colours, through a palette or as YCbCr. */
  bool encodesColours{};

  /** Null if ITK's reader gives the samples; otherwise the field that keeps it from doing so. */
  const char * obstacleToItk{};
};

/** Throws an Error if the file is cut short, or its pages form no stack. */
TiffLayout
ReadTiffLayout(const std::string & path, const Feedback & feedback);

/** Applies the description of ImageJ or OME, if `text` is one. `resolution` is the pixels per unit along x and y. */
void
ReadTiffDescription(const std::string &           path,
                    const std::string &           text,
                    const std::array<double, 2> & resolution,
                    TiffLayout &                  layout,
                    const Feedback &              feedback);

/** Whether a description is that of ImageJ, OME or tifffile, which store measurements rather than pictures. */
bool
DescribesData(const std::string & text);

/** How many pages of so many scalars a description of ImageJ or tifffile counts; otherwise 1. */
double
PagesClaimedBy(const std::string & text, double scalarsPerPage);

/** The pages as the slices of a volume, decoded by libtiff. Throws an Error in a build without it. */
std::unique_ptr<ImageReader>
OpenWithLibtiff(const std::string & path, const TiffLayout & layout, const Feedback & feedback);

/** Writes any image of up to 32 bits or of doubles, with its spacing and origin. Null in a build without libtiff. */
std::unique_ptr<ImageWriter>
CreateOmeTiff(const StagedFile & file, const ImageHeader & header, const Feedback & feedback);

/** Throws an Error if a deflated strip fails its checksum, before which libtiff may stop. */
void
RequireIntactStrips(const std::string & path);
} // namespace ginterp::io

#endif
