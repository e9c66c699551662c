#include "benchmark/registration/Methods.h"

#include "itkGeneralizedANTSNeighborhoodCorrelationImageToImageMetricv4.h"
#include "itkGeneralizedCorrelationImageToImageMetricv4.h"
#include "itkGeneralizedMattesMutualInformationImageToImageMetricv4.h"
#include "itkGeneralizedMeanSquaresImageToImageMetricv4.h"
#include "itkGeneralizedRegistration.h"

#include "itkDisplacementFieldTransformParametersAdaptor.h"
#include "itkEuler3DTransform.h"
#include "itkRegularStepGradientDescentOptimizerv4.h"
#include "itkSyNImageRegistrationMethod.h"

#include <numeric>

namespace ginterp::bench
{
namespace
{
using Metric = itk::ImageToImageMetricv4<FloatVolume, FloatVolume>;
using Registration = itk::ImageRegistrationMethodv4<FloatVolume, FloatVolume>;
using Optimizer = itk::RegularStepGradientDescentOptimizerv4<double>;
using Rigid = itk::Euler3DTransform<double>;
using AffineTransform = itk::AffineTransform<double, 3>;

template <template <typename...> class TMetric>
auto
MakeMetric(const RegistrationMethod & method)
{
  using Ours = TMetric<FloatVolume, FloatVolume>;
  const auto is = [&](const char * word) { return method.setup.find(word) != std::string::npos; };
  const auto ours = Ours::New();
  if (!method.kernel.empty())
  {
    ours->SetKernel(Kernel::FromName(method.kernel));
  }
  typename Ours::Superclass::Pointer metric = is("ours") ? ours.GetPointer() : Ours::Superclass::New().GetPointer();
  if (is("linear") || is("differences"))
  {
    metric->SetMovingInterpolator(itk::LinearInterpolateImageFunction<FloatVolume>::New());
    metric->SetUseMovingImageGradientFilter(is("linear"));
  }
  if (is("helper"))
  {
    itk::UseMovingInterpolator(metric, itk::GeneralizedInterpolateImageFunction<FloatVolume>::New());
  }
  return metric;
}

Metric::Pointer
MetricOf(const RegistrationMethod & method)
{
  if (method.metric == "mean-squares")
  {
    return MakeMetric<itk::GeneralizedMeanSquaresImageToImageMetricv4>(method).GetPointer();
  }
  if (method.metric == "correlation")
  {
    return MakeMetric<itk::GeneralizedCorrelationImageToImageMetricv4>(method).GetPointer();
  }
  if (method.metric == "mattes")
  {
    return MakeMetric<itk::GeneralizedMattesMutualInformationImageToImageMetricv4>(method).GetPointer();
  }
  const auto metric = MakeMetric<itk::GeneralizedANTSNeighborhoodCorrelationImageToImageMetricv4>(method);
  metric->SetRadius(itk::Size<3>::Filled(method.metric == "neighbourhood-4" ? 4 : 2));
  return metric.GetPointer();
}

/** Each level has twice the resolution of the one before, and is smoothed by half its shrink factor. */
template <typename TRegistration>
typename TRegistration::Pointer
InLevels(const ImagePair & pair, const RegistrationMethod & method, unsigned int levels)
{
  auto registration = TRegistration::New();
  registration->SetFixedImage(pair.fixed);
  registration->SetMovingImage(pair.moving);
  registration->SetMetric(MetricOf(method));
  registration->SetNumberOfLevels(levels);
  typename TRegistration::SmoothingSigmasArrayType sigmas(levels);
  typename TRegistration::ShrinkFactorsArrayType   factors(levels);
  for (unsigned int level = 0; level < levels; ++level)
  {
    factors[level] = 1U << (levels - 1 - level);
    sigmas[level] = static_cast<double>(factors[level] >> 1U) * pair.fixed->GetSpacing()[0];
  }
  registration->SetShrinkFactorsPerLevel(factors);
  registration->SetSmoothingSigmasPerLevel(sigmas);
  return registration;
}

/** Steps are in voxels. `share` is that of the voxels which are sampled. */
void
Descend(const ImagePair &          pair,
        const RegistrationMethod & method,
        Transform3 &               transform,
        unsigned int               levels,
        unsigned int               iterations,
        double                     firstStep,
        double                     leastStep = 0,
        double                     share = 1)
{
  const double voxel = pair.fixed->GetSpacing()[0];
  const auto   optimizer = Optimizer::New();
  optimizer->SetLearningRate(firstStep * voxel);
  optimizer->SetRelaxationFactor(leastStep > 0 ? 0.7 : 0.5);
  optimizer->SetGradientMagnitudeTolerance(0);
  optimizer->SetMinimumStepLength(leastStep * voxel);
  optimizer->SetNumberOfIterations(iterations);
  const auto registration = InLevels<Registration>(pair, method, levels);
  registration->SetOptimizer(optimizer);
  registration->SetInitialTransform(&transform);
  if (share < 1)
  {
    registration->SetMetricSamplingStrategy(Registration::MetricSamplingStrategyEnum::REGULAR);
    registration->SetMetricSamplingPercentage(share);
    registration->MetricSamplingReinitializeSeed(1);
  }
  registration->Update();
}
} // namespace

double
ImagePair::ErrorOf(const Transform3 & found) const
{
  const float * values = fixed->GetBufferPointer();
  const auto    count = static_cast<std::ptrdiff_t>(fixed->GetBufferedRegion().GetNumberOfPixels());
  const double  mean = std::accumulate(values, values + count, 0.0) / static_cast<double>(count);
  double        sum = 0;
  double        points = 0;
  for (std::ptrdiff_t n = 0; n < count; n += 101)
  {
    if (values[n] > mean)
    {
      const auto           point = fixed->TransformIndexToPhysicalPoint<double>(fixed->ComputeIndex(n));
      const detail::Vector expected = truth({ point[0], point[1], point[2] });
      sum += found.TransformPoint(point).SquaredEuclideanDistanceTo(FloatVolume::PointType(expected.data()));
      ++points;
    }
  }
  return std::sqrt(sum / points) / fixed->GetSpacing()[0];
}

Transform3::ConstPointer
RegisterUntilConverged(const ImagePair & pair, const RegistrationMethod & method)
{
  const auto rigid = Rigid::New();
  Descend(pair, method, *rigid, 1, 200, 0.3, 2e-4);
  return rigid.GetPointer();
}

Transform3::ConstPointer
RegisterRigidThenAffine(const ImagePair & pair, const RegistrationMethod & method, double share)
{
  const auto rigid = Rigid::New();
  Descend(pair, method, *rigid, 3, 20, 1, 0, share);
  const auto affine = AffineTransform::New();
  affine->SetMatrix(rigid->GetMatrix());
  affine->SetOffset(rigid->GetOffset());
  Descend(pair, method, *affine, 3, 20, 0.2, 0, share);
  return affine.GetPointer();
}

Transform3::ConstPointer
RegisterBSpline(const ImagePair & pair, const RegistrationMethod & method)
{
  const auto spline = itk::BSplineTransform<double, 3, 3>::New();
  spline->SetTransformDomainOrigin(pair.fixed->GetOrigin());
  spline->SetTransformDomainPhysicalDimensions(FloatVolume::PointType(0.0) - pair.fixed->GetOrigin() -
                                               pair.fixed->GetOrigin().GetVectorFromOrigin());
  spline->SetTransformDomainMeshSize({ 4, 4, 4 });
  spline->SetIdentity();
  Descend(pair, method, *spline, 2, 40, 4, 0, 0.1);
  return spline.GetPointer();
}

Transform3::ConstPointer
RegisterSyN(const ImagePair & pair, const RegistrationMethod & method)
{
  using SyN = itk::SyNImageRegistrationMethod<FloatVolume, FloatVolume>;
  const auto syn = InLevels<SyN>(pair, method, 2);
  const auto field = SyN::DisplacementFieldType::New();
  field->CopyInformation(pair.fixed);
  field->SetRegions(pair.fixed->GetBufferedRegion());
  field->Allocate(true);
  const auto start = SyN::OutputTransformType::New();
  start->SetDisplacementField(field);
  syn->SetInitialTransform(start);
  SyN::TransformParametersAdaptorsContainerType adaptors;
  for (const unsigned int factor : { 2, 1 })
  {
    const auto grid = itk::ShrinkImageFilter<FloatVolume, FloatVolume>::New();
    grid->SetInput(pair.fixed);
    grid->SetShrinkFactors(factor);
    grid->UpdateOutputInformation();
    const auto adaptor = itk::DisplacementFieldTransformParametersAdaptor<SyN::OutputTransformType>::New();
    adaptor->SetRequiredSize(grid->GetOutput()->GetLargestPossibleRegion().GetSize());
    adaptor->SetRequiredSpacing(grid->GetOutput()->GetSpacing());
    adaptor->SetRequiredOrigin(grid->GetOutput()->GetOrigin());
    adaptor->SetRequiredDirection(grid->GetOutput()->GetDirection());
    adaptor->SetTransform(start);
    adaptors.emplace_back(adaptor);
  }
  SyN::NumberOfIterationsArrayType iterations(2);
  iterations[0] = 15;
  iterations[1] = 4;
  syn->SetTransformParametersAdaptorsPerLevel(adaptors);
  syn->SetNumberOfIterationsPerLevel(iterations);
  syn->SetConvergenceThreshold(-HUGE_VAL);
  syn->Update();
  return syn->GetTransform();
}

void
EvaluateMetric(const ImagePair & pair, const RegistrationMethod & method, int count)
{
  const auto turn = Rotation(*pair.fixed, 0.03, -0.05, 0.08);
  const auto affine = AffineTransform::New();
  affine->SetMatrix(dynamic_cast<const Rigid &>(*turn).GetMatrix());
  affine->SetOffset(dynamic_cast<const Rigid &>(*turn).GetOffset());
  const auto metric = MetricOf(method);
  metric->SetFixedImage(pair.fixed);
  metric->SetMovingImage(pair.moving);
  metric->SetMovingTransform(affine);
  metric->Initialize();
  double                 value{};
  Metric::DerivativeType derivative;
  for (int n = 0; n < count; ++n)
  {
    metric->GetValueAndDerivative(value, derivative);
  }
}

std::vector<double>
MetricAtShifts(const ImagePair & pair, const std::string & kernel, const std::vector<double> & shifts)
{
  const auto metric = MetricOf({ "mean-squares", "ours", kernel });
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
