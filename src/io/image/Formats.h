#ifndef ginterp_io_image_Formats_h
#define ginterp_io_image_Formats_h

// The formats behind OpenImage and CreateImage.

#include "io/Damage.h"
#include "io/image/ImageFile.h"

namespace ginterp::io
{
/** Each is null if the file is not of its format. OpenNifti takes Analyze too. */
std::unique_ptr<ImageReader>
OpenNifti(const std::string & path, const Feedback & feedback);
std::unique_ptr<ImageReader>
OpenMgh(const std::string & path, const Feedback & feedback);
std::unique_ptr<ImageReader>
OpenMrc(const std::string & path, const Feedback & feedback);

/** Each is null if the extension is not its format's. There is a `level` of compression if that says gzip. */
std::unique_ptr<ImageWriter>
CreateNifti(const StagedFile & file, const ImageHeader & header, std::optional<int> level, const Feedback & feedback);
std::unique_ptr<ImageWriter>
CreateMgh(const StagedFile & file, const ImageHeader & header, std::optional<int> level, const Feedback & feedback);
std::unique_ptr<ImageWriter>
CreateMrc(const StagedFile & file, const ImageHeader & header, std::optional<int> level, const Feedback & feedback);

/** A folder, or one file. Null for a file that is not DICOM. */
std::unique_ptr<ImageReader>
OpenDicom(const std::string & path, const std::string & series, const Feedback & feedback);

std::unique_ptr<ImageReader>
OpenWithItk(const std::string & path, const Feedback & feedback);

std::unique_ptr<ImageWriter>
CreateWithItk(const StagedFile & file, const ImageHeader & header, const Feedback & feedback);

/** What CreateWithItk returns. */
class LibraryWriter : public ImageWriter
{
public:
  virtual const ImageHeader &
  GetHeader() const = 0;

  /** Returns the text that would precede the plain pixels of a NRRD or MetaImage file, and leaves no file behind.
   * It takes the place of Write and Finish. */
  virtual std::string
  FormatTextHeader() const = 0;
};

/** Writes a NRRD or MetaImage file with its `bytes` of pixels compressed. `plain` comes from CreateWithItk. */
std::unique_ptr<ImageWriter>
WithCompression(std::unique_ptr<ImageWriter> plain, const StagedFile & file, std::int64_t bytes, int level);

std::string
LostPlaceWarning(const std::string & format, const StagedFile & file);
} // namespace ginterp::io

#endif
