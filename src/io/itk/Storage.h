#ifndef ginterp_io_itk_Storage_h
#define ginterp_io_itk_Storage_h

#include "io/image/ImageHeader.h"

namespace ginterp::io
{
/** Throws an Error if the files are too short for the header that ITK read from `path`. Returns all their names.
 * `asText` says that the pixels are spelt out as numbers. */
std::vector<std::string>
CheckStorage(const std::string & path, const ImageHeader & header, bool asText);

/** Throws an Error if the pixels of a NRRD or MetaImage file are deflated, and fail their checksum. If they are stored
 * just as `pixels` holds them, it reads them on the way, and returns true. `files` come from CheckStorage. */
bool
ReadDeflatedPixels(const std::vector<std::string> & files,
                   const ImageHeader &              header,
                   const detail::OutputBuffer &     pixels);
} // namespace ginterp::io

#endif
