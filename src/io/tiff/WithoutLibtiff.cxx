// Takes the place of libtiff/ in a build without that library.

#include "io/Damage.h"
#include "io/tiff/Tiff.h"

namespace ginterp::io
{
std::unique_ptr<ImageReader>
OpenWithLibtiff(const std::string & path, const TiffLayout & layout, const Feedback & /*feedback*/)
{
  RefuseFile(path,
             "ITK misreads TIFF with this ",
             layout.obstacleToItk,
             ", and this build has no libtiff; build with that, or convert the file to NRRD");
}

std::unique_ptr<ImageWriter>
CreateOmeTiff(const StagedFile & /*file*/, const ImageHeader & /*header*/, const Feedback & /*feedback*/)
{
  return nullptr;
}
} // namespace ginterp::io
