// Finds the rotation and shift between two 2-D images, and writes them for `ginterp resample --transform`.
// It is a plain ITK registration but for the line with UseMovingInterpolator, and its header.
#include "itkGeneralizedRegistration.h"

#include "itkCenteredTransformInitializer.h"
#include "itkEuler2DTransform.h"
#include "itkImageFileReader.h"
#include "itkImageRegistrationMethodv4.h"
#include "itkMeanSquaresImageToImageMetricv4.h"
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
  using Image = itk::Image<float, 2>;
  using Transform = itk::Euler2DTransform<double>;
  const auto fixed = itk::ReadImage<Image>(argv[1]);
  const auto moving = itk::ReadImage<Image>(argv[2]);

  const auto metric = itk::MeanSquaresImageToImageMetricv4<Image, Image>::New();
  itk::UseMovingInterpolator(metric, itk::GeneralizedInterpolateImageFunction<Image>::New());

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
  optimizer->SetLearningRate(0.1);
  optimizer->SetRelaxationFactor(0.7);
  optimizer->SetMinimumStepLength(1e-3);
  optimizer->SetNumberOfIterations(100);

  const auto registration = itk::ImageRegistrationMethodv4<Image, Image, Transform>::New();
  registration->SetFixedImage(fixed);
  registration->SetMovingImage(moving);
  registration->SetMetric(metric);
  registration->SetOptimizer(optimizer);
  registration->SetInitialTransform(transform);
  registration->Update();

  const auto writer = itk::TransformFileWriter::New();
  writer->SetInput(transform);
  writer->SetFileName(argv[3]);
  writer->Update();
  std::cout << "Angle: " << transform->GetAngle() / itk::Math::pi_over_180 << " degrees\n"
            << "Shift: " << transform->GetTranslation() << " mm\n";
  return 0;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << '\n';
  return 1;
}
