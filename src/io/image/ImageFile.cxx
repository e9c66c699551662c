#include "io/image/ImageFile.h"

#include "base/Text.h"
#include "engine/Convert.h"
#include "ginterp/detail/Resample.h"
#include "io/LibraryFormats.h"
#include "io/MachineMemory.h"
#include "io/compression/Deflater.h"
#include "io/image/Formats.h"

#include <cmath>
#include <filesystem>

namespace ginterp::io
{
void
CopyPixels(const detail::InputBuffer & from, const detail::OutputBuffer & to)
{
  detail::ResampleJob identity;
  identity.input.box = identity.output.box = to.box;
  identity.model.kernels.fill(Kernel::FromName("nearest"));
  identity.model.doublePrecision = true;
  detail::Resample(identity, from.Crop(to.box), to, detail::Executor());
}

Pixels
ImageReader::Read(const Box & box)
{
  static const double available = MachineMemory();
  if (const double bytes = m_Header.BytesOf(box); bytes > available)
  {
    throw Error("Cannot read " + Quote(m_Files.front()) + ": its pixels take " + FormatBytes(bytes) +
                ", more than the " + FormatBytes(available) + " of memory here; crop it first.");
  }
  Pixels pixels(m_Header.type, box, m_Header.channels);
  PreferHugePages(pixels.GetBuffer());
  ReadInto(pixels.GetBuffer());
  return pixels;
}

std::unique_ptr<ImageReader>
OpenImage(const std::string & path, const Feedback & feedback, const std::string & series)
{
  std::unique_ptr<ImageReader> reader;
  if (std::error_code error; std::filesystem::is_directory(path, error))
  {
    reader = GetLibraryFormats().openDicomFolder(path, series, feedback);
  }
  else
  {
    RequireReadable(path);
    if (!series.empty())
    {
      throw Error("--series chooses within a DICOM folder, but " + Quote(path) + " is a file; name its folder.");
    }
    reader = OpenNifti(path, feedback);
    if (!reader)
    {
      reader = GetLibraryFormats().openImage(path, feedback);
    }
  }
  reader->GetHeader().grid.Validate(("The image " + Quote(path)).c_str());
  return reader;
}

std::unique_ptr<ImageWriter>
CreateImage(const StagedFile & file, const ImageHeader & header, std::optional<int> level, const Feedback & feedback)
{
  // A compressed file's size is unknown until it is written.
  const std::string extension = ExtensionOf(file.GetPath());
  const bool        compressed = EndsWith(extension, ".gz") || extension == ".png" || extension.rfind(".jp", 0) == 0;
  if (!compressed)
  {
    file.RequireSpace(header.BytesOf(header.grid.box));
  }
  const bool isGzip = EndsWith(extension, ".gz");
  auto       nifti =
    CreateNifti(file, header, isGzip ? std::optional(level.value_or(FastestCompression)) : std::nullopt, feedback);
  const bool hasTextHeader = extension == ".nrrd" || extension == ".nhdr" || extension == ".mha" || extension == ".mhd";
  if (level && !hasTextHeader && !(nifti && (isGzip || level == 0)))
  {
    Refuse("--compression does not apply to ", Quote(file.GetDestination()), "; use .nii.gz, .nrrd or .mha.");
  }
  auto writer = nifti ? std::move(nifti) : GetLibraryFormats().createImage(file, header, feedback);
  if (hasTextHeader && level && *level > 0)
  {
    return WithCompression(std::move(writer), file, std::llround(header.BytesOf(header.grid.box)), *level);
  }
  return writer;
}
} // namespace ginterp::io
