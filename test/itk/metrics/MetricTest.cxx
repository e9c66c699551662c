// Our v4 metrics against ITK's own, which are the independent program here.
#include "itkGeneralizedANTSNeighborhoodCorrelationImageToImageMetricv4.h"
#include "itkGeneralizedCorrelationImageToImageMetricv4.h"
#include "itkGeneralizedMattesMutualInformationImageToImageMetricv4.h"
#include "itkGeneralizedMeanSquaresImageToImageMetricv4.h"
#include "support/EveryTarget.h"
#include "support/ItkImages.h"

#include "itkEllipseSpatialObject.h"
#include "itkEuler3DTransform.h"
#include "itkImageRegionIteratorWithIndex.h"
#include "itkNearestNeighborInterpolateImageFunction.h"
#include "itkVectorImageToImageMetricTraitsv4.h"

namespace ginterp::test::metrics
{
namespace
{
/** Two waves and some noise, on an oblique, anisotropic grid whose indices do not start at 0. */
template <typename TImage>
typename TImage::Pointer
Waves(itk::SizeValueType width, double phase)
{
  typename TImage::RegionType region(TImage::IndexType::Filled(-3), TImage::SizeType::Filled(9));
  region.SetSize(0, width);
  auto image = NoiseImage<TImage>(region, 5);
  MakeOblique(*image);
  for (itk::ImageRegionIteratorWithIndex<TImage> pixel(image, region); !pixel.IsAtEnd(); ++pixel)
  {
    const auto & i = pixel.GetIndex();
    pixel.Value() +=
      40 * std::sin(0.5 * i[0] + phase) + 30 * std::cos(0.6 * i[1] + 0.4 * i[TImage::ImageDimension - 1]);
  }
  return image;
}

template <typename TTransform>
void
Perturb(TTransform & transform, double amount)
{
  auto         parameters = transform.GetParameters();
  std::mt19937 random(3);
  for (auto & parameter : parameters)
  {
    parameter += std::uniform_real_distribution<double>(-amount, amount)(random);
  }
  transform.SetParametersByValue(parameters);
}

/** A pair of images, the transforms between them, and each metric as ITK's and as ours. */
template <typename TImage, typename TReal = double>
struct Bench
{
  static constexpr unsigned int Dimension = TImage::ImageDimension;
  using Metric = itk::ImageToImageMetricv4<TImage, TImage, TImage, TReal>;
  using MetricPointer = typename Metric::Pointer;
  using TransformPointer = typename Metric::MovingTransformType::Pointer;
  using Setup = std::function<void(Metric &)>;

  struct Result
  {
    TReal                           value{};
    typename Metric::DerivativeType derivative;
  };

  template <template <typename...> class... TMetrics>
  static std::vector<MetricPointer>
  Make()
  {
    return { TMetrics<TImage, TImage, TImage, TReal>::New().GetPointer()... };
  }

  static std::vector<MetricPointer>
  Ours()
  {
    return Make<itk::GeneralizedMeanSquaresImageToImageMetricv4,
                itk::GeneralizedCorrelationImageToImageMetricv4,
                itk::GeneralizedMattesMutualInformationImageToImageMetricv4,
                itk::GeneralizedANTSNeighborhoodCorrelationImageToImageMetricv4>();
  }

  static std::vector<MetricPointer>
  Stock()
  {
    return Make<itk::MeanSquaresImageToImageMetricv4,
                itk::CorrelationImageToImageMetricv4,
                itk::MattesMutualInformationImageToImageMetricv4,
                itk::ANTSNeighborhoodCorrelationImageToImageMetricv4>();
  }

  TransformPointer
  Affine() const
  {
    const auto affine = itk::AffineTransform<TReal, Dimension>::New();
    affine->SetCenter(fixed->GetOrigin());
    Perturb(*affine, 0.04);
    return affine.GetPointer();
  }

  template <unsigned int VDegree = 3>
  TransformPointer
  Spline() const
  {
    using Transform = itk::BSplineTransform<TReal, Dimension, VDegree>;
    const auto spline = Transform::New();
    spline->SetTransformDomainOrigin(fixed->GetOrigin() - itk::Vector<double, Dimension>(3));
    spline->SetTransformDomainPhysicalDimensions(typename Transform::PhysicalDimensionsType(20));
    spline->SetTransformDomainMeshSize(Transform::MeshSizeType::Filled(2));
    spline->SetIdentity();
    Perturb(*spline, 1);
    return spline.GetPointer();
  }

  TransformPointer
  Field(unsigned int margin = 0) const
  {
    using Transform = itk::DisplacementFieldTransform<TReal, Dimension>;
    auto region = fixed->GetBufferedRegion();
    region.PadByRadius(margin);
    const auto field = NoiseImage<typename Transform::DisplacementFieldType>(region, 0.4);
    field->CopyInformation(fixed);
    if (margin > 0) // ITK 5.2's slope overruns the buffer, unless the field starts at 0 and holds every point
    {
      field->SetOrigin(fixed->template TransformIndexToPhysicalPoint<double>(region.GetIndex()));
      field->SetRegions(region.GetSize());
    }
    const auto transform = Transform::New();
    transform->SetDisplacementField(field);
    return transform.GetPointer();
  }

  /** `first` acts first, and is always optimised. */
  static TransformPointer
  Chain(const TransformPointer & first, const TransformPointer & second, bool optimisesBoth = false)
  {
    const auto chain = itk::CompositeTransform<TReal, Dimension>::New();
    chain->AddTransform(second);
    chain->AddTransform(first);
    chain->SetNthTransformToOptimize(0, optimisesBoth);
    return chain.GetPointer();
  }

  Result
  Evaluate(Metric & metric, const TransformPointer & transform, const Setup & setup = {}) const
  {
    metric.SetFixedImage(fixed);
    metric.SetMovingImage(moving);
    metric.SetMovingTransform(transform);
    if (setup)
    {
      setup(metric);
    }
    metric.Initialize();
    Result result;
    metric.GetValueAndDerivative(result.value, result.derivative);
    return result;
  }

  /** `inBatches` demands that the engine did the work; the stock code would have built a gradient image. */
  void
  ExpectAsStock(const TransformPointer & transform, const Setup & setup = {}, bool inBatches = true) const
  {
    const auto   ours = Ours();
    const auto   stock = Stock();
    const double tolerance = std::is_same_v<TReal, double> ? 1e-6 : 2e-3;
    for (std::size_t n = 0; n < ours.size(); ++n)
    {
      SCOPED_TRACE(std::string(stock[n]->GetNameOfClass()) + " with " + transform->GetNameOfClass());
      ours[n]->SetMovingInterpolator(itk::LinearInterpolateImageFunction<TImage, TReal>::New());
      const Result expected = Evaluate(*stock[n], transform, setup);
      const Result found = Evaluate(*ours[n], transform, setup);
      EXPECT_NEAR(found.value, expected.value, tolerance * std::abs(expected.value));
      EXPECT_NEAR(ours[n]->GetValue(), found.value, 1e-3 * tolerance * std::abs(expected.value));
      EXPECT_EQ(ours[n]->GetNumberOfValidPoints(), stock[n]->GetNumberOfValidPoints());
      EXPECT_EQ(ours[n]->GetMovingImageGradientImage() == nullptr, inBatches);
      ASSERT_EQ(found.derivative.size(), expected.derivative.size());
      if (n != 1 || !ours[n]->HasLocalSupport()) // ITK's correlation has no derivative by a field
      {
        EXPECT_LT((found.derivative - expected.derivative).inf_norm(), tolerance * expected.derivative.inf_norm());
      }
    }
  }

  /** Points near two thirds of the pixels; none shares a pixel with another. */
  void
  Sample(Metric & metric) const
  {
    const auto points = Metric::FixedSampledPointSetType::New();
    for (std::size_t n = 0; 3 * n / 2 < fixed->GetBufferedRegion().GetNumberOfPixels(); ++n)
    {
      const auto pixel = fixed->template TransformIndexToPhysicalPoint<double>(fixed->ComputeIndex(3 * n / 2));
      points->SetPoint(n, pixel + itk::Vector<double, Dimension>(0.15 * std::sin(n + 1)));
    }
    metric.SetFixedSampledPointSet(points);
    metric.UseSampledPointSetOn();
  }

  /** An image for the fixed mask, and a ball for the moving one. */
  void
  Mask(Metric & metric) const
  {
    const auto pixels = NoiseImage<itk::Image<std::uint8_t, Dimension>>(fixed->GetBufferedRegion(), 5);
    pixels->CopyInformation(fixed);
    const auto mask = itk::ImageMaskSpatialObject<Dimension>::New();
    mask->SetImage(pixels);
    mask->Update();
    metric.SetFixedImageMask(mask);
    const auto ball = itk::EllipseSpatialObject<Dimension>::New();
    ball->SetCenterInObjectSpace(fixed->GetOrigin());
    ball->SetRadiusInObjectSpace(9);
    ball->Update();
    metric.SetMovingImageMask(ball);
  }

  void
  ExpectEverySetupAsStock(const TransformPointer & transform) const
  {
    ExpectAsStock(transform);
    ExpectAsStock(transform, [](Metric & metric) { metric.UseMovingImageGradientFilterOff(); });
    ExpectAsStock(transform, [&](Metric & metric) { Sample(metric); });
    ExpectAsStock(transform, [&](Metric & metric) { Mask(metric); });
    ExpectAsStock(transform, [&](Metric & metric) { metric.SetFixedTransform(Spline()); });
  }

  typename TImage::Pointer fixed{ Waves<TImage>(Dimension == 2 ? 70 : 11, 0) };
  typename TImage::Pointer moving{ Waves<TImage>(Dimension == 2 ? 66 : 10, 0.4) };
};

/** It might move points in any way, for all that the engine knows. */
struct SplineSubclass : itk::BSplineTransform<double, 2>
{
  using Pointer = itk::SmartPointer<SplineSubclass>;
  itkFactorylessNewMacro(SplineSubclass);
};

using Volume = itk::Image<float, 3>;
using Picture = itk::Image<double, 2>;
using Volumes = Bench<Volume>;
using Pictures = Bench<Picture>;
} // namespace

TEST(Metrics, HonourTheValueAndTheRegionOfAMask)
{
#if ITK_VERSION_MAJOR == 5 && ITK_VERSION_MINOR < 4
  GTEST_SKIP() << "A mask has a value only from ITK 5.4 on.";
#else
  const Pictures bench;
  const auto     maskOf = [](const Picture & image) {
    const auto pixels = itk::Image<std::uint8_t, 2>::New();
    pixels->CopyInformation(&image);
    pixels->SetRegions(image.GetBufferedRegion());
    pixels->Allocate();
    std::generate_n(
      pixels->GetBufferPointer(), image.GetBufferedRegion().GetNumberOfPixels(), [n = 0]() mutable { return n++ % 3; });
    const auto mask = itk::ImageMaskSpatialObject<2>::New();
    mask->SetImage(pixels);
    mask->Update();
    return mask;
  };
  const auto label = maskOf(*bench.fixed);
  label->SetMaskValue(2);
  label->SetUseMaskValue(true);
  bench.ExpectAsStock(bench.Affine(), [&](Pictures::Metric & metric) { metric.SetFixedImageMask(label); });
  const auto part = maskOf(*bench.moving);
  part->SetBufferedRegion({ { { 0, -1 } }, { { 40, 6 } } });
  bench.ExpectAsStock(bench.Affine(), [&](Pictures::Metric & metric) { metric.SetMovingImageMask(part); });
#endif
}

TEST(Metrics, WithItksLinearInterpolatorEqualItksInTwoDimensions)
{
  const Pictures bench;
  for (const auto & transform : { bench.Affine(),
                                  bench.Spline(),
                                  bench.Spline<1>(),
                                  bench.Field(),
                                  Pictures::Chain(bench.Field(), bench.Affine()),
                                  Pictures::Chain(bench.Spline<2>(), bench.Affine(), true),
                                  Pictures::Chain(bench.Affine(), bench.Field(20)) })
  {
    bench.ExpectEverySetupAsStock(transform);
  }
}

TEST(Metrics, WithItksLinearInterpolatorEqualItksInThreeDimensions)
{
  const Volumes bench;
  const auto    rigid = itk::Euler3DTransform<double>::New();
  rigid->SetCenter(bench.fixed->GetOrigin());
  Perturb(*rigid, 0.1);
  bench.ExpectEverySetupAsStock(rigid.GetPointer());
  bench.ExpectAsStock(bench.Field());
  bench.ExpectAsStock(Volumes::Chain(bench.Spline(), bench.Affine()));
}

TEST(Metrics, AFieldThatNoPointReachesChangesNothing)
{
  const Pictures bench;
  Pictures       elsewhere;
  elsewhere.fixed->SetOrigin(bench.fixed->GetOrigin() + itk::Vector<double, 2>(1e6));
  const auto metric = Pictures::Ours()[0];
  const auto alone = bench.Evaluate(*metric, bench.Affine()).derivative;
  const auto chained = bench.Evaluate(*metric, Pictures::Chain(bench.Affine(), elsewhere.Field())).derivative;
  EXPECT_LT((chained - alone).inf_norm(), 1e-9 * alone.inf_norm());
}

TEST(Metrics, EveryVectorTargetAgrees)
{
  const Volumes volumes;
  for (const auto & transform : { volumes.Affine(), volumes.Spline() })
  {
    const auto linear = [](Volumes::Metric & metric) {
      metric.SetMovingInterpolator(itk::LinearInterpolateImageFunction<Volume>::New());
    };
    const auto expected = volumes.Evaluate(*Volumes::Stock()[0], transform).derivative;
    ForEveryTarget([&] {
      EXPECT_LT((volumes.Evaluate(*Volumes::Ours()[0], transform, linear).derivative - expected).inf_norm(),
                1e-6 * expected.inf_norm());
    });
  }
}

TEST(Metrics, WhatTheEngineDoesNotKnowRunsItksCode)
{
  const Pictures bench;
  const auto     spline = bench.Spline();
  const auto     subclass = SplineSubclass::New();
  subclass->SetFixedParameters(spline->GetFixedParameters());
  subclass->SetParametersByValue(spline->GetParameters());
  bench.ExpectAsStock(subclass.GetPointer(), {}, false);
  bench.ExpectAsStock(
    bench.Affine(),
    [](Pictures::Metric & metric) {
      metric.SetMovingInterpolator(itk::NearestNeighborInterpolateImageFunction<Picture>::New());
    },
    false);
}

TEST(Metrics, TakeVectorPixelsAsTheirBaseDoes)
{
  using Vectors = itk::Image<itk::Vector<double, 2>, 2>;
  using Traits = itk::VectorImageToImageMetricTraitsv4<Vectors, Vectors, Picture, 2>;
  const auto metric = itk::GeneralizedMeanSquaresImageToImageMetricv4<Vectors, Vectors, Picture, double, Traits>::New();
  const auto moving = NoiseImage<Vectors>(itk::Size<2>{ 6, 6 });
  const auto fixed = NoiseImage<Vectors>(moving->GetBufferedRegion());
  fixed->GetPixel({ 2, 3 }) += itk::Vector<double, 2>(3);
  metric->SetFixedImage(fixed);
  metric->SetMovingImage(moving);
  metric->Initialize();
  EXPECT_NEAR(metric->GetValue(), 2 * 9 / 36.0, 1e-12);
}

TEST(Metrics, InFloatEqualItksToItsRoundOff)
{
  const Bench<Volume, float> bench;
  bench.ExpectAsStock(bench.Affine());
  bench.ExpectAsStock(bench.Field(), [](auto & metric) { metric.UseMovingImageGradientFilterOff(); });
}

TEST(Metrics, WithOurInterpolatorsEqualItks)
{
  const Pictures bench;
  const auto     ours = Pictures::Ours();
  const auto     stock = Pictures::Stock();
  for (std::size_t n = 0; n < ours.size(); ++n)
  {
    const auto fixed = itk::GeneralizedInterpolateImageFunction<Picture>::New();
    fixed->SetClampToInputRange(n >= 2);
    stock[n]->SetFixedInterpolator(fixed);
    stock[n]->SetMovingInterpolator(fixed->Clone());
    const auto setup = [&](Pictures::Metric & metric) { metric.SetFixedTransform(bench.Spline()); };
    const auto expected = bench.Evaluate(*stock[n], bench.Affine(), setup);
    const auto byDefault = bench.Evaluate(*ours[n], bench.Affine(), setup);
    EXPECT_NEAR(byDefault.value / expected.value, 1, 1e-9) << n;
    // A narrower Gaussian makes the slopes of these waves steeper, by 1.7 at the most.
    EXPECT_NEAR(byDefault.derivative.two_norm() / expected.derivative.two_norm(), 1.35, 0.4) << n;

    ours[n]->SetMovingInterpolator(fixed->Clone());
    const auto found = bench.Evaluate(*ours[n], bench.Affine(), setup);
    EXPECT_LT((found.derivative - expected.derivative).inf_norm(), 1e-6 * expected.derivative.inf_norm()) << n;
  }
}

TEST(Metrics, ThreadsChangeNoBit)
{
  Volumes bench;
  bench.fixed = Waves<Volume>(400, 0);
  bench.moving = Waves<Volume>(400, 1);
  for (const auto & metric : Volumes::Ours())
  {
    for (const auto & transform : { bench.Affine(), bench.Spline(), bench.Field() })
    {
      metric->SetMaximumNumberOfWorkUnits(1);
      const auto alone = bench.Evaluate(*metric, transform);
      metric->SetMaximumNumberOfWorkUnits(5);
      const auto together = bench.Evaluate(*metric, transform);
      EXPECT_EQ(together.value, alone.value);
      EXPECT_TRUE(together.derivative == alone.derivative);
    }
  }
}

TEST(Metrics, SeeChangesBetweenEvaluations)
{
  const Pictures bench;
  const auto     ours = Pictures::Ours()[0];
  const auto     shift = bench.Affine();
  const auto     setup = [&](Pictures::Metric & metric) { metric.SetFixedTransform(shift); };
  const auto     before = bench.Evaluate(*ours, bench.Affine(), setup);
  Perturb(*shift, 0.02);
  EXPECT_NE(ours->GetValue(), before.value);
  EXPECT_EQ(ours->GetValue(), bench.Evaluate(*Pictures::Ours()[0], bench.Affine(), setup).value);
  bench.Mask(*ours);
  const auto masked = [&](Pictures::Metric & metric) {
    setup(metric);
    bench.Mask(metric);
  };
  EXPECT_EQ(ours->GetValue(), bench.Evaluate(*Pictures::Ours()[0], bench.Affine(), masked).value);
}

template <typename TMetric>
void
ExpectTheDerivativeOfTheValue(const Pictures::TransformPointer & transform, std::size_t parameter)
{
  // The moving image is the larger one, so that no point enters or leaves it.
  Pictures bench;
  bench.fixed->SetRegions({ { { 5, 0 } }, { { 20, 3 } } });
  const auto metric = TMetric::New();
  metric->UseExactGradientOn();
  EXPECT_EQ(metric->GetKernel().GetName(), "lowbias4");
  const auto found = bench.Evaluate(*metric, transform);
  const auto valueAt = [&, start = transform->GetParameters()](double step) {
    auto parameters = start;
    parameters[parameter] += step;
    transform->SetParametersByValue(parameters);
    return metric->GetValue();
  };
  EXPECT_NEAR((valueAt(-1e-6) - valueAt(1e-6)) / 2e-6 / found.derivative[parameter], 1, 1e-4)
    << metric->GetNameOfClass();
}

TEST(Metrics, WithTheExactGradientTheDerivativeIsThatOfTheValue)
{
  const Pictures bench;
  for (const std::size_t parameter : { 0, 5 })
  {
    ExpectTheDerivativeOfTheValue<itk::GeneralizedMeanSquaresImageToImageMetricv4<Picture, Picture>>(bench.Affine(),
                                                                                                     parameter);
    ExpectTheDerivativeOfTheValue<itk::GeneralizedCorrelationImageToImageMetricv4<Picture, Picture>>(bench.Affine(),
                                                                                                     parameter);
    ExpectTheDerivativeOfTheValue<itk::GeneralizedMattesMutualInformationImageToImageMetricv4<Picture, Picture>>(
      bench.Affine(), parameter);
  }
  Pictures strip;
  strip.fixed->SetRegions({ { { 5, 0 } }, { { 20, 3 } } });
  ExpectTheDerivativeOfTheValue<itk::GeneralizedCorrelationImageToImageMetricv4<Picture, Picture>>(strip.Field(), 51);
}

TEST(Metrics, NeverReturnAQuietNaN)
{
  const auto expectRefusal = [](const auto & action, const char * words) {
    try
    {
      action();
      ADD_FAILURE() << "no exception, expected " << words;
    }
    catch (const itk::ExceptionObject & error)
    {
      EXPECT_NE(std::string(error.what()).find(words), std::string::npos) << error.what();
    }
  };
  for (std::size_t n = 0; n < 4; ++n)
  {
    SCOPED_TRACE(n);
    const bool mattes = n == 2;
    Pictures   bench;
    const auto distant = itk::AffineTransform<double, 2>::New();
    distant->Translate(itk::Vector<double, 2>(1000));
    const auto apart = [&] {
      EXPECT_EQ(bench.Evaluate(*Pictures::Ours()[n], distant.GetPointer()).value, std::numeric_limits<double>::max());
    };
    mattes ? expectRefusal(apart, "do not overlap")
           : [&] { EXPECT_NE(WarningsOf(apart).find("No valid points"), std::string::npos); }();

    bench.moving->FillBuffer(7);
    const auto flat = [&] {
      const auto found = bench.Evaluate(*Pictures::Ours()[n], bench.Affine());
      EXPECT_TRUE(n == 0 ? found.value > 0 : found.value == (n == 1 ? 0 : -1)) << found.value;
      EXPECT_LT(found.derivative.inf_norm(), 1e-9);
    };
    mattes ? expectRefusal(flat, "constant") : flat();

    for (const bool inFixed : { true, false })
    {
      const Pictures spoilt;
      (inFixed ? spoilt.fixed : spoilt.moving)->SetPixel({ 5, 2 }, std::nan(""));
      expectRefusal([&] { spoilt.Evaluate(*Pictures::Ours()[n], spoilt.Affine()); }, "NaN");
    }
  }
}
} // namespace ginterp::test::metrics
