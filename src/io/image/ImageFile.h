#ifndef ginterp_io_image_ImageFile_h
#define ginterp_io_image_ImageFile_h

#include "io/Feedback.h"
#include "base/StagedFile.h"
#include "io/image/ImageHeader.h"
#include "engine/image/Copy.h"

namespace ginterp::io
{
using detail::CopyPixels;
using detail::Pixels;

/** An image on disk, whose header has been read. */
class ImageReader
{
public:
  virtual ~ImageReader() = default;

  const ImageHeader &
  GetHeader() const
  {
    return m_Header;
  }

  /** The files that hold the image, the one with the header first. */
  const std::vector<std::string> &
  GetFiles() const
  {
    return m_Files;
  }

  /** Whether Read takes any box, and not just the whole image. */
  virtual bool
  CanStream() const = 0;

  /** Whether Read takes runs of whole frames, from the first to the last, and on any thread. */
  virtual bool
  CanStreamFrames() const
  {
    return false;
  }

  /** Throws an Error if the pixels are damaged, or too many for this machine. */
  Pixels
  Read(const Box & box);

protected:
  virtual void
  ReadInto(const detail::OutputBuffer & pixels) = 0;

  /** For a reader that wraps another. */
  static void
  ReadFrom(ImageReader & other, const detail::OutputBuffer & pixels)
  {
    other.ReadInto(pixels);
  }

  ImageHeader              m_Header;
  std::vector<std::string> m_Files;
};

/** Writes an image to a StagedFile, which the caller commits after Finish. */
class ImageWriter
{
public:
  virtual ~ImageWriter() = default;

  /** Whether Write takes the image box by box, in any order, and not just whole. */
  virtual bool
  CanStream() const = 0;

  /** Whether Write takes runs of whole frames, from the first to the last, and on any thread. */
  virtual bool
  CanStreamFrames() const
  {
    return false;
  }

  virtual void
  Write(const Pixels & pixels) = 0;

  /** Throws an Error unless the file is complete. It may take as much memory as the largest Write. */
  virtual void
  Finish() = 0;
};

/** Opens an image file or a DICOM folder. `series` picks one series of a folder by its number, description or UID.
 * `feedback` must outlive the reader. */
std::unique_ptr<ImageReader>
OpenImage(const std::string & path, const Feedback & feedback, const std::string & series = "");

/** Throws an Error if the image's slices are uneven, for a caller that takes its pixels as they are stored. */
void
RequireEvenSlices(const ImageReader & reader);

/** Whether the format that `path` names keeps a list of volumes as one. In the others it is best made a series. */
bool
KeepsLists(const std::string & path);

/** Throws an Error unless the extension names a format that can hold this image, on a disk with room for it.
 * `file` and `feedback` must outlive the writer. Without a `level` of compression, only ".gz" is compressed. */
std::unique_ptr<ImageWriter>
CreateImage(const StagedFile & file, const ImageHeader & header, std::optional<int> level, const Feedback & feedback);
} // namespace ginterp::io

#endif
