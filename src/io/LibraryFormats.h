#ifndef ginterp_io_LibraryFormats_h
#define ginterp_io_LibraryFormats_h

#include "io/LibraryCall.h"
#include "io/image/Formats.h"
#include "io/transform/RegisteredFrames.h"
#include "io/transform/TransformRecords.h"

namespace ginterp::io
{
/** The only way into the code in `itk/` and `dicom/`. It needs about a hundred shared libraries, and loading them takes
 * as long as resampling a brain. A program may therefore define GetLibraryFormats itself, to load them on demand. */
struct LibraryFormats
{
  decltype(&OpenWithItk)               openImage;
  decltype(&OpenDicom)                 openDicom;
  decltype(&ReadRegisteredFrames)      readRegisteredFrames;
  decltype(&CreateWithItk)             createImage;
  decltype(&ReadHdf5TransformRecords)  readHdf5Transforms;
  decltype(&WriteHdf5TransformRecords) writeHdf5Transforms;
  decltype(&SetCrashGuard)             setCrashGuard;
  decltype(&StagedFile::GetStaging)    getStaging;
};

const LibraryFormats &
GetLibraryFormats();
} // namespace ginterp::io

#endif
