#include "itkGeneralizedResampleImageFilter.h"
#include "itkGeneralizedResizeImageFilter.h"
#include "itkMOMSInterpolateImageFunction.h"
#include "itkNonSeparableInterpolateImageFunction.h"
#include "itkOptimizedKernelInterpolateImageFunction.h"
#include "support/ItkImages.h"

#include "itkGaussianInterpolateImageFunction.h"
#include "itkIndexRange.h"

#include <sstream>

namespace ginterp::test::bounded
{
namespace
{
using Picture = itk::Image<double, 2>;
using Volume = itk::Image<double, 3>;
using Resampler = itk::GeneralizedResampleImageFilter<Volume>;

bool
PrintsBoundedOn(const itk::LightObject & object)
{
  std::ostringstream printed;
  object.Print(printed);
  return printed.str().find("Bounded: On") != std::string::npos;
}

/** Switches an interpolator that has an image already, and its clone. */
template <typename TInterpolator>
void
ExpectSwitches(TInterpolator & interpolator)
{
  const auto picture = NoiseImage<Picture>(itk::Size<2>{ 12, 12 });
  interpolator.SetInputImage(picture);
  EXPECT_FALSE(interpolator.GetBounded());
  const auto before = interpolator.GetMTime();
  interpolator.BoundedOn();
  EXPECT_GT(interpolator.GetMTime(), before);
  const typename TInterpolator::Pointer clone = interpolator.Clone();
  EXPECT_TRUE(PrintsBoundedOn(*clone));
  interpolator.BoundedOff();

  int held = 0;
  for (int i = 0; i < 200; ++i)
  {
    const double index[]{ std::fmod(0.618 * i, 11), std::fmod(0.37 * i, 11) };
    const double plain = interpolator.EvaluateAtContinuousIndex(index);
    const double expected = WithinCorners(plain, *picture, index);
    EXPECT_NEAR(clone->EvaluateAtContinuousIndex(index), expected, 1e-9);
    held += std::abs(plain - expected) > 1e-3 ? 1 : 0;
  }
  EXPECT_GT(held, 0);
}

/** Expects `bounded` to be `plain` within the corners, wherever toInput(point) lies among the input's samples. */
void
ExpectBounded(const Volume &                   bounded,
              const Volume &                   plain,
              const Volume &                   input,
              const Resampler::TransformType & toInput)
{
  const auto & region = input.GetBufferedRegion();
  int          held = 0;
  for (const auto & pixel : itk::ImageRegionIndexRange<3>(plain.GetBufferedRegion()))
  {
    const auto point = toInput.TransformPoint(plain.TransformIndexToPhysicalPoint<double>(pixel));
    const auto index = input.TransformPhysicalPointToContinuousIndex<double, double>(point);
    bool       inside = true;
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      inside = inside && index[axis] > region.GetIndex(axis) && index[axis] < region.GetUpperIndex()[axis];
    }
    if (inside)
    {
      const double expected = WithinCorners(plain.GetPixel(pixel), input, index);
      ASSERT_NEAR(bounded.GetPixel(pixel), expected, 1e-9) << pixel;
      held += std::abs(plain.GetPixel(pixel) - expected) > 1e-3 ? 1 : 0;
    }
  }
  EXPECT_GT(held, 0);
}
} // namespace

TEST(BoundedInterpolators, HoldValuesWithinTheCorners)
{
  ExpectSwitches(*itk::GeneralizedInterpolateImageFunction<Picture>::New());
  ExpectSwitches(*itk::MOMSInterpolateImageFunction<Picture>::New());
  ExpectSwitches(*itk::OptimizedKernelInterpolateImageFunction<Picture>::New());

  const auto     training = NoiseImage<Picture>(itk::Size<2>{ 32, 32 });
  const double * pixels = training->GetBufferPointer();
  const auto     nonSeparable = itk::NonSeparableInterpolateImageFunction<Picture>::New();
  nonSeparable->SetKernel(OptimizeNonSeparable({ { pixels, pixels + 32 * 32 }, { 32, 32 } }, 2, { 4, { 1, 4, 1 } }));
  ExpectSwitches(*nonSeparable);
}

TEST(BoundedInterpolators, NeedNotTheWholeImage)
{
  const auto interpolator = itk::GeneralizedInterpolateImageFunction<Picture>::New();
  interpolator->SetInputImage(NoiseImage<Picture>(itk::Size<2>{ 400, 2 }));
  interpolator->BoundedOn();
  EXPECT_LT(interpolator->GetRadius()[0], 200U);
}

TEST(BoundedFilters, TheResamplerTakesItsOwnSwitchOrItsInterpolators)
{
  const auto volume = ObliqueVolume();
  const auto turn = TurnAboutCentre(*volume, 0.3);
  const auto plain = OntoOwnGrid<Resampler>(volume, turn);
  const auto filter = OntoOwnGrid<Resampler>(volume, turn);
  filter->Update();
  filter->BoundedOn();
  ExpectBounded(Updated(filter), Updated(plain), *volume, *turn);
  EXPECT_TRUE(PrintsBoundedOn(*filter->Clone()));

  // The filter keeps its coefficients by now, which must not keep the bounds.
  filter->BoundedOff();
  EXPECT_LT(LargestImageDifference(Updated(filter), Updated(plain)), 1e-12);

  const auto interpolator = Resampler::GeneralizedInterpolatorType::New();
  interpolator->BoundedOn();
  filter->SetInterpolator(interpolator);
  ExpectBounded(Updated(filter), Updated(plain), *volume, *turn);
}

TEST(BoundedFilters, TheResamplerBoundsItksBSplineAndRefusesWhatItCannot)
{
  const auto volume = ObliqueVolume();
  const auto turn = TurnAboutCentre(*volume, 0.3);
  const auto plain = OntoOwnGrid<itk::ResampleImageFilter<Volume, Volume>>(volume, turn);
  plain->SetInterpolator(itk::BSplineInterpolateImageFunction<Volume>::New());
  const auto filter = OntoOwnGrid<Resampler>(volume, turn);
  filter->BoundedOn();
  filter->SetInterpolator(itk::BSplineInterpolateImageFunction<Volume>::New());
  ExpectBounded(Updated(filter), Updated(plain), *volume, *turn);

  filter->SetInterpolator(itk::GaussianInterpolateImageFunction<Volume>::New());
  EXPECT_THROW(filter->Update(), itk::ExceptionObject);
}

TEST(BoundedFilters, TheResizerHoldsValuesWithinTheCorners)
{
  const auto volume = ObliqueVolume();
  const auto plain = itk::GeneralizedResizeImageFilter<Volume>::New();
  plain->SetScaleFactors(2);
  plain->SetInput(volume);
  const auto original = plain->Clone();
  original->BoundedOn();
  const auto clone = original->Clone();
  clone->SetInput(volume);
  EXPECT_TRUE(PrintsBoundedOn(*clone));
  ExpectBounded(Updated(clone), Updated(plain), *volume, *TurnAboutCentre(*volume, 0));
}
} // namespace ginterp::test::bounded
