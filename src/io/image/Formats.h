#ifndef ginterp_io_image_Formats_h
#define ginterp_io_image_Formats_h

// The formats behind OpenImage and CreateImage.

#include "io/Damage.h"
#include "io/image/ImageFile.h"

namespace ginterp::io
{
/** Null if the file is not NIfTI. */
std::unique_ptr<ImageReader>
OpenNifti(const std::string & path, const Feedback & feedback);

/** Null if the extension is not NIfTI's. There is a `level` of compression if it ends in ".gz". */
std::unique_ptr<ImageWriter>
CreateNifti(const StagedFile & file, const ImageHeader & header, std::optional<int> level, const Feedback & feedback);

std::unique_ptr<ImageReader>
OpenDicomFolder(const std::string & folder, const std::string & series, const Feedback & feedback);

/** Each throws an Error if the file is cut short, or if its pages differ in size. */
void
CheckTiffFile(const std::string & path, const Box & box);
void
CheckBmpFile(const std::string & path, const Box & box);
void
CheckJpegFile(const std::string & path);

/** Throws an Error if the geometry holds a word that MetaIO would stumble on, and then blame on another field. */
void
CheckMetaImageNumbers(const std::string & path);

std::unique_ptr<ImageReader>
OpenWithItk(const std::string & path, const Feedback & feedback);

std::unique_ptr<ImageWriter>
CreateWithItk(const StagedFile & file, const ImageHeader & header, const Feedback & feedback);

/** Makes `plain`, the writer of a NRRD or MetaImage file, compress the `bytes` of its pixels as it finishes. */
std::unique_ptr<ImageWriter>
WithCompression(std::unique_ptr<ImageWriter> plain, const StagedFile & file, std::int64_t bytes, int level);

/** Throws an Error if the files are too short for the header that ITK read from `path`. Returns all their names.
 * `asText` says that the pixels are spelt out as numbers. */
std::vector<std::string>
CheckStorage(const std::string & path, const ImageHeader & header, bool asText);

} // namespace ginterp::io

#endif
