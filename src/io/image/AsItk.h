#ifndef ginterp_io_image_AsItk_h
#define ginterp_io_image_AsItk_h

// Images as a program of ITK's sees them; see Feedback::followsItk.

#include "io/image/ImageFile.h"

namespace ginterp::io
{
/** The image that ITK reads from `path`, which `own`, one of our readers, has opened. */
std::unique_ptr<ImageReader>
AsItkReads(const std::string & path, std::unique_ptr<ImageReader> own, const Feedback & feedback);

/** Returns `itks`, with a warning if `own` makes another image of the same file. */
std::unique_ptr<ImageReader>
InPlaceOfOwn(std::unique_ptr<ImageReader> itks, const ImageReader & own, const Feedback & feedback);

/** Says that `what` of a file is not applied. */
std::string
IgnoredByItkWarning(const std::string & path, const std::string & what);

/** The grid that ITK's reader of images with `dimension` axes makes of a file. */
Grid
GridInDimension(const ImageHeader & header, unsigned int dimension, const Feedback & feedback);

/** Adds or drops trailing axes of one sample. */
std::unique_ptr<ImageReader>
WithDimension(std::unique_ptr<ImageReader> stored, unsigned int dimension);
} // namespace ginterp::io

#endif
