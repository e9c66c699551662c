#include "io/host/FileHost.h"

#include "io/LibraryFormats.h"
#include "io/image/AsItk.h"

namespace ginterp::io
{
namespace
{
ImageInMemory
ReadField(const std::string & path, const Feedback & feedback)
{
  auto reader = OpenImage(path, feedback);
  if (feedback.followsItk && reader->GetHeader().dimension == 2 && reader->GetHeader().channels == 3 &&
      reader->GetHeader().kind == PixelKind::SpatialVector)
  {
    reader = WithDimension(std::move(reader), 3); // NIfTI's field of one slice
  }
  return { reader->GetHeader(), reader->Read(reader->GetHeader().grid.box) };
}
} // namespace

TransformHost
HostOfFiles(const Feedback & feedback)
{
  TransformHost host;
  static_cast<Feedback &>(host) = feedback;
  host.readHeader = [&feedback](const std::string & path) { return OpenImage(path, feedback)->GetHeader(); };
  host.readField = [&feedback](const std::string & path) { return ReadField(path, feedback); };
  host.readHdf5 = [](const std::string & path) {
    std::vector<TransformRecord> records;
    CallReader(path, [&, read = GetLibraryFormats().readHdf5Transforms] { records = read(path); });
    return records;
  };
  host.readDicom = [](const std::string & path) { return GetLibraryFormats().readRegisteredFrames(path); };
  host.instantiate = InstantiateWithItk;
  return host;
}
} // namespace ginterp::io
