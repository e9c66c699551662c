#include "io/LibraryFormats.h"

namespace ginterp::io
{
const LibraryFormats &
GetLibraryFormats()
{
  static const LibraryFormats formats{
    OpenWithItk,           OpenDicom, CreateWithItk, ReadHdf5TransformRecords, WriteHdf5TransformRecords, SetCrashGuard,
    StagedFile::GetStaging
  };
  return formats;
}
} // namespace ginterp::io
