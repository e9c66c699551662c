#include "io/LibraryFormats.h"

namespace ginterp::io
{
const LibraryFormats &
GetLibraryFormats()
{
  static const LibraryFormats formats{ OpenWithItk,
                                       OpenDicom,
                                       ReadRegisteredFrames,
                                       CreateWithItk,
                                       ReadHdf5TransformRecords,
                                       WriteHdf5TransformRecords,
                                       SetCrashGuard,
                                       StagedFile::GetStaging };
  return formats;
}
} // namespace ginterp::io
