#include "io/tiff/Tiff.h"

#include "io/Damage.h"
#include "io/image/Rearranged.h"
#include "io/itk/ItkTypes.h"

#include <cmath>

namespace ginterp::io
{
std::unique_ptr<ImageReader>
OpenTiff(const std::string & path, const Feedback & feedback)
{
  const TiffLayout layout = ReadTiffLayout(path, feedback);
  const bool       byItk = layout.obstacleToItk == nullptr || layout.encodesColours;
  auto             stored = byItk ? OpenAsItkDoes(path, feedback) : OpenWithLibtiff(path, layout, feedback);
  ImageHeader      header = stored->GetHeader();
  Grid &           grid = header.grid;
  const auto [slices, frames, channels] = layout.counts;
  if (grid.box.size[2] != layout.pages)
  {
    RefuseFile(path,
               "ITK takes only some of its pages, because their NewSubfileType differs; save it as a plain stack");
  }
  if (channels > 1 && header.channels > 1)
  {
    RefuseFile(path, "it has several channels, and each is in colour or complex; split the channels");
  }
  const detail::Index dense = detail::InputBuffer::Dense(nullptr, header.type, grid.box, header.channels).stride;
  const Rearrangement rearrangement{ { dense[0], dense[1], dense[2] * layout.strides[0], dense[2] * layout.strides[1] },
                                     channels > 1 ? dense[2] * layout.strides[2] : 1,
                                     layout.slope,
                                     layout.intercept };
  header.channels *= channels;
  header.dimension = frames > 1 ? 4 : (slices > 1 ? 3 : 2);
  header.isCalibrated = layout.isCalibrated;
  grid.box.size[2] = slices;
  grid.box.size[3] = frames;
  for (unsigned int axis = 0; axis < header.dimension; ++axis)
  {
    RequireSpacing(path, axis, layout.spacing[axis]);
    grid.origin[axis] = layout.origin[axis];
    grid.spacing[axis] = std::abs(layout.spacing[axis]);
    grid.direction[axis][axis] = std::copysign(1.0, layout.spacing[axis]);
  }
  return Rearranged(std::move(stored), std::move(header), rearrangement);
}
} // namespace ginterp::io
