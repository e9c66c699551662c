#ifndef ginterp_io_dicom_Instance_h
#define ginterp_io_dicom_Instance_h

#include "io/dicom/Attributes.h"
#include "io/image/ImageFile.h"

namespace ginterp::io::dicom
{
/** The header of one file. */
struct Instance
{
  std::string path;
  Attributes  attributes;

  /** Where the pixels' bytes start, if they are stored plainly; else 0. */
  std::int64_t pixelsOffset{};
  bool         isBigEndian{};
  bool         isRunLength{};
  bool         isDeflated{};

  /** Whether its class calls for pixels. */
  bool isImageClass{};

  bool
  HasPixels() const
  {
    return attributes.Number(tag::Rows) && attributes.Number(tag::BitsAllocated);
  }
};

/** Nothing if the file is not DICOM. Throws an Error if it is, but cannot be parsed. */
std::optional<Instance>
ReadInstance(const std::string & path);

/** The files of the series in and below `folder` that `wanted` names, which may be empty if there is only one. */
std::vector<Instance>
FindSeries(const std::string & folder, const std::string & wanted);

/** The numbers that a file stores, before any rescaling: columns by rows by frames. Throws an Error at once if the
 * file is too short for them, or they cannot be decoded. */
std::unique_ptr<ImageReader>
OpenStoredPixels(const Instance & instance, const Feedback & feedback);
} // namespace ginterp::io::dicom

#endif
