#include "itkNonSeparableInterpolateImageFunction.h"
#include "itkOptimizedKernelInterpolateImageFunction.h"
#include "support/Checks.h"

#include <sstream>

namespace
{
using Image = itk::Image<double, 2>;
using Optimized = itk::OptimizedKernelInterpolateImageFunction<Image>;
using NonSeparable = itk::NonSeparableInterpolateImageFunction<Image>;

double
Wave(double x, double y)
{
  return 5 + std::sin(1.2 * x + 0.5 * y);
}

/** The wave, at every `step`-th point. */
Image::Pointer
WaveImage(int step)
{
  auto image = Image::New();
  image->SetRegions(Image::RegionType({ { 10, -20 } }, { { 96, 96 } }));
  image->Allocate();
  for (itk::IndexValueType n = 0; n < 96 * 96; ++n)
  {
    const auto index = image->ComputeIndex(n);
    image->SetPixel(index, Wave(step * index[0], step * index[1]));
  }
  return image;
}

/** The largest error at a few points in the middle of WaveImage(2). */
double
ErrorOf(const itk::InterpolateImageFunction<Image> & interpolator)
{
  double largest = 0;
  for (int i = 0; i < 20; ++i)
  {
    const double point[] = { 50 + 0.37 * i, 25 + 0.21 * i };
    largest = ginterp::test::Worse(
      largest, std::abs(interpolator.EvaluateAtContinuousIndex(point) - Wave(2 * point[0], 2 * point[1])));
  }
  return largest;
}

TEST(OptimizedKernelInterpolator, FollowsItsSettersInAnyOrder)
{
  const auto interpolator = Optimized::New();
  EXPECT_EQ(interpolator->GetKernel(1), ginterp::OptimizeForSinc());
  interpolator->SetIntegerSamples({ 0.235, 0.484, 0.235 });
  EXPECT_EQ(interpolator->GetKernel(), ginterp::Kernel::FromName("madani"));

  const auto before = interpolator->GetMTime();
  EXPECT_THROW(interpolator->SetSupport(5), itk::ExceptionObject);
  EXPECT_THROW(interpolator->SetTrainingImage(Image::New()), itk::ExceptionObject);
  EXPECT_EQ(interpolator->GetMTime(), before);
  EXPECT_EQ(interpolator->GetIntegerSamples().size(), 3U);

  const auto other = Optimized::New();
  const auto hat = [](double x) { return std::max(0.0, 1 - std::abs(x)); };
  other->SetOrder(2);
  other->SetTargetFilter(hat);
  other->SetIntegerSamples({ 0, 1, 0 });
  interpolator->SetIntegerSamples({ 0, 1, 0 });
  interpolator->SetTargetFilter(hat);
  interpolator->SetOrder(2);
  EXPECT_EQ(other->GetKernel(), interpolator->GetKernel());
  EXPECT_NEAR(other->GetKernel().Evaluate(0.3), 0.7, 1e-12);
}

TEST(OptimizedKernelInterpolator, LearnsFromATrainingImage)
{
  const auto interpolator = Optimized::New();
  interpolator->SetInputImage(WaveImage(2));
  const double forSinc = ErrorOf(*interpolator);
  interpolator->SetTrainingImage(WaveImage(1));
  EXPECT_LT(ErrorOf(*interpolator), forSinc / 10);

  const Optimized::Pointer clone = interpolator->Clone();
  EXPECT_EQ(ErrorOf(*clone), ErrorOf(*interpolator));
  std::ostringstream printed;
  clone->Print(printed);
  EXPECT_NE(printed.str().find("Target: training image"), std::string::npos);
}

TEST(NonSeparableInterpolator, InterpolatesAndTracksChanges)
{
  const auto     fine = WaveImage(1);
  const double * pixels = fine->GetBufferPointer();
  const auto     kernel =
    ginterp::OptimizeNonSeparable({ { pixels, pixels + 96 * 96 }, { 96, 96 } }, 2, { 4, { 1, 4, 1 } });
  const auto image = WaveImage(2);
  const auto interpolator = NonSeparable::New();
  interpolator->SetInputImage(image);
  EXPECT_THROW(ErrorOf(*interpolator), itk::ExceptionObject);
  interpolator->SetKernel(kernel);
  EXPECT_LT(ErrorOf(*interpolator), 0.01);
  EXPECT_EQ(interpolator->GetRadius(), image->GetLargestPossibleRegion().GetSize());

  const double edge[] = { 9.75, 0 };
  const double farEdge[] = { 105.75, 0 };
  const auto   before = interpolator->GetMTime();
  interpolator->SetBoundary(ginterp::Boundary::Periodic);
  EXPECT_GT(interpolator->GetMTime(), before);
  EXPECT_EQ(interpolator->EvaluateAtContinuousIndex(edge), interpolator->EvaluateAtContinuousIndex(farEdge));

  const NonSeparable::Pointer clone = interpolator->Clone();
  image->FillBuffer(3);
  image->Modified();
  interpolator->SetInputImage(image);
  interpolator->RoundOutputOn();
  EXPECT_EQ(interpolator->EvaluateAtContinuousIndex(edge), 3);
  EXPECT_LT(ErrorOf(*clone), 0.01);
  EXPECT_EQ(clone->GetBoundary(), ginterp::Boundary::Periodic);
}
} // namespace
