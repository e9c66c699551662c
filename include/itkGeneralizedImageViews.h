#ifndef itkGeneralizedImageViews_h
#define itkGeneralizedImageViews_h

#include "ginterp/detail/Buffer.h"

#include "itkDefaultVectorPixelAccessor.h"
#include "itkImage.h"

#include <optional>
#include <tuple>
#include <vector>

/** ITK's images and regions as the engine sees them. */
namespace itk::detail
{
template <typename TImage>
using ComponentOf = typename NumericTraits<typename TImage::PixelType>::ValueType;

template <typename TImage>
constexpr ginterp::detail::ScalarType ScalarTypeOfImage = ginterp::detail::ScalarTypeOf<ComponentOf<TImage>>();

/** The components of a pixel of any kind. */
template <typename TPixel>
std::vector<double>
ComponentsOf(const TPixel & pixel)
{
  using Component = typename NumericTraits<TPixel>::ValueType;
  const Component * first = nullptr;
  if constexpr (std::is_same_v<TPixel, VariableLengthVector<Component>>)
  {
    first = pixel.GetDataPointer();
  }
  else
  {
    first = reinterpret_cast<const Component *>(&pixel);
  }
  return std::vector<double>(first, first + NumericTraits<TPixel>::GetLength(pixel));
}

template <unsigned int VDimension>
ginterp::detail::Box
BoxOf(const ImageRegion<VDimension> & region)
{
  ginterp::detail::Box box;
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    box.start[axis] = region.GetIndex(axis);
    box.size[axis] = static_cast<std::int64_t>(region.GetSize(axis));
  }
  return box;
}

template <unsigned int VDimension>
ImageRegion<VDimension>
RegionOf(const ginterp::detail::Box & box)
{
  ImageRegion<VDimension> region;
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    region.SetIndex(axis, static_cast<IndexValueType>(box.start[axis]));
    region.SetSize(axis, static_cast<SizeValueType>(box.size[axis]));
  }
  return region;
}

/** The grid of the largest possible region. */
template <unsigned int VDimension>
ginterp::detail::Grid
GridOf(const ImageBase<VDimension> & image)
{
  ginterp::detail::Grid grid;
  grid.box = BoxOf(image.GetLargestPossibleRegion());
  for (unsigned int row = 0; row < VDimension; ++row)
  {
    grid.spacing[row] = image.GetSpacing()[row];
    grid.origin[row] = image.GetOrigin()[row];
    std::copy_n(image.GetDirection()[row], VDimension, grid.direction[row].begin());
  }
  return grid;
}

/** The buffered region: an InputBuffer of a const image, an OutputBuffer of any other. */
template <typename TImage>
auto
BufferOf(TImage & image)
{
  using Stored = typename TImage::InternalPixelType;
  static_assert(std::is_same_v<typename TImage::AccessorType, DefaultPixelAccessor<Stored>> ||
                  std::is_same_v<typename TImage::AccessorType, DefaultVectorPixelAccessor<Stored>>,
                "The pixels must lie in memory as they are; cast an image adaptor to an image first.");
  using Buffer = ginterp::detail::BasicBuffer<std::conditional_t<std::is_const_v<TImage>, const void, void>>;
  return Buffer::Dense(image.GetBufferPointer(),
                       ScalarTypeOfImage<TImage>,
                       BoxOf(image.GetBufferedRegion()),
                       image.GetNumberOfComponentsPerPixel());
}

/** The buffer of a mask, if there is one. Throws unless it lies on the image's grid and covers `region`. */
template <unsigned int VDimension>
std::optional<ginterp::detail::InputBuffer>
MaskBufferOf(const Image<unsigned char, VDimension> * mask,
             const ImageBase<VDimension> &            image,
             const ImageRegion<VDimension> &          region)
{
  if (mask == nullptr)
  {
    return std::nullopt;
  }
  if (!ginterp::detail::SharesGeometry(GridOf(*mask), GridOf(image)) || !mask->GetBufferedRegion().IsInside(region))
  {
    itkGenericExceptionMacro(<< "The mask must have the image's origin, spacing and direction, and cover it.");
  }
  return BufferOf(*mask);
}

/** Equal stamps mean the same pixels, as far as Modified() has been called for each change. */
using ImageStamp = std::tuple<const void *, const void *, ModifiedTimeType>;

template <typename TImage>
ImageStamp
StampOf(const TImage * image)
{
  return image == nullptr ? ImageStamp{} : ImageStamp{ image, image->GetBufferPointer(), image->GetMTime() };
}
} // namespace itk::detail

#endif
