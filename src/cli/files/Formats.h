#ifndef ginterp_cli_Formats_h
#define ginterp_cli_Formats_h

// The formats behind OpenImage and CreateImage.

#include "cli/files/ImageFile.h"

namespace ginterp::cli
{
/** Null if the file is not NIfTI. */
std::unique_ptr<ImageReader>
OpenNifti(const std::string & path, const Feedback & feedback);

/** Null if the extension is not NIfTI's. */
std::unique_ptr<ImageWriter>
CreateNifti(const StagedFile & file, const ImageHeader & header, const Feedback & feedback);

std::unique_ptr<ImageReader>
OpenDicomFolder(const std::string & folder, const std::string & series, const Feedback & feedback);

/** Throws an Error if the file is cut short, would be decoded wrongly, or has frames that do not lie on `grid`.
 * ITK notices none of that. */
void
CheckDicomFile(const std::string & path, const Grid & grid);

/** Throws an Error if the file is DICOM, but holds something other than an image. */
void
RequireDicomImage(const std::string & path);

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

/** Throws an Error if the files are too short for the header that ITK read from `path`. Returns all their names.
 * `asText` says that the pixels are spelt out as numbers. */
std::vector<std::string>
CheckStorage(const std::string & path, const ImageHeader & header, bool asText);

/** Throws an Error unless the file's bytes from `offset` on, deflated if `compressed`, could hold `bytes`. */
void
RequireLength(const std::string & path, double offset, double bytes, bool compressed);

/** The Error for a file that is damaged in the way that `symptom` says. */
Error
DamagedFile(const std::string & path, const std::string & symptom);

/** Throws an Error that names the file unless its spacing is finite and not zero. */
void
RequireSpacing(const std::string & path, unsigned int axis, double spacing);
} // namespace ginterp::cli

#endif
