// The README's program: it turns brain.nii.gz in the current folder.
#include "itkEuler3DTransform.h"
#include "itkGeneralizedResampleImageFilter.h"
#include "itkImageFileReader.h"
#include "itkImageFileWriter.h"

int
main()
try
{
  using Image = itk::Image<float, 3>;
  const auto brain = itk::ReadImage<Image>("brain.nii.gz");
  const auto turn = itk::Euler3DTransform<double>::New();
  turn->SetRotation(0.1, 0.15, 0.2);

  const auto resampler = itk::GeneralizedResampleImageFilter<Image, Image>::New(); // was itk::ResampleImageFilter
  resampler->SetInput(brain);
  resampler->SetTransform(turn);
  resampler->SetOutputParametersFromImage(brain);
  resampler->SetKernel(ginterp::Kernel::FromName("auto")); // optional
  itk::WriteImage(resampler->GetOutput(), "turned.nii.gz");
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
