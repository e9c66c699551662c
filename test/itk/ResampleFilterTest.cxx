#include "itkGeneralizedResampleImageFilter.h"
#include "support/ItkImages.h"

#include "itkBSplineInterpolateImageFunction.h"
#include "itkBSplineTransform.h"
#include "itkCastImageFilter.h"
#include "itkDisplacementFieldTransform.h"
#include "itkGaussianInterpolateImageFunction.h"
#include "itkNearestNeighborInterpolateImageFunction.h"
#include "itkStreamingImageFilter.h"

#include <gtest/gtest.h>

namespace ginterp::test::resample_filter
{
namespace
{
using Volume = itk::Image<double, 3>;
using Filter = itk::GeneralizedResampleImageFilter<Volume>;
using Stock = itk::ResampleImageFilter<Volume, Volume>;
using FieldTransform = itk::DisplacementFieldTransform<double, 3>;
using Field = FieldTransform::DisplacementFieldType;

/** A field on the volume's grid, or on a smaller and turned one. */
FieldTransform::Pointer
RandomField(const Volume & volume, bool sameGrid)
{
  auto region = volume.GetBufferedRegion();
  region.ShrinkByRadius(sameGrid ? 0 : 1);
  const auto field = NoiseImage<Field>(region, 2);
  field->SetSpacing(volume.GetSpacing());
  field->SetOrigin(volume.GetOrigin());
  field->SetDirection(volume.GetDirection() * TurnAboutCentre(volume, sameGrid ? 0 : 0.004)->GetMatrix());
  auto transform = FieldTransform::New();
  transform->SetDisplacementField(field);
  return transform;
}

/** A B-spline transform whose domain covers most of the volume, along its axes or turned against them. */
template <unsigned int VOrder>
Filter::TransformType::Pointer
RandomSpline(const Volume & volume, bool aligned)
{
  const auto   spline = itk::BSplineTransform<double, 3, VOrder>::New();
  const double extent[]{ 6.5, 12, 12 };
  spline->SetTransformDomainOrigin(volume.TransformIndexToPhysicalPoint<double>({ 3, -6, 101 }) +
                                   itk::Vector<double, 3>(0.01));
  spline->SetTransformDomainPhysicalDimensions(itk::Vector<double, 3>(extent));
  spline->SetTransformDomainDirection(volume.GetDirection() * TurnAboutCentre(volume, aligned ? 0 : 0.2)->GetMatrix());
  spline->SetTransformDomainMeshSize({ 3, 2, 4 });
  const auto noise = NoiseImage<Volume>(itk::Size<3>{ spline->GetNumberOfParameters(), 1, 1 }, 2);
  spline->SetParametersByValue(
    itk::OptimizerParameters<double>(itk::Array<double>(noise->GetBufferPointer(), spline->GetNumberOfParameters())));
  return spline.GetPointer();
}

void
ExpectAgreesWithStockBSpline(const Volume * volume, const Filter::TransformType * transform, unsigned int degree = 3)
{
  const auto spline = itk::BSplineInterpolateImageFunction<Volume>::New();
  spline->SetSplineOrder(degree);
  const auto stock = OntoOwnGrid<Stock>(volume, transform);
  stock->SetInterpolator(spline);
  stock->SetDefaultPixelValue(-7);
  const auto ours = OntoOwnGrid<Filter>(volume, transform);
  ours->SetKernel(Kernel::FromName("bspline" + std::to_string(degree)));
  ours->SetDefaultPixelValue(-7);
  EXPECT_LT(LargestImageDifference(Updated(ours), Updated(stock)), 1e-9)
    << transform->GetNameOfClass() << ", degree " << degree;
}
} // namespace

TEST(ResampleFilter, BSplinesAgreeWithItksOwn)
{
  const auto volume = ObliqueVolume();
  for (unsigned int degree = 0; degree <= 5; ++degree)
  {
    ExpectAgreesWithStockBSpline(volume, TurnAboutCentre(*volume, 0.3), degree);
  }
}

TEST(ResampleFilter, FieldsSplinesAndChainsAgreeWithItksOwn)
{
  const auto volume = ObliqueVolume();
  for (const bool aligned : { true, false })
  {
    for (const Filter::TransformType::Pointer & transform :
         std::array<Filter::TransformType::Pointer, 3>{ RandomField(*volume, aligned).GetPointer(),
                                                        RandomSpline<3>(*volume, aligned),
                                                        RandomSpline<2>(*volume, aligned) })
    {
      ExpectAgreesWithStockBSpline(volume, transform);
      const auto chain = itk::CompositeTransform<double, 3>::New();
      chain->AddTransform(TurnAboutCentre(*volume, 0.1));
      chain->AddTransform(transform);
      ExpectAgreesWithStockBSpline(volume, chain);
      chain->AddTransform(RandomField(*volume, false));
      chain->AddTransform(TurnAboutCentre(*volume, -0.2));
      ExpectAgreesWithStockBSpline(volume, chain);
    }
  }
}

TEST(ResampleFilter, TakesItsSettingsFromAGeneralizedInterpolator)
{
  const auto volume = ObliqueVolume();
  const auto turn = TurnAboutCentre(*volume, 0.3);
  const auto stock = OntoOwnGrid<Stock>(volume, turn); // linear
  const auto ours = OntoOwnGrid<Filter>(volume, turn);
  const auto interpolator = Filter::GeneralizedInterpolatorType::New();
  ours->SetInterpolator(interpolator);
  EXPECT_GT(LargestImageDifference(Updated(ours), Updated(stock)), 0.01);
  interpolator->SetKernel(Kernel::FromName("linear"));
  interpolator->SetBoundary(Boundary::Clamp);
  EXPECT_LT(LargestImageDifference(Updated(ours), Updated(stock)), 1e-12);
}

TEST(ResampleFilter, ComputesItksOwnInterpolatorsOnTheVectorPath)
{
  const auto volume = ObliqueVolume();
  const auto quintic = itk::BSplineInterpolateImageFunction<Volume>::New();
  quintic->SetSplineOrder(5);
  const Filter::InterpolatorPointerType interpolators[]{
    itk::NearestNeighborInterpolateImageFunction<Volume>::New().GetPointer(),
    Filter::LinearInterpolatorType::New().GetPointer(),
    quintic.GetPointer()
  };
  for (const auto & interpolator : interpolators)
  {
    const auto stock = OntoOwnGrid<Stock>(volume, TurnAboutCentre(*volume, 0.3));
    const auto ours = OntoOwnGrid<Filter>(volume, stock->GetTransform());
    stock->SetInterpolator(interpolator);
    ours->SetInterpolator(interpolator);
    EXPECT_EQ(WarningsOf([&] { ours->Update(); }), "");
    EXPECT_EQ(interpolator->GetInputImage(), nullptr); // it was never asked
    EXPECT_LT(LargestImageDifference(Updated(ours), Updated(stock)), 1e-9) << interpolator->GetNameOfClass();
  }
}

TEST(ResampleFilter, AHandOverToTheStockFilterSaysSoOnceAndStreams)
{
  const auto volume = NoiseImage<Volume>(itk::Size<3>{ 6, 6, 80 });
  const auto stock = OntoOwnGrid<Stock>(volume, TurnAboutCentre(*volume, 0.02));
  stock->SetInterpolator(itk::GaussianInterpolateImageFunction<Volume>::New());

  const auto source = itk::CastImageFilter<Volume, Volume>::New(); // yields only what is requested
  source->SetInput(volume);
  const auto ours = OntoOwnGrid<Filter>(volume, stock->GetTransform());
  ours->SetInput(source->GetOutput());
  ours->SetInterpolator(itk::GaussianInterpolateImageFunction<Volume>::New());
  const auto streamer = itk::StreamingImageFilter<Volume, Volume>::New();
  streamer->SetInput(ours->GetOutput());
  streamer->SetNumberOfStreamDivisions(8);

  const std::string warnings = WarningsOf([&] { streamer->Update(); });
  EXPECT_NE(warnings.find("[stock-filter]"), std::string::npos);
  EXPECT_EQ(warnings.find("[stock-filter]"), warnings.rfind("[stock-filter]"));
  EXPECT_LT(source->GetOutput()->GetBufferedRegion().GetSize(2), 20U);
  EXPECT_LT(LargestImageDifference(Updated(streamer), Updated(stock)), 1e-12);

  ours->LabelsOn();
  EXPECT_THROW(streamer->Update(), itk::ExceptionObject);
}

TEST(ResampleFilter, HasThePublicTypesOfTheStockFilter)
{
#define EXPECT_SAME_TYPE(name) EXPECT_TRUE((std::is_same_v<Filter::name, Stock::name>)) << #name
  EXPECT_SAME_TYPE(TransformPointerType);
  EXPECT_SAME_TYPE(DecoratedTransformType);
  EXPECT_SAME_TYPE(DecoratedTransformPointer);
  EXPECT_SAME_TYPE(InterpolatorPointerType);
  EXPECT_SAME_TYPE(InterpolatorOutputType);
  EXPECT_SAME_TYPE(InterpolatorConvertType);
  EXPECT_SAME_TYPE(ComponentType);
  EXPECT_SAME_TYPE(LinearInterpolatorType);
  EXPECT_SAME_TYPE(LinearInterpolatorPointerType);
  EXPECT_SAME_TYPE(ExtrapolatorPointerType);
  EXPECT_SAME_TYPE(InputPixelType);
  EXPECT_SAME_TYPE(PixelConvertType);
  EXPECT_SAME_TYPE(PixelComponentType);
  EXPECT_SAME_TYPE(ContinuousInputIndexType);
#undef EXPECT_SAME_TYPE
}

TEST(ResampleFilter, SeesChangedPixelsAndClonesItsSettings)
{
  const auto volume = ObliqueVolume();
  const auto filter = OntoOwnGrid<Filter>(volume, TurnAboutCentre(*volume, 0.3));
  filter->SetKernel(Kernel::FromName("omoms5"));
  filter->ExtendOn();
  const auto clone = filter->Clone();
  clone->SetInput(volume);
  EXPECT_EQ(LargestImageDifference(Updated(clone), Updated(filter)), 0);

  volume->FillBuffer(5);
  volume->Modified();
  EXPECT_LT(LargestImageDifference(Updated(filter), *volume), 1e-12);

  std::ostringstream text;
  clone->Print(text);
  EXPECT_NE(text.str().find("Extend: On"), std::string::npos);
}

TEST(ResampleFilter, TakesAReferenceImage)
{
  const auto volume = ObliqueVolume();
  const auto reference = Volume::New();
  reference->CopyInformation(volume);
  reference->SetRegions({ { { 4, -5, 103 } }, { { 3, 2, 1 } } });
  const auto filter = Filter::New();
  filter->SetInput(volume);
  filter->SetReferenceImage(reference);
  EXPECT_THROW(filter->Update(), itk::ExceptionObject);
  filter->UseReferenceImageOn();
  EXPECT_EQ(Updated(filter).GetBufferedRegion(), reference->GetLargestPossibleRegion());
  EXPECT_EQ(Updated(filter).GetPixel({ 6, -4, 103 }), volume->GetPixel({ 6, -4, 103 }));
}

TEST(ResampleFilter, StreamsWithoutSeamsAndThreadsChangeNoBit)
{
  const auto volume = NoiseImage<Volume>(itk::Size<3>{ 12, 40, 200 });
  const auto mask = NoiseImage<Filter::MaskImageType>(volume->GetBufferedRegion(), 250);
  const auto whole = OntoOwnGrid<Filter>(volume, TurnAboutCentre(*volume, 0.05));
  whole->SetMaskImage(mask);
  whole->SetNumberOfWorkUnits(1);

  const auto threaded = whole->Clone();
  threaded->SetInput(volume);
  threaded->GetMultiThreader()->SetMaximumNumberOfThreads(10);
  threaded->SetNumberOfWorkUnits(10);
  EXPECT_EQ(LargestImageDifference(Updated(threaded), Updated(whole)), 0);

  const auto source = itk::CastImageFilter<Volume, Volume>::New(); // yields only what is requested
  source->SetInput(volume);
  const auto streamed = whole->Clone();
  streamed->SetInput(source->GetOutput());
  const auto streamer = itk::StreamingImageFilter<Volume, Volume>::New();
  streamer->SetInput(streamed->GetOutput());
  streamer->SetNumberOfStreamDivisions(8);
  EXPECT_LT(LargestImageDifference(Updated(streamer), Updated(whole)), 1e-12);
  EXPECT_LT(source->GetOutput()->GetBufferedRegion().GetSize(2), 110U); // 25, and two margins of 40
}

TEST(ResampleFilter, ReportsProgressAndAborts)
{
  const auto volume = NoiseImage<Volume>(itk::Size<3>{ 70, 70, 40 });
  const auto filter = OntoOwnGrid<Filter>(volume, TurnAboutCentre(*volume, 0.05));
  filter->SetNumberOfWorkUnits(1);
  std::vector<float> seen;
  bool               abort = true;
  filter->AddObserver(itk::ProgressEvent(), [&](const itk::EventObject &) {
    seen.push_back(filter->GetProgress());
    filter->SetAbortGenerateData(abort && seen.back() > 0.1);
  });
  EXPECT_THROW(filter->Update(), itk::ProcessAborted);

  abort = false;
  seen.clear();
  filter->Update();
  EXPECT_GT(seen.size(), 10U);
  EXPECT_TRUE(std::is_sorted(seen.begin(), seen.end()));
  EXPECT_NEAR(seen.back(), 1, 1e-4);
  EXPECT_EQ(LargestImageDifference(*filter->GetOutput(), Updated(OntoOwnGrid<Filter>(volume, filter->GetTransform()))),
            0);
}

TEST(ResampleFilter, WarnsOfAMissAndRefusesImpossibleTransforms)
{
  const auto volume = ObliqueVolume();
  const auto transform = TurnAboutCentre(*volume, 0.1);
  const auto filter = OntoOwnGrid<Filter>(volume, transform);
  EXPECT_EQ(WarningsOf([&] { filter->Update(); }), "");
  transform->SetTranslation(itk::Vector<double, 3>(1000));
  EXPECT_NE(WarningsOf([&] { filter->Update(); }).find("does not overlap"), std::string::npos);

  transform->SetTranslation(itk::Vector<double, 3>(std::nan("")));
  EXPECT_THROW(filter->Update(), itk::ExceptionObject);
  transform->SetIdentity();
  transform->Scale(0.0);
  EXPECT_THROW(filter->Update(), itk::ExceptionObject);
}
} // namespace ginterp::test::resample_filter
