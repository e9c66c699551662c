#include "engine/Routes.h"

namespace ginterp::test
{
TEST(Edges, EveryRuleReproducesTheSamplesAtAnyLength)
{
  for (const Boundary boundary : AllBoundaries)
  {
    for (const std::int64_t size : { 1, 2, 3, 7 })
    {
      const auto   input = Noise<double>(Shape(size));
      const Reader reader = ReaderOf(input.In(), ModelOf("omoms7", boundary));
      for (std::int64_t k = 0; k < size; ++k)
      {
        EXPECT_NEAR(ValueAt(reader, { static_cast<double>(k) }), input({ k }), 1e-12) << boundary << size;
      }
    }
  }
}

TEST(Edges, TwoSamples)
{
  // Mirrored, the cubic spline through 0, 1 is 3x^2 - 2x^3.
  EXPECT_NEAR(ValueAt(ReaderOf(Line<double>({ 0, 1 }).In(), ModelOf("bspline3")), { 1.25 }), 0.84375, 1e-14);
}

TEST(Edges, ExtendingByClampReachesTheEdgeSample)
{
  const auto  input = Noise<double>(Shape(7));
  ResampleJob job = ShiftJob(input.box, { -20.3 }, ModelOf("omoms3", Boundary::Clamp));
  job.extend = true;
  EXPECT_LT(LargestDifference(Resampled<double>(job, input).values, std::vector(7, input({ 0 }))), 1e-12);
}

TEST(Edges, CoordinatesThatAreNotFiniteGetTheFillValue)
{
  ResampleJob job = ShiftJob(Shape(3), {});
  job.transform = Mapping([](PointBatch & points) {
    points.coordinate[0][0] = NaN;
    points.coordinate[0][1] = 1e300;
    points.coordinate[0][2] = Infinity;
  });
  job.fill = { 9 };
  job.extend = true;
  EXPECT_LT(LargestDifference(Resampled<float>(job, Volume<float>(Shape(3), 1)).values, std::vector{ 9, 1, 9 }), 1e-6);
}

TEST(Grids, ShareTheCentreAndKeepSingleSamples)
{
  ResampleJob job = ShiftJob(Shape(4), {});
  job.output = WithSpacing(job.input, { 0.5, 9, 9, 9 });
  EXPECT_EQ(job.output.origin, (Vector{ -0.25 }));
  EXPECT_LT(LargestDifference(std::vector(8, 1), Resampled<float>(job, Volume<float>(Shape(4), 1)).values), 1e-6);

  Grid turned{ { { 0, 0, 5 }, { 4, 4, 1, 1 } } };
  turned.direction = { { { 0, -1, 0, 0 }, { 1, 0, 0, 0 }, { 0, 0, 1, 0 }, { 0, 0, 0, 1 } } };
  const Grid coarse = WithSpacing(turned, { 2, 2, 2, 2 });
  EXPECT_EQ(coarse.box, Shape(2, 2));
  EXPECT_EQ(coarse.origin, (Vector{ -0.5, 0.5, 5, 0 }));
  EXPECT_EQ(WithSpacing(turned, { 100, 1, 1, 1 }).box, Shape(1, 4));
  EXPECT_EQ(WithSize(turned, { 8, 2, 3, 1 }).spacing, (Vector{ 0.5, 2, 1, 1 }));
}

TEST(Grids, ImpossibleOnesAreRefused)
{
  const Grid grid{ Shape(4, 4) };
  for (const double spacing : { 0.0, -1.0, double{ NaN }, double{ Infinity }, 1e-300, 1e-9 })
  {
    EXPECT_THROW(WithSpacing(grid, { spacing, spacing, 1, 1 }), Error) << spacing;
  }
  EXPECT_THROW(WithSize(grid, { 0, 1, 1, 1 }), Error);
  Grid flat = grid;
  flat.direction[1] = flat.direction[0];
  EXPECT_THROW(flat.Validate("The input"), Error);
}
} // namespace ginterp::test
