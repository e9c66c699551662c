#ifndef ginterp_io_itk_Storage_h
#define ginterp_io_itk_Storage_h

#include "io/image/ImageHeader.h"

namespace ginterp::io
{
/** Throws an Error if the files are too short for the header that ITK read from `path`. Returns all their names.
 * `asText` says that the pixels are spelt out as numbers. */
std::vector<std::string>
CheckStorage(const std::string & path, const ImageHeader & header, bool asText);

/** Throws an Error if the geometry holds a word that MetaIO would stumble on, and then blame on another field. */
void
CheckMetaImageNumbers(const std::string & path);
} // namespace ginterp::io

#endif
