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

namespace ginterp::test::interpolator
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

/** Seeded points in the volume, and up to three voxels beyond it. */
std::vector<Volume::PointType>
ScatteredPoints(const Volume & volume, std::size_t count)
{
  std::mt19937                   random(2);
  std::vector<Volume::PointType> points(count);
  for (Volume::PointType & point : points)
  {
    itk::ContinuousIndex<double, 3> index(volume.GetBufferedRegion().GetIndex());
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      index[axis] += std::uniform_real_distribution<double>(-3, volume.GetBufferedRegion().GetSize(axis) + 2)(random);
    }
    volume.TransformContinuousIndexToPhysicalPoint(index, point);
  }
  return points;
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
    runs.insert(interpolator->GetReader()->GetCoefficients());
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
  runs.insert(interpolator->Clone()->GetReader()->GetCoefficients());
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

TEST(Derivatives, AgreeWithFiniteDifferencesInPhysicalSpace)
{
  const auto volume = ObliqueVolume();
  auto       sheared = volume->GetDirection(); // tells the inverse from the transpose
  sheared(0, 1) += 0.3;
  volume->SetDirection(sheared);
  const auto interpolator = Interpolator<Volume>::New();
  interpolator->SetInputImage(volume);
  for (const char * name : { "omoms3", "bspline3", "wideband4", "bspline5", "bspline7" })
  {
    interpolator->SetKernel(Kernel::FromName(name));
    for (const Volume::PointType & point : ScatteredPoints(*volume, 20))
    {
      const auto gradient = interpolator->EvaluateDerivative(point);
      const auto hessian = interpolator->EvaluateHessian(point);
      for (unsigned int a = 0; a < 3; ++a)
      {
        constexpr double    length = 1e-6; // the round-off of a difference is then about 1e-8
        Volume::SpacingType step(0.0);
        step[a] = length / 2;
        const double rise = interpolator->Evaluate(point + step) - interpolator->Evaluate(point - step);
        const auto   bend =
          interpolator->EvaluateDerivative(point + step) - interpolator->EvaluateDerivative(point - step);
        EXPECT_NEAR(gradient[a], rise / length, 1e-6) << name;
        for (unsigned int b = 0; b < 3; ++b)
        {
          EXPECT_NEAR(hessian(a, b), bend[b] / length, 1e-6) << name;
        }
      }
    }
  }
}

TEST(Derivatives, OfACubicAreExact)
{
  const auto picture = NoiseImage<Picture>(itk::Size<2>{ 64, 1 });
  for (int x = 0; x < 64; ++x)
  {
    picture->SetPixel({ x, 0 }, static_cast<float>(std::pow(x - 32, 3)));
  }
  const auto interpolator = Interpolator<Picture>::New();
  interpolator->SetInputImage(picture);
  for (const bool precise : { false, true })
  {
    interpolator->SetUseDoublePrecision(precise);
    const double tolerance = precise ? 1e-9 : 1e-5; // of coefficients near 8
    EXPECT_NEAR(interpolator->EvaluateDerivativeAtContinuousIndex(At(32.25, 0))[0], 3 * 0.25 * 0.25, tolerance);
    EXPECT_EQ(interpolator->EvaluateDerivativeAtContinuousIndex(At(32.25, 0))[1], 0);
    EXPECT_NEAR(interpolator->EvaluateHessianAtContinuousIndex(At(32.25, 0))(0, 0), 6 * 0.25, tolerance);
  }
}

TEST(Derivatives, OfAPhysicalRampAreItsSlopes)
{
  const auto picture = NoiseImage<Picture>(itk::Size<2>{ 33, 33 });
  picture->SetSpacing(std::array{ 1.0, 4.0 }.data());
  picture->SetDirection(TurnAboutCentre(*picture, itk::Math::pi / 6)->GetMatrix());
  for (int i = 0; i < 33 * 33; ++i)
  {
    const auto point = picture->TransformIndexToPhysicalPoint<double>(picture->ComputeIndex(i));
    picture->GetBufferPointer()[i] = static_cast<float>(2 * point[0] + 3 * point[1]);
  }
  const auto interpolator = itk::GeneralizedInterpolateImageFunction<Picture, float>::New();
  interpolator->SetInputImage(picture);
  const auto centre = picture->TransformIndexToPhysicalPoint<float>({ 16, 16 });
  EXPECT_NEAR(interpolator->EvaluateDerivative(centre)[0], 2, 1e-4); // float, of values near 200
  EXPECT_NEAR(interpolator->EvaluateDerivative(centre)[1], 3, 1e-4);
  EXPECT_LT(interpolator->EvaluateHessian(centre).GetVnlMatrix().absolute_value_max(), 1e-3);
}

TEST(Derivatives, ListsEqualSinglePointsInsideAndOutside)
{
  const auto volume = ObliqueVolume();
  const auto interpolator = Interpolator<Volume>::New();
  interpolator->SetInputImage(volume);
  interpolator->ClampToInputRangeOn();
  auto points = ScatteredPoints(*volume, 150);
  points.push_back(volume->TransformIndexToPhysicalPoint<double>({ 5, 0, 103 }));

  std::vector<double>                                    values[3];
  std::vector<Interpolator<Volume>::CovariantVectorType> gradients[2];
  std::vector<Interpolator<Volume>::HessianType>         hessians;
  interpolator->EvaluateAtPoints(points, values[0]);
  interpolator->EvaluateAtPoints(points, values[1], gradients[0]);
  interpolator->EvaluateAtPoints(points, values[2], gradients[1], hessians);
  for (const auto & list : values)
  {
    ASSERT_EQ(list.size(), points.size());
    EXPECT_EQ(list.back(), volume->GetPixel({ 5, 0, 103 }));
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      EXPECT_NEAR(list[i], interpolator->Evaluate(points[i]), 1e-12);
    }
  }
  for (std::size_t i = 0; i < points.size(); ++i)
  {
    EXPECT_EQ(gradients[0].at(i), interpolator->EvaluateDerivative(points[i]));
    EXPECT_LT((gradients[1].at(i) - gradients[0][i]).GetNorm(), 1e-12);
    EXPECT_EQ(hessians.at(i), interpolator->EvaluateHessian(points[i]));
  }
  interpolator->EvaluateAtPoints({}, values[0]);
  EXPECT_TRUE(values[0].empty());
}

TEST(Derivatives, FollowTheClampAndTheComponent)
{
  using Pairs = itk::Image<itk::Vector<float, 2>, 2>;
  const auto pairs = NoiseImage<Pairs>(itk::Size<2>{ 8, 8 }, 0);
  pairs->GetPixel({ 4, 4 })[1] = 16;
  const auto interpolator = Interpolator<Pairs>::New();
  interpolator->SetKernel(Kernel::FromName("keys"));
  EXPECT_THROW(interpolator->EvaluateDerivative({}), itk::ExceptionObject);
  interpolator->SetInputImage(pairs);
  EXPECT_EQ(interpolator->EvaluateDerivative(At(5.5, 4), 0)[0], 0);
  EXPECT_EQ(interpolator->EvaluateDerivative(At(5.5, 4), 1)[0], 2); // Keys' slope at 3/2 is 1/8
  EXPECT_THROW(interpolator->EvaluateDerivative(At(5.5, 4), 2), itk::ExceptionObject);
  interpolator->ClampToInputRangeOn();
  EXPECT_EQ(interpolator->EvaluateDerivative(At(5.5, 4), 1)[0], 0);
}

TEST(Derivatives, OfAKernelThatJumpsGiveOneWarning)
{
  const auto interpolator = Interpolator<Picture>::New();
  interpolator->SetInputImage(NoiseImage<Picture>(itk::Size<2>{ 8, 8 }));
  const auto differentiate = [&] { interpolator->EvaluateDerivative(At(3.3, 4.1)); };
  EXPECT_EQ(WarningsOf(differentiate), "");
  interpolator->SetKernel(1, Kernel::FromName("omoms2"));
  EXPECT_EQ(WarningsOf([&] { interpolator->Evaluate(At(3.3, 4.1)); }), "");
  const std::string warning = WarningsOf(differentiate);
  EXPECT_NE(warning.find("omoms2 jumps"), std::string::npos);
  EXPECT_NE(warning.find("wideband4"), std::string::npos);
  EXPECT_EQ(WarningsOf(differentiate), "");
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
    // The last 32 rows, and the margin of an image that may hold NaNs.
    EXPECT_LT(source->GetOutput()->GetBufferedRegion().GetSize(1), 128U);

    filter->SetInput(picture);
    filter->UpdateLargestPossibleRegion();
    // Coefficients have several times the range of the samples.
    EXPECT_LT(LargestImageDifference(pieces, *filter->GetOutput()), filter == prefilter ? 4e-6 : 1e-6);
  }
}
} // namespace ginterp::test::interpolator
