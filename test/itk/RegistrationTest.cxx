// ITK's registration classes are slow to compile, so these tests share one file and one image type.
#include "itkGeneralizedANTSNeighborhoodCorrelationImageToImageMetricv4.h"
#include "itkGeneralizedCorrelationImageToImageMetricv4.h"
#include "itkGeneralizedMattesMutualInformationImageToImageMetricv4.h"
#include "itkGeneralizedMeanSquaresImageToImageMetricv4.h"
#include "itkGeneralizedRegistration.h"
#include "itkMOMSInterpolateImageFunction.h"
#include "support/ItkImages.h"

#include "itkBSplineTransform.h"
#include "itkCorrelationImageToImageMetricv4.h"
#include "itkDemonsRegistrationFilter.h"
#include "itkEuler2DTransform.h"
#include "itkImageMaskSpatialObject.h"
#include "itkImageRegistrationMethod.h"
#include "itkMattesMutualInformationImageToImageMetric.h"
#include "itkMeanSquaresImageToImageMetric.h"
#include "itkMeanSquaresImageToImageMetricv4.h"
#include "itkNormalizedCorrelationImageToImageMetric.h"
#include "itkRegistrationParameterScalesFromJacobian.h"
#include "itkRegularStepGradientDescentOptimizer.h"
#include "itkRegularStepGradientDescentOptimizerv4.h"
#include "itkSyNImageRegistrationMethod.h"

#include <gtest/gtest.h>

#include <set>

namespace ginterp::test::registration
{
namespace
{
using Picture = itk::Image<float, 2>;
using Point = Picture::PointType;
using Transform = itk::Transform<double, 2, 2>;
using Rigid = itk::Euler2DTransform<double>;
using Interpolator = itk::GeneralizedInterpolateImageFunction<Picture>;
using Metricv3 = itk::ImageToImageMetric<Picture, Picture>;
using Metricv4 = itk::ImageToImageMetricv4<Picture, Picture>;
using MeanSquaresv3 = itk::MeanSquaresImageToImageMetric<Picture, Picture>;
using MeanSquaresv4 = itk::MeanSquaresImageToImageMetricv4<Picture, Picture>;
using Methodv3 = itk::ImageRegistrationMethod<Picture, Picture>;

/** Counts the runs of its prefilter. */
class CountingInterpolator : public Interpolator
{
public:
  using Pointer = itk::SmartPointer<CountingInterpolator>;
  itkFactorylessNewMacro(CountingInterpolator);

  void
  SetInputImage(const Picture * image) override
  {
    Interpolator::SetInputImage(image);
    if (const auto reader = GetReader())
    {
      runs.insert(reader->GetCoefficients());
    }
  }

  std::set<std::shared_ptr<const detail::Coefficients>> runs;
};

/** A smooth pattern, sampled at the moved points of an oblique grid of size x size pixels around the origin. */
Picture::Pointer
Pattern(const Transform & motion, unsigned int size)
{
  const auto picture = NoiseImage<Picture>(itk::Size<2>{ size, size });
  MakeOblique(*picture);
  picture->SetOrigin(picture->GetOrigin() - TurnAboutCentre(*picture, 0)->GetCenter().GetVectorFromOrigin());
  for (unsigned int i = 0; i < size * size; ++i)
  {
    const Point p = motion.TransformPoint(picture->TransformIndexToPhysicalPoint<double>(picture->ComputeIndex(i)));
    picture->GetBufferPointer()[i] =
      static_cast<float>(std::sin(0.5 * p[0] + 1) + std::cos(0.45 * p[1]) + 0.6 * std::sin(0.3 * p[0] - 0.35 * p[1]));
  }
  return picture;
}

class Registration : public testing::Test
{
protected:
  Registration()
  {
    truth->SetAngle(0.04);
    truth->SetTranslation(Rigid::OutputVectorType(std::array{ 0.8, -0.6 }.data()));
    fixed = Pattern(*truth, 24);
  }

  /** The RMS distance from the truth over the middle of the fixed image. It is about 1 for the identity. */
  template <typename TMap>
  double
  ErrorOf(const TMap & map) const
  {
    double sum = 0;
    for (int i = 0; i < 12 * 12; ++i)
    {
      const auto point = fixed->TransformIndexToPhysicalPoint<double>({ 6 + i % 12, 6 + i / 12 });
      sum += truth->TransformPoint(point).SquaredEuclideanDistanceTo(map(point));
    }
    return std::sqrt(sum) / 12;
  }

  double
  ErrorOfTransform(const Transform & transform) const
  {
    return ErrorOf([&](const Point & point) { return transform.TransformPoint(point); });
  }

  /** Registers on two levels, and returns the error. */
  double
  RunMethodv4(Metricv4 * metric, Transform * transform, double sampling = 1) const
  {
    const auto scales = itk::RegistrationParameterScalesFromPhysicalShift<Metricv4>::New();
    scales->SetMetric(metric);
    const auto optimizer = itk::RegularStepGradientDescentOptimizerv4<double>::New();
    if (transform->IsLinear())
    {
      optimizer->SetScalesEstimator(scales);
    }
    optimizer->SetDoEstimateLearningRateOnce(false);
    optimizer->SetLearningRate(transform->IsLinear() ? 0.2 : 1);
    optimizer->SetRelaxationFactor(0.7);
    optimizer->SetMinimumStepLength(1e-4);
    optimizer->SetGradientMagnitudeTolerance(0);
    optimizer->SetNumberOfIterations(40);

    using Method = itk::ImageRegistrationMethodv4<Picture, Picture>;
    const auto method = Method::New();
    method->SetMetric(metric);
    method->SetOptimizer(optimizer);
    method->SetInitialTransform(transform);
    method->SetMetricSamplingStrategy(sampling < 1 ? Method::MetricSamplingStrategyEnum::RANDOM
                                                   : Method::MetricSamplingStrategyEnum::NONE);
    method->MetricSamplingReinitializeSeed(1);
    SetTwoLevels(*method);
    method->SetShrinkFactorsPerDimension(0, Method::ShrinkFactorsPerDimensionContainerType::Filled(2));
    method->SetMetricSamplingPercentage(sampling);
    method->Update();
    return ErrorOfTransform(*transform);
  }

  template <typename TMethod>
  void
  SetTwoLevels(TMethod & method) const
  {
    method.SetFixedImage(fixed);
    method.SetMovingImage(moving);
    method.SetNumberOfLevels(2);
    typename TMethod::SmoothingSigmasArrayType sigmas(2);
    sigmas[0] = 1;
    sigmas[1] = 0;
    method.SetSmoothingSigmasPerLevel(sigmas);
  }

  void
  Connect(Metricv3 & metric, Transform * transform) const
  {
    metric.SetFixedImage(fixed);
    metric.SetMovingImage(moving);
    metric.SetFixedImageRegion(fixed->GetBufferedRegion());
    metric.SetTransform(transform);
    metric.UseAllPixelsOn();
  }

  Rigid::Pointer                truth{ Rigid::New() };
  Rigid::Pointer                rigid{ Rigid::New() };
  Picture::Pointer              fixed;
  Picture::Pointer              moving{ Pattern(*Rigid::New(), 36) };
  CountingInterpolator::Pointer interpolator{ CountingInterpolator::New() };
};

std::vector<Metricv4::Pointer>
OurMetrics()
{
  const auto mattes = itk::GeneralizedMattesMutualInformationImageToImageMetricv4<Picture, Picture>::New();
  mattes->SetNumberOfHistogramBins(24);
  return { itk::GeneralizedMeanSquaresImageToImageMetricv4<Picture, Picture>::New().GetPointer(),
           itk::GeneralizedCorrelationImageToImageMetricv4<Picture, Picture>::New().GetPointer(),
           mattes.GetPointer(),
           itk::GeneralizedANTSNeighborhoodCorrelationImageToImageMetricv4<Picture, Picture>::New().GetPointer() };
}

bool
Says(const std::string & text, const char * part)
{
  return text.find(part) != std::string::npos;
}
} // namespace

TEST_F(Registration, TheDerivativeOfAV4MetricIsThatOfItsValue)
{
  const auto metric = MeanSquaresv4::New();
  metric->SetFixedImage(fixed);
  metric->SetMovingImage(moving);
  metric->SetMovingTransform(rigid);
  const auto largestMismatch = [&] {
    metric->Initialize();
    Metricv4::DerivativeType descent;
    metric->GetDerivative(descent);
    double largest = 0;
    for (unsigned int p = 0; p < 3; ++p)
    {
      const auto valueAt = [&](double step) {
        Transform::ParametersType parameters(3, 0.0);
        parameters[p] = step;
        rigid->SetParameters(parameters);
        return metric->GetValue();
      };
      const double step = p == 0 ? 1e-3 : 1e-2;
      largest = Worse(largest, std::abs((valueAt(-step) - valueAt(step)) / (2 * step) / descent[p] - 1));
    }
    rigid->SetIdentity();
    return largest;
  };
  metric->SetMovingInterpolator(interpolator);
  EXPECT_GT(largestMismatch(), 0.05); // ITK's smoothed gradient

  itk::UseMovingInterpolator(metric, interpolator);
  EXPECT_LT(largestMismatch(), 1e-3); // the differences are of second order, and their values are floats
  EXPECT_EQ(interpolator->runs.size(), 1U);
}

TEST_F(Registration, MethodV4WorksWithEachMetricAndTransform)
{
  const auto mattes = itk::MattesMutualInformationImageToImageMetricv4<Picture, Picture>::New();
  mattes->SetNumberOfHistogramBins(24);
  const Metricv4::Pointer metrics[]{ MeanSquaresv4::New().GetPointer(),
                                     itk::CorrelationImageToImageMetricv4<Picture, Picture>::New().GetPointer(),
                                     mattes.GetPointer() };
  interpolator->SetKernel(Kernel::FromName("wideband4"));
  for (const Metricv4::Pointer & metric : metrics)
  {
    const auto spline = itk::BSplineTransform<double, 2, 3>::New();
    spline->SetTransformDomainOrigin(Point(-25.0));
    spline->SetTransformDomainPhysicalDimensions(itk::Vector<double, 2>(50.0));
    spline->SetIdentity();
    const Transform::Pointer transforms[]{ Rigid::New().GetPointer(),
                                           itk::AffineTransform<double, 2>::New().GetPointer(),
                                           spline.GetPointer() };
    for (const Transform::Pointer & transform : transforms)
    {
      SCOPED_TRACE(std::string(metric->GetNameOfClass()) + ", " + transform->GetNameOfClass());
      interpolator->ReleaseCoefficients();
      interpolator->runs.clear();
      itk::UseMovingInterpolator(metric, interpolator);
      // The spline's 32 parameters converge slowly, and a histogram of 576 pixels is coarse.
      EXPECT_LT(RunMethodv4(metric, transform), !transform->IsLinear() || metric == mattes ? 0.1 : 0.01);
      EXPECT_EQ(interpolator->runs.size(), 2U);
    }
  }
}

TEST_F(Registration, MethodV4WorksWithMasksAndSampling)
{
  using Mask = itk::ImageMaskSpatialObject<2>;
  const auto inside = NoiseImage<Mask::ImageType>(fixed->GetBufferedRegion());
  inside->CopyInformation(fixed);
  std::fill_n(inside->GetBufferPointer(), 24 * 16, 1);
  std::fill_n(fixed->GetBufferPointer() + 24 * 22, 24 * 2, 3); // a flaw that only the mask hides
  const auto mask = Mask::New();
  mask->SetImage(inside);
  mask->Update();

  const auto metric = MeanSquaresv4::New();
  const auto ofFixed = CountingInterpolator::New();
  metric->SetFixedImageMask(mask);
  itk::UseMovingInterpolator(metric, interpolator);
  itk::UseFixedInterpolator(metric, ofFixed);
  EXPECT_LT(RunMethodv4(metric, rigid, 0.5), 0.03); // points between the outermost pixels feel the boundary rule
  EXPECT_EQ(ofFixed->runs.size(), 2U);
  const Point point(0.3);
  EXPECT_EQ(metric->GetFixedImageGradientCalculator()->Evaluate(point), ofFixed->EvaluateDerivative(point));
  EXPECT_FALSE(metric->GetUseFixedImageGradientFilter());
}

TEST_F(Registration, SyNPrefiltersEachImageOncePerLevel)
{
  moving = Pattern(*rigid, 24);
  const auto metric = MeanSquaresv4::New();
  const auto ofFixed = CountingInterpolator::New();
  itk::UseMovingInterpolator(metric, interpolator);
  itk::UseFixedInterpolator(metric, ofFixed);

  using Method = itk::SyNImageRegistrationMethod<Picture, Picture>;
  const auto syn = Method::New();
  syn->SetDownsampleImagesForMetricDerivatives(false);
  syn->SetMetric(metric);
  SetTwoLevels(*syn);
  syn->SetNumberOfIterationsPerLevel(Method::NumberOfIterationsArrayType(2, 5));
  syn->SetLearningRate(0.15);
  syn->Update();
  EXPECT_LT(ErrorOfTransform(*syn->GetTransform()), 0.5); // a free field finds only the motion across the contours
  EXPECT_EQ(interpolator->runs.size(), 4U);               // each side is given both images in turn
  EXPECT_EQ(ofFixed->runs.size(), 4U);
}

TEST_F(Registration, OurMetricsWorkInMethodV4AndSyN)
{
  for (const Metricv4::Pointer & metric : OurMetrics())
  {
    SCOPED_TRACE(metric->GetNameOfClass());
    EXPECT_LT(RunMethodv4(metric, Rigid::New()), 0.1);
    EXPECT_LT(RunMethodv4(metric, Rigid::New(), 0.7), 0.1);
    EXPECT_EQ(metric->GetMovingImageGradientImage(), nullptr); // the engine did the work
  }
  moving = Pattern(*rigid, 24);
  for (const bool downsamples : { true, false })
  {
    for (const Metricv4::Pointer & metric : OurMetrics())
    {
      using Method = itk::SyNImageRegistrationMethod<Picture, Picture>;
      const auto syn = Method::New();
      syn->SetDownsampleImagesForMetricDerivatives(downsamples);
      syn->SetMetric(metric);
      SetTwoLevels(*syn);
      syn->SetNumberOfIterationsPerLevel(Method::NumberOfIterationsArrayType(2, 5));
      syn->SetLearningRate(0.15);
      syn->Update();
      EXPECT_LT(ErrorOfTransform(*syn->GetTransform()), 0.8) << metric->GetNameOfClass(); // from 1
      EXPECT_EQ(metric->GetMovingImageGradientImage(), nullptr);
    }
  }
}

TEST_F(Registration, OurMetricsWorkInAMultiMetricAndItsEstimators)
{
  using Multi = itk::ObjectToObjectMultiMetricv4<2, 2, Picture>;
  const auto multi = Multi::New();
  const auto metrics = OurMetrics();
  for (const Metricv4::Pointer & metric : metrics)
  {
    metric->SetFixedImage(fixed);
    metric->SetMovingImage(moving);
    multi->AddMetric(metric);
  }
  multi->SetMovingTransform(rigid);
  multi->Initialize();
  const auto scales = itk::RegistrationParameterScalesFromJacobian<Multi>::New();
  scales->SetMetric(multi);
  const auto optimizer = itk::RegularStepGradientDescentOptimizerv4<double>::New();
  optimizer->SetMetric(multi);
  optimizer->SetScalesEstimator(scales);
  optimizer->SetDoEstimateLearningRateOnce(false);
  optimizer->SetLearningRate(0.2);
  optimizer->SetRelaxationFactor(0.7);
  optimizer->StartOptimization();
  EXPECT_LT(ErrorOfTransform(*rigid), 0.05);
}

TEST_F(Registration, DemonsTakesTheInterpolator)
{
  using Demons = itk::DemonsRegistrationFilter<Picture, Picture, itk::Image<itk::Vector<double, 2>, 2>>;
  const auto demons = Demons::New();
  demons->SetFixedImage(fixed);
  demons->SetMovingImage(Pattern(*rigid, 24));
  demons->SetNumberOfIterations(30);
  demons->SetStandardDeviations(2);
  auto & function = dynamic_cast<Demons::DemonsRegistrationFunctionType &>(*demons->GetDifferenceFunction());
  function.SetMovingImageInterpolator(interpolator);
  const auto & field = Updated(demons);
  EXPECT_LT(
    ErrorOf([&](const Point & point) { return point + field.GetPixel(field.TransformPhysicalPointToIndex(point)); }),
    0.15);
  EXPECT_EQ(interpolator->runs.size(), 1U);
}

TEST_F(Registration, V3MetricsEqualThoseWithItksBSpline)
{
  const auto ours = itk::MOMSInterpolateImageFunction<Picture>::New();
  ours->SetFamily(itk::MOMSInterpolateImageFunctionEnums::Family::BSpline);
  ours->UseDoublePrecisionOn();
  rigid->SetAngle(0.01);
  const Transform::ParametersType parameters = rigid->GetParameters();
  const Metricv3::Pointer         metrics[]{
            MeanSquaresv3::New().GetPointer(),
            itk::MattesMutualInformationImageToImageMetric<Picture, Picture>::New().GetPointer()
  };
  for (const Metricv3::Pointer & metric : metrics)
  {
    double                   values[2];
    Metricv3::DerivativeType derivatives[2];
    Connect(*metric, rigid);
    metric->SetInterpolator(itk::BSplineInterpolateImageFunction<Picture>::New());
    metric->Initialize();
    metric->GetValueAndDerivative(parameters, values[0], derivatives[0]);

    itk::UseMovingInterpolator(metric, ours);
    itk::UseFixedInterpolator(metric, interpolator);
    EXPECT_EQ(WarningsOf([&] { metric->Initialize(); }), "");
    metric->GetValueAndDerivative(parameters, values[1], derivatives[1]);
    // ITK's prefilter stops at 1e-10.
    EXPECT_NEAR(values[1], values[0], 1e-8);
    EXPECT_NEAR(metric->GetValue(parameters), values[0], 1e-8);
    EXPECT_LT((derivatives[1] - derivatives[0]).inf_norm(), 1e-8 * derivatives[0].inf_norm());
    EXPECT_FALSE(metric->GetComputeGradient());
  }
}

TEST_F(Registration, MethodV3FindsTheMotion)
{
  const auto                 optimizer = itk::RegularStepGradientDescentOptimizer::New();
  itk::Optimizer::ScalesType scales(3, 1.0);
  scales[0] = 7;
  optimizer->SetScales(scales);
  optimizer->SetMaximumStepLength(0.3);
  optimizer->SetMinimumStepLength(1e-4);
  const auto metric = MeanSquaresv3::New();
  const auto method = Methodv3::New();
  method->SetFixedImage(fixed);
  method->SetMovingImage(moving);
  method->SetMetric(metric);
  method->SetOptimizer(optimizer);
  method->SetTransform(rigid);
  method->SetInitialTransformParameters(rigid->GetParameters());
  itk::UseMovingInterpolator(method, interpolator);
  method->Update();
  EXPECT_LT(ErrorOfTransform(*rigid), 0.003);
  EXPECT_EQ(interpolator->runs.size(), 1U);
  EXPECT_EQ(metric->GetGradientImage(), nullptr);

  itk::UseMovingInterpolator(metric, interpolator);
  method->SetInterpolator(itk::LinearInterpolateImageFunction<Picture>::New());
  EXPECT_PRED2(Says, WarningsOf([&] { method->Initialize(); }), "pass the method in place of its metric");
}

TEST_F(Registration, TheBSplineGuiseBehavesAsItksClass)
{
  using Spline = itk::BSplineInterpolateImageFunction<Picture, double, float>; // as elastix may ask for
  const auto configured = itk::GeneralizedBSplineInterpolateImageFunction<Picture, double, float>::New();
  configured->SetInputImage(moving);
  configured->UseImageDirectionOff();
  const auto before = configured->GetMTime();
  configured->GetModifiableInterpolator()->SetKernel(Kernel::FromName("bspline3"));
  EXPECT_GT(configured->GetMTime(), before);

  const Spline::Pointer ours = configured->Clone().GetPointer();
  const auto            theirs = Spline::New();
  theirs->SetInputImage(moving);
  theirs->UseImageDirectionOff();
  const Point point(1.7);
  EXPECT_NEAR(ours->Evaluate(point), theirs->Evaluate(point), 1e-5);
  EXPECT_LT((ours->EvaluateDerivative(point) - theirs->EvaluateDerivative(point)).GetNorm(), 1e-5);

  ours->SetSplineOrder(1);
  EXPECT_PRED2(Says, WarningsOf([&] { ours->SetInputImage(fixed); }), "spline order has no effect");
}

TEST_F(Registration, MistakesAreNamed)
{
  const auto metric = MeanSquaresv4::New();
  EXPECT_THROW(itk::UseMovingInterpolator(Metricv4::Pointer(), interpolator), itk::ExceptionObject);
  EXPECT_THROW(itk::UseMovingInterpolator(metric, Interpolator::Pointer()), itk::ExceptionObject);
  interpolator->SetKernel(Kernel::FromName("omoms4"));
  EXPECT_PRED2(
    Says, WarningsOf([&] { itk::UseMovingInterpolator(metric.GetPointer(), interpolator.GetPointer()); }), "wideband6");
  EXPECT_THROW(itk::UseFixedInterpolator(metric, interpolator), itk::ExceptionObject);

  const auto correlation = itk::NormalizedCorrelationImageToImageMetric<Picture, Picture>::New();
  EXPECT_PRED2(
    Says, WarningsOf([&] { itk::UseMovingInterpolator(correlation, Interpolator::New()); }), "keeps its own gradients");
  EXPECT_TRUE(correlation->GetComputeGradient());
}

TEST_F(Registration, ABoundedInterpolatorIsRefused)
{
  const auto isRefused = [](const std::function<void()> & action) {
    try
    {
      action();
    }
    catch (const itk::ExceptionObject & error)
    {
      return Says(error.GetDescription(), "call BoundedOff()");
    }
    return false;
  };
  interpolator->BoundedOn();
  EXPECT_TRUE(isRefused([&] { itk::UseMovingInterpolator(MeanSquaresv4::New(), interpolator); }));
  EXPECT_TRUE(isRefused([&] { itk::UseFixedInterpolator(MeanSquaresv4::New(), interpolator); }));
  EXPECT_TRUE(isRefused([&] { itk::UseMovingInterpolator(MeanSquaresv3::New(), interpolator); }));

  const auto nonSeparable = itk::NonSeparableInterpolateImageFunction<Picture>::New();
  nonSeparable->BoundedOn();
  for (const Metricv4::Pointer & metric : OurMetrics())
  {
    metric->SetFixedImage(fixed);
    metric->SetMovingImage(moving);
    metric->SetMovingInterpolator(interpolator);
    EXPECT_TRUE(isRefused([&] { metric->Initialize(); }));
    interpolator->BoundedOff();
    metric->Initialize();
    interpolator->BoundedOn();
    EXPECT_TRUE(isRefused([&] { metric->GetValue(); }));
    metric->SetMovingInterpolator(Interpolator::New());
    metric->SetFixedInterpolator(nonSeparable);
    EXPECT_TRUE(isRefused([&] { metric->Initialize(); }));
  }

  // A stock metric finds a later change when it is initialised.
  interpolator->BoundedOff();
  const auto v4 = MeanSquaresv4::New();
  v4->SetFixedImage(fixed);
  v4->SetMovingImage(moving);
  itk::UseMovingInterpolator(v4, interpolator);
  const auto v3 = MeanSquaresv3::New();
  Connect(*v3, rigid);
  itk::UseMovingInterpolator(v3, interpolator);
  interpolator->BoundedOn();
  EXPECT_TRUE(isRefused([&] { v4->Initialize(); }));
  EXPECT_TRUE(isRefused([&] { v3->Initialize(); }));
}

TEST(RegistrationOfBytes, ValuesSurviveTheMetricsCast)
{
  using Bytes = itk::Image<unsigned char, 2>;
  const auto step = NoiseImage<Bytes>(itk::Size<2>{ 1, 16 }, 0);
  std::fill_n(step->GetBufferPointer() + 8, 8, 255);
  const auto interpolator = itk::GeneralizedInterpolateImageFunction<Bytes>::New();
  itk::detail::MakeGradientCalculator(*step, interpolator.GetPointer(), nullptr)->SetInputImage(step);
  EXPECT_EQ(interpolator->Evaluate(Point(std::array{ 0.0, 6.5 })), 0);
  EXPECT_EQ(interpolator->Evaluate(Point(std::array{ 0.0, 8.5 })), 255);
}
} // namespace ginterp::test::registration
