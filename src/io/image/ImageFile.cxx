#include "io/image/ImageFile.h"

#include "base/Path.h"
#include "base/Text.h"
#include "engine/image/Convert.h"
#include "io/LibraryFormats.h"
#include "io/MachineMemory.h"
#include "io/compression/Deflater.h"
#include "io/image/AsItk.h"
#include "io/image/Formats.h"
#include "io/image/Pairs.h"

#include <cmath>
#include <limits>

namespace ginterp::io
{
namespace
{
/** NIfTI, MGH and MRC keep the geometry in floats. */
void
CheckPlaceInFloats(const StagedFile & file, const Grid & grid, const Feedback & feedback)
{
  // These limits leave room within a float's range for a change of unit.
  constexpr double largest = 1e30;
  constexpr double smallest = 1e-30;
  double           finest = largest;
  double           farthest = 0;
  for (unsigned int axis = 0; axis < detail::MaximumDimension; ++axis)
  {
    const double spacing = std::abs(grid.spacing[axis]);
    const double origin = std::abs(grid.origin[axis]);
    if (spacing < smallest || origin + spacing * static_cast<double>(grid.box.size[axis]) > largest)
    {
      Refuse("Cannot write ",
             Quote(file.GetDestination()),
             ": its header holds floats, which cannot take the spacing ",
             grid.spacing[axis],
             " with the origin ",
             grid.origin[axis],
             "; use .nrrd or .mha.");
    }
    if (axis < 3)
    {
      finest = std::min(finest, spacing);
      farthest = std::max(farthest, origin);
    }
  }
  constexpr double tolerance = 0.1; // of a pixel
  if (farthest * std::numeric_limits<float>::epsilon() / 2 > tolerance * finest)
  {
    feedback.warning(
      "The origin of " + Quote(file.GetDestination()) +
      " is so far from zero that its header may round it by over a tenth of a pixel; .nrrd and .mha do not.");
  }
}
} // namespace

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
  if (std::error_code error; !std::filesystem::is_directory(PathOf(path), error))
  {
    RequireReadable(path);
    if (!series.empty())
    {
      throw Error("A series is chosen within a DICOM folder, but " + Quote(path) +
                  " is a file; name its folder. --series is for the input, and --reference-series for the reference.");
    }
    for (const auto open : { OpenNifti, OpenMgh, OpenMrc })
    {
      reader = reader ? std::move(reader) : open(path, feedback);
    }
  }
  reader = reader ? std::move(reader) : GetLibraryFormats().openDicom(path, series, feedback);
  reader = reader ? std::move(reader) : GetLibraryFormats().openImage(path, feedback);
  if (feedback.followsItk)
  {
    RequireEvenSlices(*reader);
    reader = AsItkReads(path, std::move(reader), feedback);
  }
  reader->GetHeader().grid.Validate(("The image " + Quote(path)).c_str());
  return reader;
}

void
RequireEvenSlices(const ImageReader & reader)
{
  if (reader.GetHeader().grid.slices)
  {
    Refuse("The slices of ",
           Quote(reader.GetFiles().front()),
           " and its series are uneven; put them on an even grid first, with ginterp resample.");
  }
}

bool
KeepsLists(const std::string & path)
{
  return ExtensionOf(path) == ".nrrd" || ExtensionOf(path) == ".nhdr";
}

std::string
LostPlaceWarning(const std::string & format, const StagedFile & file)
{
  return format + " does not keep all of the spacing, origin and direction of " + Quote(file.GetDestination()) +
         "; .nii.gz, .nrrd and .mha do.";
}

std::unique_ptr<ImageWriter>
CreateImage(const StagedFile & file, const ImageHeader & header, std::optional<int> level, const Feedback & feedback)
{
  RequireOwnDataFile(file.GetDestination(), level.value_or(0) > 0);

  // A compressed file's size is unknown until it is written.
  const std::string extension = ExtensionOf(file.GetPath());
  const bool        isGzip = EndsWith(extension, ".gz") || extension == ".mgz";
  const bool        isPicture = extension == ".png" || extension.rfind(".jp", 0) == 0;
  if (!isGzip && !isPicture && level.value_or(0) == 0)
  {
    file.RequireSpace(header.BytesOf(header.grid.box));
  }
  const auto gzipLevel = isGzip ? std::optional(level.value_or(FastestCompression)) : std::nullopt;
  auto       writer = CreateNifti(file, header, gzipLevel, feedback);
  const bool isNifti = writer != nullptr;
  for (const auto create : { CreateMgh, CreateMrc })
  {
    writer = writer ? std::move(writer) : create(file, header, gzipLevel, feedback);
  }
  if (writer)
  {
    CheckPlaceInFloats(file, header.grid, feedback);
  }
  const bool hasTextHeader = KeepsLists(file.GetPath()) || extension == ".mha" || extension == ".mhd";
  if (level && !hasTextHeader && !(writer && (isGzip || level == 0)))
  {
    Refuse("--compression does not apply to ", Quote(file.GetDestination()), "; use .nii.gz, .mgz, .nrrd or .mha.");
  }
  writer = writer ? std::move(writer) : GetLibraryFormats().createImage(file, header, feedback);
  if (header.hasGradients && !KeepsLists(file.GetPath()))
  {
    feedback.warning("The diffusion gradients and b-values are lost in " + Quote(file.GetDestination()) +
                     "; a NRRD output keeps them.");
  }
  if (!header.isOriented && !isNifti && !isPicture && header.dimension > 2)
  {
    feedback.warning("The input has no orientation, but " + Quote(file.GetDestination()) +
                     " cannot say so. It has ITK's assumption, in which left and right may be swapped.");
  }
  if (hasTextHeader && level && *level > 0)
  {
    return WithCompression(std::move(writer), file, std::llround(header.BytesOf(header.grid.box)), *level);
  }
  return writer;
}
} // namespace ginterp::io
