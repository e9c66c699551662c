#include "engine/Routes.h"
#include "support/EveryTarget.h"

#include <numeric>

namespace ginterp::test
{
namespace
{
template <typename T>
Volume<T>
Step()
{
  Volume<T> step(Shape(16));
  std::fill(step.values.begin() + 8, step.values.end(), T{ 255 });
  return step;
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
  job.ranges = ValueRangesOf(Step<float>().In(), std::nullopt);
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
} // namespace ginterp::test
