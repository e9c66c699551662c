#include "support/Volume.h"

namespace ginterp::test
{
TEST(Pieces, ThreadsChangeNoBit)
{
  const auto        input = Noise<float>(Shape(70, 40, 35));
  const ResampleJob job = ObliqueJob(input.box);
  const auto        expected = Resampled<float>(job, input);
  for (const int threads : { 2, 3, 10 })
  {
    EXPECT_EQ(Resampled<float>(job, input, Threads(threads)).values, expected.values);
  }
}

TEST(Pieces, LeaveNoSeams)
{
  const auto input = Noise<float>(Shape(12, 14, 120));
  for (const Boundary boundary : AllBoundaries)
  {
    for (const bool affine : { true, false })
    {
      ResampleJob job = ObliqueJob(input.box, ModelOf("omoms3", boundary));
      job = affine ? job : PixelByPixel(job);
      job.extend = affine;
      job.isFinite = true;
      const auto pieces = InPieces<float>(job, input, { 12, 14, 15, 1 });
      EXPECT_LT(FootprintOf(job, ScalarType::Float32, { { 0, 0, 60 }, { 12, 14, 15, 1 } }).size[2], 70);
      EXPECT_LT(LargestDifference(pieces.values, Resampled<float>(job, input).values), 1e-6) << boundary;
    }
  }
}

TEST(Pieces, ProgressSumsToOneAndAnObserverAborts)
{
  const auto input = Noise<float>(Shape(70, 40, 35));
  double     done = 0;
  Resampled<float>(ObliqueJob(input.box), input, Executor({}, [&](double increment) { done += increment; }));
  EXPECT_NEAR(done, 1, 1e-9);
  const Executor aborting({}, [](double) { throw std::domain_error("stop"); });
  EXPECT_THROW(Resampled<float>(ObliqueJob(input.box), input, aborting), std::domain_error);
}

TEST(Offsets, ReachBeyond32Bits)
{
  if (std::getenv("GINTERP_LARGE_TESTS") == nullptr)
  {
    GTEST_SKIP() << "Needs 14 GB of memory; set GINTERP_LARGE_TESTS to run it.";
  }
  Volume<std::uint8_t> input(Shape(1291, 1291, 1291));
  input.values.back() = 200;
  for (const double shift : { 0.0, 1e-4 })
  {
    const ResampleJob job = ShiftJob(input.box, { shift, shift, shift });
    EXPECT_EQ(Resampled<std::uint8_t>(job, input, Threads(2)).values.back(), 200);
  }
  const ResampleJob warp = PixelByPixel(ShiftJob(input.box, { 1e-4, 1e-4, 1e-4 }));
  EXPECT_EQ(Resampled<std::uint8_t>(warp, input, Threads(2)).values.back(), 200);
}
} // namespace ginterp::test
