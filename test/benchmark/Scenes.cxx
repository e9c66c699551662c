#include "benchmark/Scenes.h"

#include "ginterp/detail/itk/ImageViews.h"
#include "ginterp/detail/job/Plan.h"

#include "itkEuler3DTransform.h"
#include "itkImageFileReader.h"

namespace ginterp::bench
{
namespace
{
template <typename TImage>
typename TImage::Pointer
Enlarged(const detail::Box & part, const detail::Index & size, double gain)
{
  detail::Request request;
  request.input = itk::detail::InfoOf(*Brain());
  request.input.grid = { part };
  request.exactGrid = { request.input.dimension, detail::WithSize(request.input.grid, size) };
  request.outputType = itk::detail::ScalarTypeOfImage<TImage>;
  request.antialias = false;
  const detail::Box & box = request.exactGrid->grid.box;

  const auto image = TImage::New();
  image->SetRegions(itk::detail::RegionOf<TImage::ImageDimension>(box));
  image->Allocate();
  Resolve(request).Run(
    itk::detail::BufferOf(*Brain()).Crop(part), std::nullopt, itk::detail::BufferOf(*image), detail::Executor());
  std::for_each_n(image->GetBufferPointer(), box.Count(), [gain](auto & value) { value *= gain; });
  return image;
}
} // namespace

FloatVolume::Pointer
ReadVolume(const std::string & path)
{
  const auto reader = itk::ImageFileReader<FloatVolume>::New();
  reader->SetFileName(path);
  reader->Update();
  FloatVolume::Pointer image = reader->GetOutput();
  image->DisconnectPipeline();
  return image;
}

const FloatVolume *
Brain()
{
  static const FloatVolume::Pointer brain = ReadVolume(GINTERP_MRI_DIR "/ch2.nii.gz");
  return brain;
}

const FloatVolume *
Macaque()
{
  static const FloatVolume::Pointer brain = ReadVolume(GINTERP_MRI_DIR "/inia19-t1-brain.nii.gz");
  return brain;
}

ShortVolume::Pointer
EnlargedBrain(unsigned int slices)
{
  return Enlarged<ShortVolume>(itk::detail::GridOf(*Brain()).box, { 512, 512, slices, 1 }, 10);
}

const FloatVolume *
TenfoldBrain()
{
  static const auto brain = Enlarged<FloatVolume>(itk::detail::GridOf(*Brain()).box, { 390, 467, 390, 1 }, 1);
  return brain;
}

const FloatPicture *
EnlargedSlice()
{
  static const auto slice = Enlarged<FloatPicture>({ { 0, 0, 90 }, { 181, 217, 1, 1 } }, { 2048, 2048, 1, 1 }, 1);
  return slice;
}

Transform3::Pointer
Rotation(const itk::ImageBase<3> & image, double x, double y, double z)
{
  const auto rotation = itk::Euler3DTransform<double>::New();
  rotation->SetCenter(itk::Point<double, 3>(itk::detail::GridOf(image).Centre().data()));
  rotation->SetRotation(x, y, z);
  return rotation.GetPointer();
}
} // namespace ginterp::bench
