// Runs GeneralizedResampleImageFilter on the case that test_rules.py has put in the working folder.
#include "itkGeneralizedResampleImageFilter.h"

#include "itkAffineTransform.h"
#include "itkVectorImage.h"

#include <nlohmann/json.hpp>

#include <fstream>
#include <iostream>
#include <map>

namespace
{
using nlohmann::json;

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
  if (job.contains("antialias"))
  {
    filter->SetAntialias(job["antialias"]);
  }
  filter->SetKernel(ginterp::Kernel::FromName(job.value("kernel", "omoms3")));
  filter->SetExtend(job.value("extend", false));
  filter->SetClampToInputRange(job.value("clamp", false));
  filter->SetReorient(job.value("reorient", false));
  filter->SetLabels(job.value("labels", false));
  filter->Update();
  const TOutput & output = *filter->GetOutput();
  std::ofstream("output.raw", std::ios::binary)
    .write(reinterpret_cast<const char *>(output.GetBufferPointer()), BytesOf(output));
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
    { "3 scalar float32 float32", Run<itk::Image<float, 3>> },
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
