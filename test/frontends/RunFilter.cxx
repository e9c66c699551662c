// Runs GeneralizedResampleImageFilter or its interpolator on the case that frontends.py has put in the working folder.
#include "itkGeneralizedResampleImageFilter.h"

#include "itkAffineTransform.h"
#include "itkIndexRange.h"
#include "itkVectorImage.h"

#include <nlohmann/json.hpp>

#include <fstream>
#include <iostream>
#include <map>

namespace
{
using nlohmann::json;
using Volume = itk::Image<float, 3>;

template <typename TImage>
typename TImage::Pointer
ImageOn(const json & grid)
{
  auto                      image = TImage::New();
  typename TImage::SizeType size;
  std::copy(grid["size"].begin(), grid["size"].end(), size.begin());
  image->SetRegions(size);
  image->SetSpacing(grid["spacing"].get<std::vector<double>>().data());
  image->SetOrigin(grid["origin"].get<std::vector<double>>().data());
  return image;
}

template <typename TImage>
std::streamsize
BytesOf(const TImage & image)
{
  return image.GetPixelContainer()->Size() * sizeof(typename TImage::InternalPixelType);
}

template <typename TImage>
typename TImage::Pointer
Read(const json & grid, const char * path)
{
  auto image = ImageOn<TImage>(grid);
  image->SetNumberOfComponentsPerPixel(grid["components"]);
  image->Allocate();
  std::ifstream(path, std::ios::binary).read(reinterpret_cast<char *>(image->GetBufferPointer()), BytesOf(*image));
  return image;
}

template <unsigned int VDimension, typename TFilter>
void
SetTransform(TFilter & filter, const json & parameters)
{
  const auto                       transform = itk::AffineTransform<double, VDimension>::New();
  itk::OptimizerParameters<double> values(parameters.size());
  std::copy(parameters.begin(), parameters.end(), values.begin());
  transform->SetParameters(values);
  filter.SetTransform(transform);
}

/** Has the filter make its output in slabs along the last axis, as a streaming writer does. */
template <typename TFilter>
void
WriteInPieces(TFilter & filter, itk::SizeValueType pieces, std::ostream & file)
{
  filter.UpdateOutputInformation();
  auto &                   output = *filter.GetOutput();
  auto                     slab = output.GetLargestPossibleRegion();
  const unsigned int       axis = slab.GetImageDimension() - 1;
  const itk::SizeValueType length = slab.GetSize(axis);
  const itk::SizeValueType step = (length + pieces - 1) / pieces;
  for (itk::SizeValueType first = 0; first < length; first += step)
  {
    slab.SetIndex(axis, static_cast<itk::IndexValueType>(first));
    slab.SetSize(axis, std::min(step, length - first));
    output.SetRequestedRegion(slab);
    output.Update();

    file.write(reinterpret_cast<const char *>(output.GetBufferPointer()), BytesOf(output));
  }
}

/** The filter's job, by an interpolator with its settings. */
void
WriteInterpolated(itk::GeneralizedResampleImageFilter<Volume, Volume> & filter, std::ostream & file)
{
  const auto interpolator = itk::GeneralizedInterpolateImageFunction<Volume>::New();
  for (unsigned int axis = 0; axis < Volume::ImageDimension; ++axis)
  {
    interpolator->SetKernel(axis, filter.GetKernel(axis));
  }
  interpolator->SetBoundary(filter.GetBoundary());
  interpolator->SetClampToInputRange(filter.GetClampToInputRange());
  interpolator->SetBounded(filter.GetBounded());
  interpolator->SetMaskImage(filter.GetMaskImage());
  interpolator->SetInputImage(filter.GetInput());

  filter.UpdateOutputInformation();
  const Volume & grid = *filter.GetOutput();
  for (const auto & index : itk::ImageRegionIndexRange<Volume::ImageDimension>(grid.GetLargestPossibleRegion()))
  {
    const auto  point = filter.GetTransform()->TransformPoint(grid.TransformIndexToPhysicalPoint<double>(index));
    const float value = interpolator->IsInsideBuffer(point) ? static_cast<float>(interpolator->Evaluate(point))
                                                            : filter.GetDefaultPixelValue();
    file.write(reinterpret_cast<const char *>(&value), sizeof(value));
  }
}

template <typename TInput, typename TOutput = TInput>
void
Run(const json & job)
{
  using Filter = itk::GeneralizedResampleImageFilter<TInput, TOutput>;
  const auto filter = Filter::New();
  filter->SetInput(Read<TInput>(job["input"], "input.raw"));
  if (job.contains("mask"))
  {
    filter->SetMaskImage(Read<typename Filter::MaskImageType>(job["mask"], "mask.raw"));
  }
  if (job.contains("transform"))
  {
    (job["transform"].size() == 12 ? SetTransform<3, Filter> : SetTransform<4, Filter>)(*filter, job["transform"]);
  }
  filter->UseReferenceImageOn();
  if (!job.contains("reference"))
  {
    filter->SetReferenceImage(filter->GetInput());
  }
  else if (job["reference"]["size"].size() == 3)
  {
    filter->SetReferenceImage(ImageOn<itk::ImageBase<3>>(job["reference"]));
  }
  else
  {
    filter->SetReferenceImage(ImageOn<itk::ImageBase<4>>(job["reference"]));
  }
  if constexpr (std::is_arithmetic_v<typename TOutput::PixelType>)
  {
    filter->SetDefaultPixelValue(job.value("fill", 0));
  }
  else if (job.contains("fill"))
  {
    typename TOutput::PixelType fill;
    itk::NumericTraits<typename TOutput::PixelType>::SetLength(fill, job["input"]["components"]);
    fill.Fill(job["fill"]);
    filter->SetDefaultPixelValue(fill);
  }
  if (job.contains("antialias"))
  {
    filter->SetAntialias(job["antialias"]);
  }
  const json kernels = job.value("kernel", json("omoms3"));
  for (unsigned int axis = 0; axis < TInput::ImageDimension; ++axis)
  {
    filter->SetKernel(axis,
                      ginterp::Kernel::FromName((kernels.is_array() ? kernels[axis] : kernels).get<std::string>()));
  }
  filter->SetBoundary(ginterp::BoundaryFromName(job.value("boundary", "mirror")));
  filter->SetExtend(job.value("extend", false));
  filter->SetClampToInputRange(job.value("clamp", false));
  filter->SetModulate(job.value("modulate", false));
  filter->SetBounded(job.value("bounded", false));
  filter->SetReorient(job.value("reorient", false));
  filter->SetLabels(job.value("labels", false));

  std::ofstream file("output.raw", std::ios::binary);
  if constexpr (std::is_same_v<TInput, Volume>)
  {
    if (job["interpolates"])
    {
      WriteInterpolated(*filter, file);
      return;
    }
  }
  WriteInPieces(*filter, job["pieces"], file);
}
} // namespace

int
main()
try
{
  const std::map<std::string, void (*)(const json &)> programs{
    { "3 scalar uint16 uint16", Run<itk::Image<std::uint16_t, 3>> },
    { "3 scalar uint16 uint8", Run<itk::Image<std::uint16_t, 3>, itk::Image<std::uint8_t, 3>> },
    { "3 scalar uint16 float64", Run<itk::Image<std::uint16_t, 3>, itk::Image<double, 3>> },
    { "3 scalar float32 float32", Run<Volume> },
    { "4 scalar float32 float32", Run<itk::Image<float, 4>> },
    { "3 vector float32 float32", Run<itk::VectorImage<float, 3>> },
    { "3 rgba uint8 uint8", Run<itk::Image<itk::RGBAPixel<std::uint8_t>, 3>> },
  };
  const json job = json::parse(std::ifstream("job.json"));
  programs.at(job["types"])(job);
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
