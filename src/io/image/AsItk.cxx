#include "io/image/AsItk.h"

#include "base/Path.h"
#include "base/Text.h"
#include "io/LibraryFormats.h"
#include "io/raw/NiftiHeader.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ginterp::io
{
namespace
{
/** Another reader's pixels, in the same order, under a header of its own. */
class ForwardingReader : public ImageReader
{
public:
  ForwardingReader(std::unique_ptr<ImageReader> stored, ImageHeader header)
    : m_Stored(std::move(stored))
  {
    m_Header = std::move(header);
    m_Files = m_Stored->GetFiles();
  }

  bool
  CanStream() const override
  {
    return m_Stored->CanStream();
  }

  bool
  CanStreamFrames() const override
  {
    return m_Stored->CanStreamFrames();
  }

protected:
  void
  ReadInto(const detail::OutputBuffer & pixels) override
  {
    ReadFrom(*m_Stored, pixels);
  }

private:
  std::unique_ptr<ImageReader> m_Stored;
};

/** ITK's NIfTI library takes a stored NaN or infinity for zero, before it scales. */
class FiniteReader final : public ForwardingReader
{
public:
  FiniteReader(std::unique_ptr<ImageReader> stored, const ImageHeader & header)
    : ForwardingReader(std::move(stored), header)
    , m_Replacement(EncodingOf(header.valueSource->fields).intercept)
  {}

private:
  void
  ReadInto(const detail::OutputBuffer & pixels) override
  {
    ForwardingReader::ReadInto(pixels);
    const std::int64_t count = pixels.box.Count() * pixels.channels;
    if (pixels.type == ScalarType::Float32)
    {
      Replace(static_cast<float *>(pixels.data), count);
    }
    else
    {
      Replace(static_cast<double *>(pixels.data), count);
    }
  }

  template <typename TReal>
  void
  Replace(TReal * values, std::int64_t count) const
  {
    std::replace_if(
      values, values + count, [](TReal value) { return !std::isfinite(value); }, static_cast<TReal>(m_Replacement));
  }

  double m_Replacement;
};
} // namespace

std::unique_ptr<ImageReader>
AsItkReads(const std::string & path, std::unique_ptr<ImageReader> own, const Feedback & feedback)
{
  const ImageHeader header = own->GetHeader();
  if (header.valueSource && !IsInteger(EncodingOf(header.valueSource->fields).type))
  {
    return std::make_unique<FiniteReader>(std::move(own), header);
  }
  // ITK's versions disagree about DICOM, so the one that we are built on cannot stand for ANTs'. None reads a folder.
  if (std::error_code error; header.format == "DICOM" && !std::filesystem::is_directory(PathOf(path), error))
  {
    feedback.warning(Quote(path) + " is DICOM, and is read by its attributes. ANTs may take another spacing or scale; "
                                   "convert it to NIfTI before the registration.");
  }
  // ITK knows MRC under these two extensions only.
  if (header.format == "MRC" && (ExtensionOf(path) == ".mrc" || ExtensionOf(path) == ".rec"))
  {
    return InPlaceOfOwn(GetLibraryFormats().openImage(path, feedback), *own, feedback);
  }
  return own;
}

std::unique_ptr<ImageReader>
InPlaceOfOwn(std::unique_ptr<ImageReader> itks, const ImageReader & own, const Feedback & feedback)
{
  const ImageHeader & a = itks->GetHeader();
  const ImageHeader & b = own.GetHeader();
  if (a.type != b.type || a.channels != b.channels || !SameGrid(a.grid, b.grid))
  {
    feedback.warning(IgnoredByItkWarning(own.GetFiles().front(), "a part of the header"));
  }
  return itks;
}

std::string
IgnoredByItkWarning(const std::string & path, const std::string & what)
{
  return "As in ITK, " + what + " of " + Quote(path) +
         " is ignored. To apply it, first convert the file with `ginterp resample`.";
}

Grid
GridInDimension(const ImageHeader & header, unsigned int dimension, const Feedback & feedback)
{
  Grid grid = LeadingAxes(header.grid, dimension);
  // ITK drops the direction with any axis. We keep that of a series of volumes, whose time is apart from space.
  if (dimension != 2 || header.dimension <= dimension)
  {
    return grid;
  }
  const detail::Matrix stored = std::exchange(grid.direction, detail::IdentityMatrix);
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    // ITK applies the sign of a spacing afterwards.
    if (header.gridSource && header.gridSource->fields.pixdim[axis + 1] < 0)
    {
      grid.direction[axis][axis] = -1;
    }
  }
  if (grid.direction != stored)
  {
    feedback.warning("A volume stands for a picture under --dimensionality 2. As in ANTs, its direction is ignored.");
  }
  return grid;
}

std::unique_ptr<ImageReader>
WithDimension(std::unique_ptr<ImageReader> stored, unsigned int dimension)
{
  ImageHeader header = stored->GetHeader();
  header.dimension = dimension;
  header.grid = LeadingAxes(header.grid, dimension);
  return std::make_unique<ForwardingReader>(std::move(stored), std::move(header));
}
} // namespace ginterp::io
