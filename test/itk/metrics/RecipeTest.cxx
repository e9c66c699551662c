// UseMovingInterpolator with each metric that ITK ships, and our metrics' defaults, on a known shift with noise.
#include "itkGeneralizedRegistration.h"
#include "itkGeneralizedANTSNeighborhoodCorrelationImageToImageMetricv4.h"
#include "itkGeneralizedCorrelationImageToImageMetricv4.h"
#include "itkGeneralizedMattesMutualInformationImageToImageMetricv4.h"
#include "itkGeneralizedMeanSquaresImageToImageMetricv4.h"
#include "support/ItkImages.h"

#include "itkANTSNeighborhoodCorrelationImageToImageMetricv4.h"
#include "itkCorrelationCoefficientHistogramImageToImageMetric.h"
#include "itkCorrelationImageToImageMetricv4.h"
#include "itkDemonsImageToImageMetricv4.h"
#include "itkGradientDifferenceImageToImageMetric.h"
#include "itkJointHistogramMutualInformationImageToImageMetricv4.h"
#include "itkKappaStatisticImageToImageMetric.h"
#include "itkKullbackLeiblerCompareHistogramImageToImageMetric.h"
#include "itkMatchCardinalityImageToImageMetric.h"
#include "itkMattesMutualInformationImageToImageMetric.h"
#include "itkMattesMutualInformationImageToImageMetricv4.h"
#include "itkMeanReciprocalSquareDifferenceImageToImageMetric.h"
#include "itkMeanSquaresHistogramImageToImageMetric.h"
#include "itkMeanSquaresImageToImageMetric.h"
#include "itkMeanSquaresImageToImageMetricv4.h"
#include "itkMutualInformationHistogramImageToImageMetric.h"
#include "itkMutualInformationImageToImageMetric.h"
#include "itkNormalizedCorrelationImageToImageMetric.h"
#include "itkNormalizedMutualInformationHistogramImageToImageMetric.h"
#include "itkTranslationTransform.h"

namespace ginterp::test::recipe
{
namespace
{
using Picture = itk::Image<double, 2>;
using Shift = itk::TranslationTransform<double, 2>;
using Metricv3 = itk::ImageToImageMetric<Picture, Picture>;
using Metricv4 = itk::ImageToImageMetricv4<Picture, Picture>;
using Interpolator = itk::GeneralizedInterpolateImageFunction<Picture>;

/** Waves whose amplitude falls with their frequency, as in a scan, and a range of about 100. The pixel at x shows
 * the waves at x + shift. */
Picture::Pointer
Scene(itk::IndexValueType margin, double shift, double deviation, unsigned int seed)
{
  const auto                       side = static_cast<itk::SizeValueType>(48 + 2 * margin);
  auto                             picture = NoiseImage<Picture>({ { { -margin, -margin } }, { { side, side } } });
  std::mt19937                     random(seed);
  std::normal_distribution<double> noise;
  for (std::size_t n = 0; n < side * side; ++n)
  {
    const auto index = picture->ComputeIndex(n);
    double     value = 100 + deviation * noise(random);
    for (int wave = 1; wave <= 12; ++wave)
    {
      const double along = (index[0] + shift) * std::cos(2.4 * wave) + index[1] * std::sin(2.4 * wave);
      value += 25 * std::pow(wave, -1.2) * std::sin(0.14 * wave * along + wave * wave);
    }
    picture->SetPixel(index, value);
  }
  return picture;
}

/** The RMS error of find(fixed, moving) over a few shifts. */
template <typename TFind>
double
ErrorOf(const TFind & find, double noise = 2)
{
  double       sum = 0;
  unsigned int seed = 0;
  for (const double shift : { 0.15, 0.25, 0.7, 0.85 })
  {
    seed += 2;
    sum += std::pow(find(Scene(0, shift, noise, seed), Scene(5, 0, noise, seed + 1)) - shift, 2);
  }
  return std::sqrt(sum / 4);
}

Shift::ParametersType
Along(double shift)
{
  Shift::ParametersType parameters(2, 0.0);
  parameters[0] = shift;
  return parameters;
}

/** Where the slope changes its sign between -0.5 and 1.5, which is where an optimizer would stop. */
template <typename TSlope>
double
RootOf(const TSlope & slopeAt)
{
  std::pair low(-0.49, slopeAt(-0.49));
  std::pair high(1.48, slopeAt(1.48));
  for (int step = 0; step < 4; ++step)
  {
    const double middle = (low.first + high.first) / 2;
    const double slope = slopeAt(middle);
    ((slope > 0) == (low.second > 0) ? low : high) = { middle, slope };
  }
  return low.first + (high.first - low.first) * low.second / (low.second - high.second);
}

double
ErrorOfv4(Metricv4 & metric, double noise = 2)
{
  return ErrorOf(
    [&](const Picture::Pointer & fixed, const Picture::Pointer & moving) {
      // Demons takes only a displacement field, whose vectors here all move as one.
      const auto warp = itk::DisplacementFieldTransform<double, 2>::New();
      warp->SetDisplacementField(NoiseImage<itk::Image<itk::Vector<double, 2>, 2>>(fixed->GetBufferedRegion(), 0));
      const Metricv4::MovingTransformPointer shift = itk::detail::NameContains(metric, { "Demons" })
                                                       ? Metricv4::MovingTransformPointer(warp)
                                                       : Metricv4::MovingTransformPointer(Shift::New());
      metric.SetFixedImage(fixed);
      metric.SetMovingImage(moving);
      metric.SetMovingTransform(shift);
      metric.Initialize();
      return RootOf([&](double x) {
        Shift::ParametersType alongX(shift->GetNumberOfParameters());
        for (unsigned int n = 0; n < alongX.size(); ++n)
        {
          alongX[n] = n % 2 == 0 ? 1 : 0;
        }
        shift->SetParameters(Shift::ParametersType((alongX * x).data_block(), alongX.size()));
        Metricv4::DerivativeType derivative;
        metric.GetDerivative(derivative);
        return dot_product(derivative, alongX);
      });
    },
    noise);
}

void
Connect(Metricv3 & metric, const Picture * fixed, const Picture * moving)
{
  metric.SetFixedImage(fixed);
  metric.SetMovingImage(moving);
  metric.SetFixedImageRegion(fixed->GetBufferedRegion());
  metric.SetTransform(Shift::New());
  metric.ReinitializeSeed(1);
  metric.Initialize();
}

/** With `byValues`, the slope is a wide difference of values, as an optimizer without derivatives sees it. */
double
ErrorOfv3(Metricv3 & metric, bool byValues)
{
  return ErrorOf([&](const Picture::Pointer & fixed, const Picture::Pointer & moving) {
    Connect(metric, fixed, moving);
    return RootOf([&](double x) {
      const auto valueAt = [&](double at) {
        metric.ReinitializeSeed(1);
        return metric.GetValue(Along(at));
      };
      Metricv3::DerivativeType derivative(2);
      if (!byValues)
      {
        metric.GetDerivative(Along(x), derivative);
      }
      return byValues ? valueAt(x + 0.1) - valueAt(x - 0.1) : derivative[0];
    });
  });
}

/** What the noise alone leaves to any method, in pixels: its deviation in the difference, 2.8, over the RMS slope, 4.3,
 * and the root of the pixel count. */
constexpr double Chance = 2.8 / 4.3 / 48;

template <template <typename...> class TMetric>
void
ExpectSafev4(bool valuesOnly)
{
  const auto   metric = TMetric<Picture, Picture>::New();
  const double stock = ErrorOfv4(*metric);
  const auto   warnings = WarningsOf([&] {
    itk::UseMovingInterpolator(metric, Interpolator::New());
    itk::UseFixedInterpolator(metric, Interpolator::New());
  });
  EXPECT_EQ(warnings.find("[values-only]") != std::string::npos, valuesOnly);
  EXPECT_EQ(metric->GetUseMovingImageGradientFilter(), valuesOnly);
  EXPECT_LT(ErrorOfv4(*metric), stock + Chance) << metric->GetNameOfClass();
}

void
ExpectSafev3(Metricv3 * metric, bool byValues)
{
  metric->SetInterpolator(itk::LinearInterpolateImageFunction<Picture>::New());
  const double stock = ErrorOfv3(*metric, byValues);
  WarningsOf([&] { itk::UseMovingInterpolator(metric, Interpolator::New()); });
  EXPECT_LT(ErrorOfv3(*metric, byValues), stock + Chance) << metric->GetNameOfClass();
}

template <template <typename...> class... TMetrics>
void
ExpectSafeHistograms()
{
  for (const auto & metric :
       { typename itk::HistogramImageToImageMetric<Picture, Picture>::Pointer(TMetrics<Picture, Picture>::New())... })
  {
    itk::HistogramImageToImageMetric<Picture, Picture>::HistogramSizeType bins(2);
    bins.Fill(24);
    metric->SetHistogramSize(bins);
    ExpectSafev3(metric, true);
  }
}

template <template <typename...> class TMetric>
double
ErrorOverStock()
{
  using Ours = TMetric<Picture, Picture>;
  const auto ours = Ours::New();
  const auto stock = Ours::Superclass::New();
  EXPECT_LT(ErrorOfv4(*ours), ErrorOfv4(*stock) + Chance) << ours->GetNameOfClass();
  return ErrorOfv4(*ours, 0) / ErrorOfv4(*stock, 0);
}
} // namespace

TEST(Recipe, IsSafeWithEveryV4Metric)
{
  ExpectSafev4<itk::MeanSquaresImageToImageMetricv4>(false);
  ExpectSafev4<itk::CorrelationImageToImageMetricv4>(false);
  ExpectSafev4<itk::MattesMutualInformationImageToImageMetricv4>(false);
  ExpectSafev4<itk::ANTSNeighborhoodCorrelationImageToImageMetricv4>(true);
  ExpectSafev4<itk::JointHistogramMutualInformationImageToImageMetricv4>(true);
  ExpectSafev4<itk::DemonsImageToImageMetricv4>(true);
}

TEST(Recipe, IsSafeWithEveryV3MetricOfIntensities)
{
  const auto mattes = itk::MattesMutualInformationImageToImageMetric<Picture, Picture>::New();
  mattes->UseAllPixelsOn();
  ExpectSafev3(mattes, false);
  ExpectSafev3(itk::MeanSquaresImageToImageMetric<Picture, Picture>::New(), false);
  ExpectSafev3(itk::NormalizedCorrelationImageToImageMetric<Picture, Picture>::New(), false);
  ExpectSafev3(itk::MeanReciprocalSquareDifferenceImageToImageMetric<Picture, Picture>::New(), true);
  ExpectSafeHistograms<itk::CorrelationCoefficientHistogramImageToImageMetric,
                       itk::MeanSquaresHistogramImageToImageMetric,
                       itk::MutualInformationHistogramImageToImageMetric,
                       itk::NormalizedMutualInformationHistogramImageToImageMetric>();

  // The training pair is large, because a bin that it leaves empty by chance outweighs all the others.
  const auto trained = itk::KullbackLeiblerCompareHistogramImageToImageMetric<Picture, Picture>::New();
  trained->SetTrainingFixedImage(Scene(80, 0, 2, 100));
  trained->SetTrainingFixedImageRegion({ { { -80, -80 } }, { { 208, 208 } } });
  trained->SetTrainingMovingImage(Scene(85, 0, 2, 101));
  trained->SetTrainingTransform(Shift::New());
  trained->SetTrainingInterpolator(itk::LinearInterpolateImageFunction<Picture>::New());
  trained->SetHistogramSize(itk::Array<itk::SizeValueType>(2, 24));
  ExpectSafev3(trained, true);

  const auto violaWells = itk::MutualInformationImageToImageMetric<Picture, Picture>::New();
  violaWells->SetFixedImageStandardDeviation(5);
  violaWells->SetMovingImageStandardDeviation(5);
  ExpectSafev3(violaWells, true);
  ExpectSafev3(itk::GradientDifferenceImageToImageMetric<Picture, Picture>::New(), true);
}

TEST(Recipe, LeavesLabelsEqualForTheMetricsThatCompareThem)
{
  const auto labels = NoiseImage<Picture>(itk::Size<2>{ 16, 16 });
  std::for_each_n(labels->GetBufferPointer(), 256, [](double & value) { value = value < 0.5 ? 0 : 255; });
  for (const Metricv3::Pointer & metric :
       { Metricv3::Pointer(itk::KappaStatisticImageToImageMetric<Picture, Picture>::New()),
         Metricv3::Pointer(itk::MatchCardinalityImageToImageMetric<Picture, Picture>::New()) })
  {
    WarningsOf([&] { itk::UseMovingInterpolator(metric, Interpolator::New()); });
    Connect(*metric, labels, labels);
    EXPECT_EQ(metric->GetValue(Along(0.3)), 1) << metric->GetNameOfClass();
  }
}

TEST(Recipe, KeepsAKernelThatWasChosen)
{
  const auto interpolator = Interpolator::New();
  interpolator->SetKernel(Kernel());
  const auto   metric = itk::MeanSquaresImageToImageMetricv4<Picture, Picture>::New();
  const double stock = ErrorOfv4(*metric);
  itk::UseMovingInterpolator(metric, interpolator);
  EXPECT_GT(ErrorOfv4(*metric), stock + 2 * Chance); // the harm that the tests above would see
  EXPECT_EQ(interpolator->GetKernel().GetName(), "omoms3");
}

TEST(Recipe, OurMetricsAreSafeWithNoiseAndHalveTheErrorWithout)
{
  const double product = ErrorOverStock<itk::GeneralizedMeanSquaresImageToImageMetricv4>() *
                         ErrorOverStock<itk::GeneralizedCorrelationImageToImageMetricv4>() *
                         ErrorOverStock<itk::GeneralizedMattesMutualInformationImageToImageMetricv4>() *
                         ErrorOverStock<itk::GeneralizedANTSNeighborhoodCorrelationImageToImageMetricv4>();
  EXPECT_LT(std::pow(product, 0.25), 0.5);
}
} // namespace ginterp::test::recipe
