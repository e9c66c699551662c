// Rotates a volume about its centre in two ways, with ITK's filter and with ours, and times both.
#include "itkGeneralizedResampleImageFilter.h"
#include "itkMOMSInterpolateImageFunction.h"

#include "itkEuler3DTransform.h"
#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"
#include "itkResampleImageFilter.h"
#include "itkTimeProbesCollectorBase.h"

namespace
{
using Image = itk::Image<float, 3>;
using Transform = itk::Euler3DTransform<double>;

Image::Pointer
WithTheStockFilter(const Image * image, const Transform * transform)
{
  auto resampler = itk::ResampleImageFilter<Image, Image>::New();
  resampler->SetInterpolator(itk::MOMSInterpolateImageFunction<Image>::New());
  resampler->SetInput(image);
  resampler->SetTransform(transform);
  resampler->SetOutputParametersFromImage(image);
  resampler->Update();
  return resampler->GetOutput();
}

Image::Pointer
WithOurFilter(const Image * image, const Transform * transform, const char * kernel)
{
  auto resampler = itk::GeneralizedResampleImageFilter<Image, Image>::New(); // was itk::ResampleImageFilter
  resampler->SetInput(image);
  resampler->SetTransform(transform);
  resampler->SetOutputParametersFromImage(image);
  resampler->SetKernel(ginterp::Kernel::FromName(kernel));
  resampler->Update();
  return resampler->GetOutput();
}

Transform::Pointer
RotationOf(const Image & image)
{
  itk::ContinuousIndex<double, 3> middle;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    middle[axis] = static_cast<double>(image.GetLargestPossibleRegion().GetSize(axis) - 1) / 2;
  }
  auto rotation = Transform::New();
  rotation->SetCenter(image.TransformContinuousIndexToPhysicalPoint<double>(middle));
  rotation->SetRotation(0.1, 0.15, 0.2);
  return rotation;
}
} // namespace

int
main(int argc, char ** argv)
try
{
  if (argc != 4 && argc != 5)
  {
    std::cerr << "Usage: Rotate INPUT STOCK-OUTPUT OUR-OUTPUT [KERNEL]\n";
    return 2;
  }
  const auto image = itk::ReadImage<Image>(argv[1]);
  const auto rotation = RotationOf(*image);

  itk::TimeProbesCollectorBase clock;
  clock.Start("stock filter");
  const auto stock = WithTheStockFilter(image, rotation);
  clock.Stop("stock filter");
  clock.Start("our filter");
  const auto ours = WithOurFilter(image, rotation, argc == 5 ? argv[4] : "omoms3");
  clock.Stop("our filter");
  clock.Report(std::cout, false);

  itk::WriteImage(stock, argv[2]);
  itk::WriteImage(ours, argv[3]);
  return 0;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
