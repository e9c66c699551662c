#include "benchmark/registration/Methods.h"

#include "itkGeneralizedRegistration.h"

#include "itkEuler3DTransform.h"
#include "itkImageRegistrationMethodv4.h"
#include "itkMeanSquaresImageToImageMetricv4.h"
#include "itkRegularStepGradientDescentOptimizerv4.h"

namespace ginterp::bench
{
namespace
{
using Metric = itk::MeanSquaresImageToImageMetricv4<FloatVolume, FloatVolume>;
using Rigid = itk::Euler3DTransform<double>;
using Spline = itk::BSplineInterpolateImageFunction<FloatVolume>;

/** ITK has no class that gives a v4 metric the derivative of its B-spline. This one shares the coefficients, and
 * takes the overload that allocates nothing, so it serves one thread only. */
class SplineGradient : public Metric::MovingImageGradientCalculatorType
{
public:
  using Pointer = itk::SmartPointer<SplineGradient>;
  itkFactorylessNewMacro(SplineGradient);

  OutputType
  Evaluate(const PointType & point) const override
  {
    return spline->EvaluateDerivative(point, 0);
  }
  OutputType
  EvaluateAtContinuousIndex(const ContinuousIndexType & index) const override
  {
    return spline->EvaluateDerivativeAtContinuousIndex(index, 0);
  }
  OutputType
  EvaluateAtIndex(const IndexType & index) const override
  {
    return EvaluateAtContinuousIndex(ContinuousIndexType(index));
  }

  Spline::Pointer spline{ Spline::New() };
};

Metric::Pointer
MakeMetric(const RegistrationMethod & method)
{
  auto metric = Metric::New();
  if (method.kernel == "itk-bspline3")
  {
    const auto gradient = SplineGradient::New();
    metric->SetMaximumNumberOfWorkUnits(1);
    metric->SetMovingInterpolator(gradient->spline);
    metric->SetMovingImageGradientCalculator(gradient);
  }
  else if (method.kernel != "itk-linear")
  {
    const auto interpolator = itk::GeneralizedInterpolateImageFunction<FloatVolume>::New();
    interpolator->SetKernel(Kernel::FromName(method.kernel));
    itk::UseMovingInterpolator(metric, interpolator);
  }
  metric->SetUseMovingImageGradientFilter(!method.exact);
  return metric;
}
} // namespace

double
ImagePair::ErrorOf(const detail::Affine & found) const
{
  // The grid is centred, so the offset and each column of the matrix add their own squares.
  const double spacing = fixed->GetSpacing()[0];
  double       sum = 0;
  for (unsigned int row = 0; row < 3; ++row)
  {
    sum += std::pow((found.offset[row] - truth.offset[row]) / spacing, 2);
    for (unsigned int column = 0; column < 3; ++column)
    {
      const double variance = (std::pow(fixed->GetBufferedRegion().GetSize(column), 2) - 1) / 12;
      sum += variance * std::pow(found.matrix[row][column] - truth.matrix[row][column], 2);
    }
  }
  return std::sqrt(sum);
}

detail::Affine
Register(const ImagePair & pair, const RegistrationMethod & method, Schedule schedule)
{
  const bool   converge = schedule == Schedule::Converge;
  const double voxel = pair.fixed->GetSpacing()[0];
  const auto   optimizer = itk::RegularStepGradientDescentOptimizerv4<double>::New();
  optimizer->SetLearningRate(converge ? 0.3 * voxel : voxel);
  optimizer->SetRelaxationFactor(0.7);
  optimizer->SetGradientMagnitudeTolerance(0);
  optimizer->SetMinimumStepLength(converge ? 2e-4 * voxel : 0);
  optimizer->SetNumberOfIterations(converge ? 200 : 30);

  using Registration = itk::ImageRegistrationMethodv4<FloatVolume, FloatVolume, Rigid>;
  const auto registration = Registration::New();
  registration->SetFixedImage(pair.fixed);
  registration->SetMovingImage(pair.moving);
  registration->SetMetric(MakeMetric(method));
  registration->SetOptimizer(optimizer);
  registration->SetNumberOfLevels(converge ? 1 : 2);
  Registration::SmoothingSigmasArrayType sigmas(registration->GetNumberOfLevels(), 0.0);
  if (!converge)
  {
    sigmas[0] = voxel;
    registration->SetShrinkFactorsPerDimension(0, Registration::ShrinkFactorsPerDimensionContainerType::Filled(2));
    registration->SetMetricSamplingStrategy(Registration::MetricSamplingStrategyEnum::REGULAR);
    registration->SetMetricSamplingPercentage(0.1);
    registration->MetricSamplingReinitializeSeed(1);
  }
  registration->SetSmoothingSigmasPerLevel(sigmas);
  registration->Update();

  detail::Affine found;
  for (unsigned int row = 0; row < 3; ++row)
  {
    std::copy_n(registration->GetTransform()->GetMatrix()[row], 3, found.matrix[row].begin());
    found.offset[row] = registration->GetTransform()->GetOffset()[row];
  }
  return found;
}

std::vector<double>
MetricAtShifts(const ImagePair & pair, const std::string & kernel, const std::vector<double> & shifts)
{
  const auto metric = MakeMetric({ kernel, true });
  const auto rigid = Rigid::New();
  metric->SetFixedImage(pair.fixed);
  metric->SetMovingImage(pair.moving);
  metric->SetMovingTransform(rigid);
  metric->Initialize();
  std::vector<double> values;
  for (const double shift : shifts)
  {
    rigid->SetTranslation(Rigid::OutputVectorType(std::array{ shift * pair.fixed->GetSpacing()[0], 0.0, 0.0 }.data()));
    values.push_back(metric->GetValue());
  }
  return values;
}
} // namespace ginterp::bench
