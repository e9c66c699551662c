// What ITK's own classes do in a pipeline, and so ours must too.
#include "itkGeneralizedResampleImageFilter.h"
#include "support/ItkImages.h"

#include "itkAbsImageAdaptor.h"
#include "itkComposeImageFilter.h"
#include "itkPhasedArray3DSpecialCoordinatesImage.h"
#include "itkWarpImageFilter.h"

#include <atomic>
#include <thread>

namespace ginterp::test::pipeline
{
namespace
{
using Volume = itk::Image<double, 3>;
using Filter = itk::GeneralizedResampleImageFilter<Volume>;

Volume::Pointer
Constant(itk::SizeValueType size, double value)
{
  auto volume = Volume::New();
  volume->SetRegions(Volume::SizeType::Filled(size));
  volume->Allocate();
  volume->FillBuffer(value);
  return volume;
}
} // namespace

TEST(Pipeline, ProgressIsReportedOnTheCallingThread)
{
  const auto volume = Constant(96, 1);
  const auto filter = OntoOwnGrid<Filter>(volume, TurnAboutCentre(*volume, 0.05));
  filter->GetMultiThreader()->SetMaximumNumberOfThreads(4);
  filter->SetNumberOfWorkUnits(4);
  const auto       caller = std::this_thread::get_id();
  std::atomic<int> here{};
  std::atomic<int> elsewhere{};
  filter->AddObserver(itk::ProgressEvent(),
                      [&](const itk::EventObject &) { ++(std::this_thread::get_id() == caller ? here : elsewhere); });
  filter->Update();
  EXPECT_GT(here, 2);
  EXPECT_EQ(elsewhere, 0);
}

TEST(Pipeline, ARefilledBufferIsReadAgain)
{
  const auto volume = Constant(12, 0);
  const auto filter = OntoOwnGrid<Filter>(volume, TurnAboutCentre(*volume, 0.05));
  const auto interpolator = Filter::GeneralizedInterpolatorType::New();
  for (const double frame : { 1, 2, 2, 3 })
  {
    volume->FillBuffer(frame);
    filter->Modified();
    EXPECT_NEAR(Updated(filter).GetPixel({ 6, 6, 6 }), frame, 1e-12);
    interpolator->SetInputImage(volume);
    EXPECT_NEAR(interpolator->Evaluate(Volume::PointType(5.5)), frame, 1e-12);
  }
}

TEST(Pipeline, AnInterpolatorCanBeSetUpInsideAWorkUnit)
{
  const auto          volume = Constant(48, 7);
  std::vector<double> values(16);
  const auto          work = [&](itk::SizeValueType unit) {
    const auto interpolator = Filter::GeneralizedInterpolatorType::New();
    interpolator->SetInputImage(volume);
    values[unit] = std::round(interpolator->Evaluate(Volume::PointType(5.5)));
  };
  itk::MultiThreaderBase::New()->ParallelizeArray(0, values.size(), work, nullptr);
  EXPECT_EQ(values, std::vector(16, 7.0));
}

TEST(Pipeline, TheInputMayGainComponents)
{
  using Vectors = itk::VectorImage<double, 3>;
  const auto volume = Constant(32, 1);
  const auto compose = itk::ComposeImageFilter<Volume, Vectors>::New();
  compose->SetInput(0, volume);
  const auto stock = itk::ResampleImageFilter<Vectors, Vectors>::New();
  stock->SetInput(compose->GetOutput());
  stock->SetOutputParametersFromImage(Constant(4, 0));
  stock->SetInterpolator(itk::GeneralizedInterpolateImageFunction<Vectors>::New());
  stock->Update();
  for (unsigned int component = 1; component < 30; ++component)
  {
    compose->SetInput(component, volume);
  }
  stock->SetDefaultPixelValue({});
  EXPECT_NEAR(Updated(stock).GetPixel({ 2, 2, 2 })[29], 1, 1e-12);
}

TEST(Pipeline, TheReferenceIsInputOne)
{
  const auto filter = Filter::New();
  filter->SetInput(Constant(8, 1));
  filter->SetInput(1, Constant(5, 0));
  filter->UseReferenceImageOn();
  EXPECT_EQ(Updated(filter).GetBufferedRegion().GetSize(), Volume::SizeType::Filled(5));
}

TEST(Pipeline, AFanOfRaysIsScanConverted)
{
  // Each sample holds its distance from the probe.
  using Fan = itk::PhasedArray3DSpecialCoordinatesImage<double>;
  const auto fan = Fan::New();
  fan->SetRegions(Fan::SizeType{ 21, 21, 60 });
  fan->Allocate();
  fan->SetAzimuthAngularSeparation(0.04);
  fan->SetElevationAngularSeparation(0.04);
  fan->SetRadiusSampleSize(0.5);
  fan->SetFirstSampleDistance(2);
  for (std::ptrdiff_t ring = 0; ring < 60; ++ring)
  {
    std::fill_n(fan->GetBufferPointer() + ring * 21 * 21, 21 * 21, 2 + 0.5 * static_cast<double>(ring));
  }
  const auto   filter = itk::GeneralizedResampleImageFilter<Fan, Volume>::New();
  const double origin[]{ -8, -8, 0 };
  filter->SetInput(fan);
  filter->SetSize({ 17, 17, 24 });
  filter->SetOutputOrigin(origin);
  EXPECT_NEAR(Updated(filter).GetPixel({ 4, 11, 16 }), std::hypot(4, 3, 16), 1e-6);
  EXPECT_EQ(Updated(filter).GetPixel({ 0, 8, 5 }), 0); // beside the fan
}

TEST(Pipeline, AnAdaptorIsReadThroughItsAccessor)
{
  using Adaptor = itk::AbsImageAdaptor<Volume, double>;
  const auto volume = ObliqueVolume();
  const auto negated = ObliqueVolume();
  std::transform(volume->GetBufferPointer(),
                 volume->GetBufferPointer() + volume->GetPixelContainer()->Size(),
                 negated->GetBufferPointer(),
                 std::negate<>());
  const auto adaptor = Adaptor::New();
  adaptor->SetImage(negated);
  const auto turn = TurnAboutCentre(*volume, 0.3);
  const auto adapted = OntoOwnGrid<itk::GeneralizedResampleImageFilter<Adaptor, Volume>>(adaptor, turn);
  EXPECT_EQ(LargestImageDifference(Updated(adapted), Updated(OntoOwnGrid<Filter>(volume, turn))), 0);
}

TEST(Pipeline, IntegersDoNotWrapAroundInWarpImageFilter)
{
  using Counts = itk::Image<std::uint16_t, 2>;
  using Field = itk::Image<itk::Vector<float, 2>, 2>;
  const auto counts = NoiseImage<Counts>(itk::Size<2>{ 16, 4 }, 0.5);
  counts->SetPixel({ 8, 2 }, 1000);
  const auto field = NoiseImage<Field>(counts->GetBufferedRegion(), 0.5);

  const auto interpolator = itk::GeneralizedInterpolateImageFunction<Counts>::New();
  interpolator->RoundOutputOn();
  interpolator->ClampToInputRangeOn();

  const auto warper = itk::WarpImageFilter<Counts, Counts, Field>::New();
  warper->SetInput(counts);
  warper->SetDisplacementField(field);
  warper->SetInterpolator(interpolator);
  const auto * result = Updated(warper).GetBufferPointer();
  EXPECT_NEAR(*std::max_element(result, result + 64), 750, 250);
}
} // namespace ginterp::test::pipeline
