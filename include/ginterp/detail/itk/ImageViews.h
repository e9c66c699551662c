#ifndef ginterp_detail_itk_ImageViews_h
#define ginterp_detail_itk_ImageViews_h


#include "itkDefaultVectorPixelAccessor.h"
#include "itkImage.h"
#include "itkImageRegionConstIterator.h"
#include "itkRGBAPixel.h"
#include "itkSpecialCoordinatesImage.h"
#include "itkSymmetricSecondRankTensor.h"

#include <optional>
#include <tuple>
#include <vector>

#include "ginterp/detail/job/ImageInfo.h"

/** ITK's images and regions as the engine sees them. */
namespace itk::detail
{
template <typename TImage>
using ComponentOf = typename NumericTraits<typename TImage::PixelType>::ValueType;

template <typename TImage>
constexpr ginterp::detail::ScalarType ScalarTypeOfImage = ginterp::detail::ScalarTypeOf<ComponentOf<TImage>>();

/** False for an image adaptor, whose pixels are computed from those in memory. */
template <typename TImage, typename TStored = typename TImage::InternalPixelType>
constexpr bool StoresItsPixels = std::is_same_v<typename TImage::AccessorType, DefaultPixelAccessor<TStored>> ||
                                 std::is_same_v<typename TImage::AccessorType, DefaultVectorPixelAccessor<TStored>>;

/** Whether the samples lie on no regular grid, so that only the image can convert between points and indices. */
template <typename TImage>
constexpr bool HasSpecialCoordinates =
  std::is_base_of_v<SpecialCoordinatesImage<typename TImage::PixelType, TImage::ImageDimension>, TImage>;

template <typename TImage>
constexpr bool HasAlpha = std::is_base_of_v<RGBAPixel<ComponentOf<TImage>>, typename TImage::PixelType>;

template <typename T, unsigned int VLength>
constexpr auto
KindOf(const SymmetricSecondRankTensor<T, VLength> *)
{
  return ginterp::detail::PixelKind::SymmetricTensor;
}
template <typename T, unsigned int VLength>
constexpr auto
KindOf(const Vector<T, VLength> *)
{
  return ginterp::detail::PixelKind::SpatialVector;
}
template <typename T, unsigned int VLength>
constexpr auto
KindOf(const CovariantVector<T, VLength> *)
{
  return ginterp::detail::PixelKind::CovariantVector;
}
template <typename T>
constexpr auto
KindOf(const VariableLengthVector<T> *)
{
  return ginterp::detail::PixelKind::SpatialVector;
}
constexpr auto
KindOf(const void *)
{
  return ginterp::detail::PixelKind::Scalar;
}

template <typename TImage>
unsigned int
ComponentCountOf(const TImage & image)
{
  using Pixel = typename TImage::PixelType;
  if constexpr (std::is_same_v<Pixel, VariableLengthVector<ComponentOf<TImage>>>)
  {
    return image.GetNumberOfComponentsPerPixel();
  }
  else
  {
    return NumericTraits<Pixel>::GetLength(Pixel{});
  }
}

/** Where the components of a pixel of any kind start. */
template <typename TPixel, typename TComponent = typename NumericTraits<TPixel>::ValueType>
const TComponent *
FirstComponentOf(const TPixel & pixel)
{
  if constexpr (std::is_same_v<TPixel, VariableLengthVector<TComponent>>)
  {
    return pixel.GetDataPointer();
  }
  else
  {
    return reinterpret_cast<const TComponent *>(&pixel);
  }
}

template <typename TPixel>
std::vector<double>
ComponentsOf(const TPixel & pixel)
{
  const auto * first = FirstComponentOf(pixel);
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

/** An image with special coordinates gets the grid of its indices. */
template <typename TImage>
ginterp::detail::ImageInfo
InfoOf(const TImage & image)
{
  return { TImage::ImageDimension,
           HasSpecialCoordinates<TImage> ? ginterp::detail::Grid{ BoxOf(image.GetLargestPossibleRegion()) }
                                         : GridOf(image),
           ScalarTypeOfImage<TImage>,
           KindOf(static_cast<const typename TImage::PixelType *>(nullptr)),
           ComponentCountOf(image),
           HasAlpha<TImage> };
}

/** Gives the image this grid. */
template <unsigned int VDimension>
void
SetGrid(ImageBase<VDimension> & image, const ginterp::detail::Grid & grid)
{
  typename ImageBase<VDimension>::DirectionType direction;
  for (unsigned int row = 0; row < VDimension; ++row)
  {
    std::copy_n(grid.direction[row].begin(), VDimension, direction[row]);
  }
  image.SetLargestPossibleRegion(RegionOf<VDimension>(grid.box));
  image.SetSpacing(grid.spacing.data());
  image.SetOrigin(grid.origin.data());
  image.SetDirection(direction);
}

template <typename TCoordinate, typename TImage, typename TPoint>
ContinuousIndex<TCoordinate, TImage::ImageDimension>
ContinuousIndexOf(const TImage & image, const TPoint & point)
{
  if constexpr (HasSpecialCoordinates<TImage> || !StoresItsPixels<TImage>)
  {
    // This is the only form that such images have in ITK 5.2.
    ContinuousIndex<TCoordinate, TImage::ImageDimension> index;
    static_cast<void>(image.TransformPhysicalPointToContinuousIndex(point, index));
    return index;
  }
  else
  {
    return image.template TransformPhysicalPointToContinuousIndex<TCoordinate>(point);
  }
}

/** The buffered region: an InputBuffer of a const image, an OutputBuffer of any other. */
template <typename TImage>
auto
BufferOf(TImage & image)
{
  static_assert(StoresItsPixels<std::remove_const_t<TImage>>, "An image adaptor can be an input, but not an output.");
  using Buffer = ginterp::detail::BasicBuffer<std::conditional_t<std::is_const_v<TImage>, const void, void>>;
  return Buffer::Dense(
    image.GetBufferPointer(), ScalarTypeOfImage<TImage>, BoxOf(image.GetBufferedRegion()), ComponentCountOf(image));
}

/** The pixels of an input, with the memory that holds them if the image does not. */
struct Samples
{
  ginterp::detail::InputBuffer buffer;
  ginterp::detail::Pixels      copy;
};

/** A view that holds `region`: the image's own buffer, or a copy of that part of an adaptor. */
template <typename TImage>
Samples
SamplesOf(const TImage & image, [[maybe_unused]] const typename TImage::RegionType & region)
{
  if constexpr (StoresItsPixels<TImage>)
  {
    return { BufferOf(image), {} };
  }
  else
  {
    const unsigned int            count = ComponentCountOf(image);
    const ginterp::detail::Pixels copy(ScalarTypeOfImage<TImage>, BoxOf(region), count);
    auto *                        next = static_cast<ComponentOf<TImage> *>(copy.GetBuffer().data);
    for (ImageRegionConstIterator<TImage> pixel(&image, region); !pixel.IsAtEnd(); ++pixel)
    {
      const typename TImage::PixelType value = pixel.Get();
      next = std::copy_n(FirstComponentOf(value), count, next);
    }
    return { copy.GetBuffer().ReadOnly(), copy };
  }
}

/** Filters also hand their input to an interpolator while they negotiate regions. It then has no buffer, or that of an
 * earlier update, which may be too small for the pixels that it now announces. */
template <typename TImage>
bool
HasPixels(const TImage * image)
{
  if (image == nullptr || image->GetBufferPointer() == nullptr || image->GetBufferedRegion().GetNumberOfPixels() == 0)
  {
    return false;
  }
  // Those who lend ITK their own memory often state its size in pixels, whatever the components.
  const auto & container = *image->GetPixelContainer();
  const bool   countsComponents = container.GetContainerManageMemory() &&
                                std::is_same_v<typename TImage::PixelType, VariableLengthVector<ComponentOf<TImage>>>;
  return container.Size() >=
         image->GetBufferedRegion().GetNumberOfPixels() * (countsComponents ? ComponentCountOf(*image) : 1);
}

/** Equal stamps mean the same pixels, even where a buffer was refilled without a call to Modified(). */
using ImageStamp = std::tuple<const void *, ModifiedTimeType, std::uint64_t>;

inline ImageStamp
StampOf(const DataObject & image, const ginterp::detail::InputBuffer & pixels)
{
  return { &image, image.GetMTime(), FingerprintOf(pixels) };
}
} // namespace itk::detail

#endif
