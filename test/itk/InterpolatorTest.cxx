#include "itkGeneralizedCoefficientImageFilter.h"
#include "itkMOMSInterpolateImageFunction.h"
#include "support/ItkImages.h"

#include "itkBSplineInterpolateImageFunction.h"
#include "itkCastImageFilter.h"
#include "itkResampleImageFilter.h"
#include "itkStreamingImageFilter.h"
#include "itkWarpImageFilter.h"

#include <gtest/gtest.h>

#include <set>

namespace ginterp::test
{
namespace
{
using Volume = itk::Image<double, 3>;
using Picture = itk::Image<float, 2>;
using Bytes = itk::Image<unsigned char, 2>;
template <typename TImage>
using Interpolator = itk::GeneralizedInterpolateImageFunction<TImage>;

itk::ContinuousIndex<double, 2>
At(double x, double y)
{
  itk::ContinuousIndex<double, 2> index;
  index[0] = x;
  index[1] = y;
  return index;
}
} // namespace

TEST(Interpolator, BSplinesAgreeWithItksOwnInTheStockResampler)
{
  const auto volume = ObliqueVolume();
  for (unsigned int degree = 0; degree <= 5; ++degree)
  {
    const auto theirs = itk::BSplineInterpolateImageFunction<Volume>::New();
    theirs->SetSplineOrder(degree);
    const auto ours = itk::MOMSInterpolateImageFunction<Volume>::New();
    ours->SetDegree(degree);
    ours->SetFamily(itk::MOMSInterpolateImageFunctionEnums::Family::BSpline);

    using Filter = itk::ResampleImageFilter<Volume, Volume>;
    const auto expected = OntoOwnGrid<Filter>(volume, TurnAboutCentre(*volume, 0.3));
    const auto actual = OntoOwnGrid<Filter>(volume, TurnAboutCentre(*volume, 0.3));
    expected->SetInterpolator(theirs);
    actual->SetInterpolator(ours);
    EXPECT_LT(LargestImageDifference(Updated(actual), Updated(expected)), 1e-9) << "degree " << degree;
  }
}

TEST(Interpolator, WorksInWarpImageFilter)
{
  using Field = itk::Image<itk::Vector<double, 3>, 3>;
  const auto volume = ObliqueVolume();
  const auto field = NoiseImage<Field>(volume->GetBufferedRegion(), 2);
  field->CopyInformation(volume);
  const auto warpWith = [&](itk::InterpolateImageFunction<Volume> * interpolator) {
    auto filter = itk::WarpImageFilter<Volume, Volume, Field>::New();
    filter->SetInput(volume);
    filter->SetDisplacementField(field);
    filter->SetOutputParametersFromImage(volume);
    filter->SetInterpolator(interpolator);
    return filter;
  };
  const auto ours = Interpolator<Volume>::New();
  ours->SetKernel(Kernel::FromName("bspline3"));
  EXPECT_LT(LargestImageDifference(Updated(warpWith(ours)),
                                   Updated(warpWith(itk::BSplineInterpolateImageFunction<Volume>::New()))),
            1e-9);
}

TEST(Interpolator, TheStockResamplerKeepsBytes)
{
  const auto bytes = NoiseImage<Bytes>(itk::Size<2>{ 8, 8 }, 256);
  MakeOblique(*bytes);
  const auto interpolator = Interpolator<Bytes>::New();
  const auto filter = OntoOwnGrid<itk::ResampleImageFilter<Bytes, Bytes>>(bytes, nullptr);
  filter->SetInterpolator(interpolator);
  EXPECT_EQ(LargestImageDifference(Updated(filter), *bytes), 0);

  bytes->FillBuffer(100);
  bytes->Modified();
  interpolator->RoundOutputOn();
  filter->SetDefaultPixelValue(100);
  filter->SetTransform(TurnAboutCentre(*bytes, 0.3));
  EXPECT_EQ(LargestImageDifference(Updated(filter), *bytes), 0);
}

TEST(Interpolator, PrefiltersOncePerChange)
{
  const auto                                            picture = NoiseImage<Picture>(itk::Size<2>{ 8, 8 });
  const auto                                            interpolator = Interpolator<Picture>::New();
  std::set<std::shared_ptr<const detail::Coefficients>> runs;
  const auto                                            setImage = [&] {
    interpolator->SetInputImage(picture);
    runs.insert(interpolator->GetCache().coefficients);
  };
  setImage();
  interpolator->SetInputImage(nullptr);
  setImage();
  EXPECT_EQ(runs.size(), 1U);

  picture->FillBuffer(0);
  picture->SetPixel({ 4, 4 }, 16);
  picture->Modified();
  setImage();
  EXPECT_GT(interpolator->EvaluateAtContinuousIndex(At(4.5, 4)), 9);

  interpolator->SetKernel(Kernel::FromName("keys"));
  EXPECT_EQ(interpolator->EvaluateAtContinuousIndex(At(4.5, 4)), 9); // Keys' weight at 1/2 is 9/16
  setImage();
  runs.insert(interpolator->Clone()->GetCache().coefficients);
  EXPECT_EQ(runs.size(), 3U);
}

TEST(Interpolator, TakesAKernelPerAxisAClampAndAMask)
{
  const auto picture = NoiseImage<Picture>(itk::Size<2>{ 8, 8 }, 0);
  picture->SetPixel({ 4, 4 }, 16);
  const auto interpolator = Interpolator<Picture>::New();
  interpolator->SetInputImage(picture);
  interpolator->SetKernel(0, Kernel::FromName("keys"));
  interpolator->SetKernel(1, Kernel::FromName("linear"));
  EXPECT_EQ(interpolator->EvaluateAtContinuousIndex(At(5.5, 4.5)), -0.5);
  interpolator->ClampToInputRangeOn();
  EXPECT_EQ(interpolator->EvaluateAtContinuousIndex(At(5.5, 4.5)), 0);

  const auto mask = NoiseImage<Bytes>(picture->GetBufferedRegion());
  mask->FillBuffer(1);
  mask->SetPixel({ 4, 4 }, 0);
  interpolator->ClampToInputRangeOff();
  interpolator->SetMaskImage(mask);
  EXPECT_EQ(interpolator->EvaluateAtContinuousIndex(At(4.7, 4.1)), 0);
  EXPECT_FALSE(interpolator->IsInsideBuffer(At(4.2, 3.9)));
  EXPECT_TRUE(interpolator->IsInsideBuffer(At(4.7, 3.9)));
  EXPECT_THROW(interpolator->SetMaskImage(NoiseImage<Bytes>(itk::Size<2>{ 3, 3 })), itk::ExceptionObject);
}

TEST(Interpolator, FollowsItksHabits)
{
  const auto moms = itk::MOMSInterpolateImageFunction<Volume>::New();
  EXPECT_STREQ(moms->GetNameOfClass(), "MOMSInterpolateImageFunction");
  EXPECT_EQ(moms->GetKernel().GetName(), "omoms3");

  const auto before = moms->GetMTime();
  moms->SetKernel(Kernel());
  EXPECT_EQ(moms->GetMTime(), before);
  moms->SetDegree(5);
  EXPECT_GT(moms->GetMTime(), before);
  moms->SetBoundary(Boundary::Reflect);

  EXPECT_THROW(moms->SetDegree(12), itk::ExceptionObject);
  EXPECT_THROW(moms->SetKernel(3, Kernel()), itk::ExceptionObject);
  EXPECT_THROW(moms->EvaluateAtContinuousIndex({}), itk::ExceptionObject);

  std::ostringstream text;
  moms->Clone()->Print(text);
  for (const char * line : { "Kernels: omoms5 omoms5 omoms5", "Boundary: reflect", "Degree: 5" })
  {
    EXPECT_NE(text.str().find(line), std::string::npos) << line;
  }
}

TEST(CoefficientFilter, AgreesWithBSplineDecomposition)
{
  const auto volume = ObliqueVolume();
  const auto theirs = itk::BSplineDecompositionImageFilter<Volume, Volume>::New();
  theirs->SetInput(volume);
  theirs->SetSplineOrder(4);
  const auto configured = itk::GeneralizedCoefficientImageFilter<Volume, Volume>::New();
  configured->SetKernel(Kernel::FromName("bspline4"));
  const auto ours = configured->Clone();
  ours->SetInput(volume);
  EXPECT_LT(LargestImageDifference(Updated(ours), Updated(theirs)), 1e-9);
  EXPECT_EQ(ours->GetOutput()->GetDirection(), volume->GetDirection());
}

TEST(CoefficientFilter, PrefilteringFirstGivesTheInterpolatorsValues)
{
  const auto picture = NoiseImage<Picture>(itk::Size<2>{ 7, 1 });
  const auto filter = itk::GeneralizedCoefficientImageFilter<Picture>::New();
  const auto interpolator = Interpolator<Picture>::New();
  filter->SetInput(picture);
  interpolator->SetInputImage(picture);
  for (const Boundary boundary : { Boundary::Mirror, Boundary::Reflect, Boundary::Clamp, Boundary::Periodic })
  {
    filter->SetBoundary(boundary);
    interpolator->SetBoundary(boundary);
    double sum = 0;
    for (int k = 0; k < 4; ++k)
    {
      sum += Updated(filter).GetPixel({ k, 0 }) * Kernel().Evaluate(1.2 - k);
    }
    EXPECT_NEAR(interpolator->EvaluateAtContinuousIndex(At(1.2, 0)), sum, 1e-6) << boundary;
  }
}

TEST(Streaming, PrefilterAndStockResamplerLeaveNoSeams)
{
  const auto picture = NoiseImage<Picture>(itk::Size<2>{ 16, 256 });
  const auto source = itk::CastImageFilter<Picture, Picture>::New(); // yields only what is requested
  source->SetInput(picture);

  const auto prefilter = itk::GeneralizedCoefficientImageFilter<Picture>::New();
  const auto resampler =
    OntoOwnGrid<itk::ResampleImageFilter<Picture, Picture>>(picture, TurnAboutCentre(*picture, 0.02));
  resampler->SetInterpolator(Interpolator<Picture>::New());
  for (itk::ImageToImageFilter<Picture, Picture> * filter :
       std::array<itk::ImageToImageFilter<Picture, Picture> *, 2>{ prefilter, resampler })
  {
    const auto streamer = itk::StreamingImageFilter<Picture, Picture>::New();
    filter->SetInput(source->GetOutput());
    streamer->SetInput(filter->GetOutput());
    streamer->SetNumberOfStreamDivisions(8);
    const Picture & pieces = Updated(streamer);
    EXPECT_LT(source->GetOutput()->GetBufferedRegion().GetSize(1), 64U);

    filter->SetInput(picture);
    filter->UpdateLargestPossibleRegion();
    // Coefficients have several times the range of the samples.
    EXPECT_LT(LargestImageDifference(pieces, *filter->GetOutput()), filter == prefilter ? 4e-6 : 1e-6);
  }
}
} // namespace ginterp::test
