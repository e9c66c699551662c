// The rules of behaviour, each on the kind of input that has broken it in other resamplers.
#include "ginterp/detail/Coefficients.h"
#include "support/EveryTarget.h"
#include "support/Volume.h"

#include <limits>
#include <numeric>
#include <set>

namespace ginterp::test
{
namespace
{
constexpr float NaN = std::numeric_limits<float>::quiet_NaN();
constexpr float Infinity = std::numeric_limits<float>::infinity();

template <typename T>
Volume<T>
Step()
{
  Volume<T> step(Shape(16));
  std::fill(step.values.begin() + 8, step.values.end(), T{ 255 });
  return step;
}

double
ValueAt(const Coefficients & coefficients, const Vector & x)
{
  double value{};
  coefficients.Evaluate(x, 0, 1, &value);
  return value;
}

/** The job's result axis by axis, as a shift or a scale runs, once the general warp is seen to agree. */
template <typename TOutput, typename TInput>
Volume<TOutput>
OnBothRoutes(const ResampleJob & job, const Volume<TInput> & input)
{
  Volume<TOutput>       output = Resampled<TOutput>(job, input);
  const Volume<TOutput> warped = Resampled<TOutput>(PixelByPixel(job), input);
  const auto            agree = [](double a, double b) {
    return std::isfinite(a) ? std::abs(a - b) <= 1e-5 * std::max(1.0, std::abs(a)) : !std::isfinite(b);
  };
  EXPECT_TRUE(std::equal(output.values.begin(), output.values.end(), warped.values.begin(), agree));
  return output;
}

template <typename T>
std::int64_t
CountNotFinite(const Volume<T> & volume)
{
  return std::count_if(volume.values.begin(), volume.values.end(), [](T value) { return !std::isfinite(value); });
}
} // namespace

TEST(Integers, IdentityFlipAndWholeShiftAreExactIn64Bits)
{
  Volume<std::uint64_t> input(Shape(8, 8));
  std::iota(input.values.begin(), input.values.end(), std::numeric_limits<std::uint64_t>::max() - 100);
  ResampleJob job = ShiftJob(input.box, {});
  job.input.spacing = job.output.spacing = { 0.3, 1.1, 1, 1 };
  job.input.origin = job.output.origin = { -17.7, 0.1, 0, 0 };
  EXPECT_EQ(Resampled<std::uint64_t>(job, input).values, input.values);

  job.transform = Mapping(Affine{ IdentityMatrix, { 0.6 } });
  EXPECT_EQ(Resampled<std::uint64_t>(job, input)({ 1, 4 }), input({ 3, 4 }));

  job = ShiftJob(input.box, {});
  job.output.direction[0][0] = -1;
  job.output.origin[0] = 7;
  EXPECT_EQ(Resampled<std::uint64_t>(job, input)({ 1, 4 }), input({ 6, 4 }));
}

TEST(Integers, OvershootSaturates)
{
  const ResampleJob job = ShiftJob(Shape(16), { 0.5 }, ModelOf("bspline3"));
  ForEveryTarget([&] {
    const auto reals = Resampled<float>(job, Step<std::uint8_t>());
    EXPECT_NEAR(reals({ 6 }), -25.623, 1e-3);
    EXPECT_NEAR(reals({ 8 }), 280.623, 1e-3);
    const auto bytes = Resampled<std::uint8_t>(job, Step<std::uint8_t>());
    EXPECT_EQ(bytes({ 6 }), 0);
    EXPECT_EQ(bytes({ 8 }), 255);
  });
}

TEST(Integers, EveryTypeRoundsToNearestAndSaturates)
{
  // Linear interpolation of a constant gives that constant, to be stored.
  for (int type = 0; type <= static_cast<int>(ScalarType::Int64); ++type)
  {
    VisitScalarType(static_cast<ScalarType>(type), [](auto zero) {
      using T = decltype(zero);
      using Limits = std::numeric_limits<T>;
      const std::pair<float, T> cases[]{
        { 7.4F, T{ 7 } }, { 7.6F, T{ 8 } }, { NaN, T{ 0 } }, { 1e30F, Limits::max() }, { -1e30F, Limits::min() }
      };
      ForEveryTarget([&] {
        for (const auto & [real, stored] : cases)
        {
          const auto output =
            Resampled<T>(ShiftJob(Shape(37), { 0.25 }, ModelOf("linear")), Volume<float>(Shape(37), real));
          EXPECT_EQ(output.values, std::vector<T>(37, stored)) << real;
        }
        const auto input = Noise<T>(Shape(37), 127);
        const auto middle = Resampled<float>(ShiftJob(Shape(37), { 0.5 }, ModelOf("linear")), input);
        EXPECT_EQ(middle({ 20 }), static_cast<float>(input({ 20 }) + input({ 21 })) / 2);
      });
    });
  }
}

TEST(Range, ClampRemovesOvershoot)
{
  ResampleJob job = ShiftJob(Shape(16), { 0.5 }, ModelOf("bspline3"));
  job.clamp = true;
  const auto output = OnBothRoutes<float>(job, Step<float>());
  EXPECT_EQ(output({ 6 }), 0);
  EXPECT_EQ(output({ 8 }), 255);
  EXPECT_NEAR(output({ 7 }), 127.5, 1e-3);
}

TEST(Range, LocalKernelsKeepTheBackgroundZero)
{
  Volume<float> impulse(Shape(32));
  impulse({ 16 }) = 1;
  ResampleJob job = ShiftJob(impulse.box, {}, ModelOf("keys"));
  job.output = WithSize(job.input, { 64, 1, 1, 1 });
  const auto output = OnBothRoutes<float>(job, impulse);
  EXPECT_EQ(std::count(output.values.begin(), output.values.end(), 0.0F), 64 - 8);
}

TEST(Range, AConstantStaysConstantWithEveryKernel)
{
  const Volume<float> constant(Shape(5, 4, 3), 1000);
  for (const std::string & name : Kernel::GetNames())
  {
    const auto output = OnBothRoutes<float>(ShiftJob(constant.box, { 0.5, 0.5, 0.5 }, ModelOf(name)), constant);
    EXPECT_LT(LargestDifference(output.values, constant.values), 1e-3) << name;
  }
}

TEST(Range, HighGainKernelsAndHugeValuesGetDoubleCoefficients)
{
  const auto typeFor = [](ScalarType samples, const char * name) {
    return CoefficientTypeOf(samples, { 9, 9, 9, 1 }, ModelOf(name));
  };
  EXPECT_EQ(typeFor(ScalarType::Int16, "omoms5"), ScalarType::Float32);
  EXPECT_EQ(typeFor(ScalarType::Int32, "omoms3"), ScalarType::Float64);
  EXPECT_EQ(typeFor(ScalarType::Float32, "omoms7"), ScalarType::Float64);

  Volume<float> marked(Shape(200), 1);
  marked({ 0 }) = std::numeric_limits<float>::lowest();
  EXPECT_NEAR(Resampled<float>(ShiftJob(marked.box, { 0.5 }), marked)({ 190 }), 1, 1e-6);
  const Volume<double> huge(Shape(9), std::numeric_limits<double>::max());
  EXPECT_THROW(Resampled<double>(ShiftJob(huge.box, { 0.5 }), huge), Error);
}

TEST(Holes, SpoilOnlyTheSupport)
{
  for (const float hole : { NaN, Infinity, -Infinity })
  {
    for (const char * name : { "omoms3", "keys", "bspline2", "somoms4", "omoms5", "linear" })
    {
      Volume<float> ones(Shape(64, 64), 1);
      ones({ 20, 30 }) = hole;
      const int  taps = Kernel::FromName(name).GetSupport();
      const auto output = OnBothRoutes<float>(ShiftJob(ones.box, { 0.4, 0.4 }, ModelOf(name)), ones);
      EXPECT_EQ(CountNotFinite(output), taps * taps) << name;
      EXPECT_EQ(
        std::count_if(output.values.begin(), output.values.end(), [](float v) { return std::abs(v - 1) < 1e-5; }),
        64 * 64 - taps * taps);
      const Coefficients coefficients(ones.In(), ModelOf(name), Executor());
      EXPECT_NEAR(ValueAt(coefficients, { 19.9 - taps / 2.0, 30.1 }), 1, 1e-5) << name;
    }
  }
}

TEST(Holes, StayInTheirChannelAndFrame)
{
  Volume<float> series(Shape(9, 9, 1, 3), 1, 2);
  series({ 4, 4, 0, 1 }, 1) = NaN;
  ResampleJob job = ShiftJob(series.box, { 0.5, 0.5 });
  EXPECT_EQ(CountNotFinite(Resampled<float>(job, series)), 16);
  job.model.kernels[3] = Kernel::FromName("nearest"); // a deformation does not show that it leaves time alone
  EXPECT_EQ(CountNotFinite(OnBothRoutes<float>(job, series)), 16);
  const Volume<float> nothing(Shape(5, 5), NaN);
  EXPECT_EQ(CountNotFinite(OnBothRoutes<float>(ShiftJob(nothing.box, { 0.5, 0.5 }), nothing)), 25);
}

TEST(Holes, FillValueNeverEntersThePrefilter)
{
  ResampleJob job = ShiftJob(Shape(8, 8), { 2.5 });
  job.fill = { NaN };
  EXPECT_EQ(CountNotFinite(OnBothRoutes<float>(job, Noise<float>(job.input.box))), 2 * 8);
}

TEST(Holes, MaskedSamplesAffectNothing)
{
  Volume<float>        input(Shape(20, 20), 3);
  Volume<std::uint8_t> mask(input.box, 1);
  ForEachIndex({ { 5, 5 }, { 4, 4, 1, 1 } }, [&](const Index & index) {
    input(index) = index[0] == 5 ? NaN : 1e6F;
    mask(index) = 0;
  });
  for (const char * name : { "omoms3", "keys", "nearest" })
  {
    ResampleJob job = ShiftJob(input.box, { 0.3, 0.3 }, ModelOf(name));
    job.mask = mask.In();
    job.fill = { -1 };
    const auto output = OnBothRoutes<float>(job, input);
    ForEachIndex(input.box,
                 [&](const Index & index) { ASSERT_NEAR(output(index), mask(index) ? 3 : -1, 1e-5) << name; });
  }
}

TEST(Edges, EveryRuleReproducesTheSamplesAtAnyLength)
{
  for (const Boundary boundary : AllBoundaries)
  {
    for (const std::int64_t size : { 1, 2, 3, 7 })
    {
      const auto         input = Noise<double>(Shape(size));
      const Coefficients coefficients(input.In(), ModelOf("omoms7", boundary), Executor());
      for (std::int64_t k = 0; k < size; ++k)
      {
        EXPECT_NEAR(ValueAt(coefficients, { static_cast<double>(k) }), input({ k }), 1e-12) << boundary << size;
      }
    }
  }
}

TEST(Edges, TwoSamples)
{
  // Mirrored, the cubic spline through 0, 1 is 3x^2 - 2x^3.
  EXPECT_NEAR(ValueAt({ Line<double>({ 0, 1 }).In(), ModelOf("bspline3"), Executor() }, { 1.25 }), 0.84375, 1e-14);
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
  EXPECT_THROW(ShiftJob(grid.box, { NaN }).Validate(), Error);
}

TEST(Labels, OnlyThoseOfTheInputAppear)
{
  constexpr std::int64_t big = (std::int64_t{ 1 } << 62) + 1; // no double holds it
  Volume<std::int64_t>   input(Shape(16, 16), big - 1);
  ForEachIndex(input.box, [&](const Index & i) { input(i) += i[0] + i[1] > 14 ? 1 : 0; });
  ResampleJob job = ShiftJob(input.box, {});
  job.output = WithSize(job.input, { 8, 8, 1, 1 });
  job.labels = true;
  const auto output = Resampled<std::int64_t>(job, input);
  EXPECT_EQ(std::set(output.values.begin(), output.values.end()), (std::set{ big - 1, big }));
}

TEST(Labels, ADiagonalEdgeStaysStraight)
{
  Volume<std::uint8_t> input(Shape(16, 16));
  ForEachIndex(input.box, [&](const Index & i) { input(i) = i[0] + i[1] > 14 ? 48 : 0; });
  ResampleJob job = ShiftJob(input.box, {});
  job.output = { Shape(25, 25), { 0.2, 0.2, 1, 1 }, { 5, 5 } };
  job.labels = true;
  const auto output = Resampled<std::uint8_t>(job, input);
  // By symmetry the edge is near x + y = 14.5, where nearest neighbour's staircase strays by half a pixel.
  ForEachIndex(output.box, [&](const Index & i) { EXPECT_EQ(output(i), i[0] + i[1] > 22 ? 48 : 0); });
}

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
      Volume<float> pieces(input.box);
      const Tiling  tiling(input.box, { 12, 14, 15, 1 });
      for (std::int64_t n = 0; n < tiling.Count(); ++n)
      {
        const Box needed = RequiredInputBox(job, ScalarType::Float32, tiling[n]);
        EXPECT_TRUE(n != 4 || needed.size[2] < 70);
        Resample(job, input.In().Crop(needed), pieces.Out().Crop(tiling[n]), Executor());
      }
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
