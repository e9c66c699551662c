// Registers two 3-D scans rigidly, in three levels, and writes the transform for `ginterp resample --transform`.
// It is a plain ITK registration but for the name of the metric, and of its header.
#include "itkGeneralizedMattesMutualInformationImageToImageMetricv4.h"

#include "itkCenteredTransformInitializer.h"
#include "itkEuler3DTransform.h"
#include "itkImageFileReader.h"
#include "itkImageRegistrationMethodv4.h"
#include "itkRegularStepGradientDescentOptimizerv4.h"
#include "itkTransformFileWriter.h"

#include <iostream>

int
main(int argc, char ** argv)
try
{
  if (argc != 4)
  {
    std::cerr << "Usage: Register FIXED MOVING OUTPUT.tfm\n";
    return 2;
  }
  using Image = itk::Image<float, 3>;
  using Transform = itk::Euler3DTransform<double>;
  const auto fixed = itk::ReadImage<Image>(argv[1]);
  const auto moving = itk::ReadImage<Image>(argv[2]);

  // was itk::MattesMutualInformationImageToImageMetricv4
  const auto metric = itk::GeneralizedMattesMutualInformationImageToImageMetricv4<Image, Image>::New();
  metric->SetNumberOfHistogramBins(32);

  const auto transform = Transform::New();
  const auto initializer = itk::CenteredTransformInitializer<Transform, Image, Image>::New();
  initializer->SetTransform(transform);
  initializer->SetFixedImage(fixed);
  initializer->SetMovingImage(moving);
  initializer->MomentsOn();
  initializer->InitializeTransform();

  const auto scales = itk::RegistrationParameterScalesFromPhysicalShift<decltype(metric)::ObjectType>::New();
  scales->SetMetric(metric);
  const auto optimizer = itk::RegularStepGradientDescentOptimizerv4<double>::New();
  optimizer->SetScalesEstimator(scales);
  optimizer->SetDoEstimateLearningRateOnce(false);
  optimizer->SetLearningRate(1);
  optimizer->SetRelaxationFactor(0.7);
  optimizer->SetMinimumStepLength(1e-3);
  optimizer->SetGradientMagnitudeTolerance(0);
  optimizer->SetNumberOfIterations(100);

  using Registration = itk::ImageRegistrationMethodv4<Image, Image, Transform>;
  Registration::ShrinkFactorsArrayType   shrinkFactors(3);
  Registration::SmoothingSigmasArrayType sigmas(3);
  for (unsigned int level = 0; level < 3; ++level)
  {
    shrinkFactors[level] = 4 >> level;
    sigmas[level] = 2 - level;
  }
  const auto registration = Registration::New();
  registration->SetFixedImage(fixed);
  registration->SetMovingImage(moving);
  registration->SetMetric(metric);
  registration->SetOptimizer(optimizer);
  registration->SetInitialTransform(transform);
  registration->SetNumberOfLevels(3);
  registration->SetShrinkFactorsPerLevel(shrinkFactors);
  registration->SetSmoothingSigmasPerLevel(sigmas);
  registration->SmoothingSigmasAreSpecifiedInPhysicalUnitsOff();
  registration->Update();

  const auto writer = itk::TransformFileWriter::New();
  writer->SetInput(transform);
  writer->SetFileName(argv[3]);
  writer->Update();
  const double degree = itk::Math::pi_over_180;
  std::cout << "Angles: " << transform->GetAngleX() / degree << ", " << transform->GetAngleY() / degree << ", "
            << transform->GetAngleZ() / degree << " degrees\n"
            << "Shift: " << transform->GetTranslation() << " mm\n";
  return 0;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
