#ifndef ginterp_plugin_Fields_h
#define ginterp_plugin_Fields_h

#include "ginterp/detail/itk/ImageViews.h"

namespace itk::detail::plugin
{
template <typename TReal, unsigned int VDimension>
using FieldOf = Image<Vector<TReal, VDimension>, VDimension>;

/** The obstacle, unless the image's pixels are all those that `output` has and wants. */
template <typename TImage, typename TOutput>
const char *
UnlessWhole(const TImage & image, const TOutput & output)
{
  const bool whole = HasPixels(&image) && image.GetBufferedRegion() == output.GetLargestPossibleRegion() &&
                     image.GetBufferedRegion() == output.GetRequestedRegion();
  return whole ? "" : "only a part of the image is wanted or at hand";
}

/** Whether all of the image is in memory, with indices from 0 on. */
template <typename TImage>
bool
IsWholeFromZero(const TImage * image)
{
  return HasPixels(image) && image->GetBufferedRegion() == image->GetLargestPossibleRegion() &&
         image->GetBufferedRegion().GetIndex() == typename TImage::IndexType{};
}
} // namespace itk::detail::plugin

#endif
