// The separable path keeps every promise of the general one, and anti-aliasing keeps them too.
#include "ginterp/detail/resize/FunctionProjection.h"
#include "support/EveryTarget.h"
#include "support/Volume.h"

#include <limits>

namespace ginterp::test
{
namespace
{
constexpr float NaN = std::numeric_limits<float>::quiet_NaN();

ResampleJob
ShrinkJob(const Box & box, const Index & size, const Model & model = {})
{
  ResampleJob job = ShiftJob(box, {}, model);
  job.output = WithSize(job.input, size);
  job.method = ResizeMethod::Automatic;
  return job;
}

/** A job that turns the first two axes about the centre, onto a grid with the given spacing. */
ResampleJob
TurnJob(const Box & box, double angle, const Vector & spacing)
{
  ResampleJob job = ShiftJob(box, {});
  job.output = WithSpacing(job.input, spacing);
  job.output.direction[0] = { std::cos(angle), -std::sin(angle) };
  job.output.direction[1] = { std::sin(angle), std::cos(angle) };
  for (unsigned int axis = 0; axis < 2; ++axis)
  {
    job.output.origin[axis] += job.input.Centre()[axis] - job.output.Centre()[axis];
  }
  job.method = ResizeMethod::Automatic;
  return job;
}

/** Random scales, shifts, flips and swaps. Some axes are unchanged, and some outputs lie outside. */
ResampleJob
AnyAlignedJob(unsigned int seed)
{
  std::mt19937     random(seed);
  const auto       integer = [&](int low, int high) { return std::uniform_int_distribution(low, high)(random); };
  const auto       real = [&](double low, double high) { return std::uniform_real_distribution(low, high)(random); };
  const std::array names{ "nearest", "linear", "bspline0", "omoms2", "omoms3", "omoms3", "keys", "omoms5", "bspline7" };

  const unsigned int dimension = seed % 4 + 1;
  const int          longest = std::array{ 1500, 90, 20, 7 }[dimension - 1];
  std::array         order{ 0U, 1U, 2U, 3U };
  std::shuffle(order.begin(), order.begin() + (seed % 3 == 0 ? dimension : 0), random);

  ResampleJob job;
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    job.input.box.start[axis] = integer(-100, 100);
    job.input.box.size[axis] = integer(1, integer(0, 3) == 0 ? 3 : longest);
    job.model.kernels[axis] = Kernel::FromName(names[integer(0, names.size() - 1)]);
  }
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    const unsigned int along = order[axis];
    const auto         size = static_cast<double>(job.input.box.size[along]);
    const bool         whole = integer(0, 3) == 0;
    const double       spacing = whole ? integer(1, 2) : std::exp(real(-1, 1.5));
    const double       sign = integer(0, 3) == 0 ? -1 : 1;
    job.output.spacing[axis] = spacing;
    job.output.box.size[axis] = std::max<std::int64_t>(1, std::llround(size / spacing * real(0.7, 1.3)));
    job.output.direction[axis][axis] = 0;
    job.output.direction[along][axis] = sign;
    job.output.origin[along] =
      static_cast<double>(job.input.box.start[along]) + (sign < 0 ? size - 1 : 0) + (whole ? 0 : real(-0.7, 0.7));
  }
  job.model.boundary = AllBoundaries[integer(0, 3)];
  job.extend = integer(0, 1) == 1;
  job.ranges.assign(integer(0, 3) == 0 ? 1 : 0, { 0.1, 0.9 });
  job.fill = { -5 };
  return job;
}

template <typename TInput, typename TOutput>
void
ExpectAsPixelByPixel(ResampleJob job, double range, double tolerance, std::int64_t channels = 1)
{
  const auto      input = Noise<TInput>(job.input.box, range, channels);
  Volume<TOutput> expected(job.output.box, {}, channels);
  job.ranges = job.ranges.empty() ? job.ranges : ValueRangesOf(input.In(), std::nullopt);
  Resample(PixelByPixel(job), input.In(), expected.Out(), Executor());
  ForEveryTarget([&] {
    Volume<TOutput> output(job.output.box, TOutput{ 77 }, channels);
    Resample(job, input.In(), output.Out(), Executor());
    EXPECT_LE(LargestDifference(output.values, expected.values), tolerance);
  });
}

std::int64_t
CountNear(const Volume<float> & volume, float value)
{
  return std::count_if(volume.values.begin(), volume.values.end(), [&](float v) {
    return std::isnan(value) ? std::isnan(v) : std::abs(v - value) < 1e-5;
  });
}
} // namespace

TEST(Separable, EqualsTheGeneralPath)
{
  for (unsigned int seed = 0; seed < 120; ++seed)
  {
    SCOPED_TRACE(seed);
    ExpectAsPixelByPixel<float, float>(AnyAlignedJob(seed), 1, 1e-5, seed % 5 == 0 ? 3 : 1);
    ExpectAsPixelByPixel<double, double>(AnyAlignedJob(seed + 1000), 1, 1e-10);
    ExpectAsPixelByPixel<std::uint8_t, std::int16_t>(AnyAlignedJob(seed + 2000), 255, 1); // ties may round either way
  }
}

TEST(Separable, TilesEqualTheGeneralPath)
{
  for (const Index & size : { Index{ 1100, 70, 4, 1 }, Index{ 1100, 30, 4, 1 }, Index{ 300, 70, 4, 1 } })
  {
    ResampleJob job = ShiftJob(Shape(700, 50, 4), {});
    job.output = WithSize(job.input, size);
    ExpectAsPixelByPixel<float, float>(job, 1, 1e-5);
  }
}

TEST(Separable, ReadsAndWritesAnyStrides)
{
  // Both buffers run backwards along axis 0, and have their axes swapped in memory.
  const auto turned = [](auto buffer) {
    buffer.data = buffer.At({ 0, buffer.box.size[1] - 1 });
    buffer.box = Shape(buffer.box.size[1], buffer.box.size[0]);
    buffer.stride = { -buffer.stride[1], buffer.stride[0] };
    return buffer;
  };
  const auto    input = Noise<float>(Shape(50, 70), 1, 2);
  Volume<float> output(Shape(40, 33), 0, 2);
  Resample(ShrinkJob(Shape(70, 50), { 33, 40, 1, 1 }), turned(input.In()), turned(output.Out()), Executor());
  EXPECT_LT(LargestDifference(output.values, Resampled<float>(ShrinkJob(input.box, output.box.size), input).values),
            1e-5);
}

TEST(Separable, ThreadsChangeNoBitAndPiecesLeaveNoSeams)
{
  for (unsigned int seed = 0; seed < 60; ++seed)
  {
    ResampleJob job = AnyAlignedJob(seed);
    job.method = seed % 8 < 6 ? ResizeMethod::Automatic : ResizeMethod::Interpolation;
    job.limitsRinging = seed % 5 < 2;
    const auto input = Noise<float>(job.input.box);
    const auto whole = Resampled<float>(job, input);
    EXPECT_EQ(Resampled<float>(job, input, Threads(3)).values, whole.values) << seed;
    Index shape = whole.box.size;
    shape[0] = shape[0] / 5 + 1;
    shape[1] = shape[1] / 2 + 1;
    EXPECT_LT(LargestDifference(InPieces<double>(job, input, shape).values, whole.values), 1e-6) << seed;
  }
}

TEST(Separable, UnchangedAxesCostNothing)
{
  const ResampleJob job = ShrinkJob(Shape(512, 512, 1747), { 494, 494, 1747, 1 });
  const Box         slice{ { 0, 0, 900 }, { 494, 494, 1, 1 } };
  EXPECT_EQ(FootprintOf(job, ScalarType::Int16, slice), (Box{ slice.start, { 512, 512, 1, 1 } }));
  EXPECT_LT(RouteOf(job, ScalarType::Int16)
              ->Bytes(InputBuffer::Dense(nullptr, ScalarType::Int16, job.input.box), job.output.box, 1),
            16 << 20);
}

TEST(Antialiasing, AveragesWhatTheOutputCannotHold)
{
  Volume<float> stripes(Shape(48));
  ForEachIndex(stripes.box, [&](const Index & i) { stripes(i) = static_cast<float>(i[0] % 2); });
  ResampleJob job = ShrinkJob(stripes.box, { 16, 1, 1, 1 });
  // Stretched by 3, the stripes have the frequency 3 pi, where the kernel's response is 3% of that at pi.
  const std::vector<float> shrunk = Resampled<float>(job, stripes).values;
  EXPECT_LT(LargestDifference(std::vector(shrunk.begin() + 4, shrunk.end() - 4), std::vector(8, 0.5)), 0.02);
  job.method = ResizeMethod::LeastSquares; // whose mirror continues the stripes
  EXPECT_LT(LargestDifference(Resampled<float>(job, stripes).values, std::vector(16, 0.5)), 0.02);
  job.method = ResizeMethod::Interpolation;
  EXPECT_EQ(LargestDifference(Resampled<float>(job, stripes).values, std::vector(16, 0.5)), 0.5);
}

TEST(Antialiasing, LeavesLabelsNearestAndGrowingAxesAlone)
{
  const auto  input = Noise<float>(Shape(20, 21));
  ResampleJob labels = ShrinkJob(input.box, { 7, 9, 1, 1 });
  labels.labels = true;
  for (ResampleJob job : { labels,
                           ShrinkJob(input.box, { 7, 9, 1, 1 }, ModelOf("nearest")),
                           ShrinkJob(input.box, { 20, 50, 1, 1 }),
                           TurnJob(input.box, 0.5, { 1, 1, 1, 1 }) })
  {
    const auto smoothed = Resampled<float>(job, input);
    job.method = ResizeMethod::Interpolation;
    EXPECT_EQ(smoothed.values, Resampled<float>(job, input).values);
  }
}

TEST(Antialiasing, KeepsAConstantAtAnyRatioAndLength)
{
  for (const Boundary boundary : AllBoundaries)
  {
    for (const double spacing : { 1.5, 7.0, 1e3, 1e12 })
    {
      ResampleJob job = ShrinkJob(Shape(9, 2, 3), { 1, 1, 1, 1 }, ModelOf("omoms3", boundary));
      job.output = WithSpacing(job.input, { spacing, spacing, spacing, spacing });
      const auto output = Resampled<float>(job, Volume<std::uint8_t>(job.input.box, 1));
      EXPECT_EQ(CountNear(output, 1), output.box.Count()) << boundary << ' ' << spacing;
    }
  }
}

TEST(Antialiasing, KeepsHolesLocalAndMaskedSamplesOut)
{
  for (ResampleJob job : { ShrinkJob(Shape(60, 60), { 20, 20, 1, 1 }), TurnJob(Shape(60, 60), 0.4, { 3, 3, 1, 1 }) })
  {
    const bool aligned = job.output.direction == IdentityMatrix;
    job.fill = { 1 };
    Volume<float> input(job.input.box, 1);
    input({ 31, 31 }) = NaN;
    auto output = Resampled<float>(job, input);
    EXPECT_GE(CountNear(output, NaN), 1);
    EXPECT_LE(CountNear(output, NaN), aligned ? 1 : 9);
    EXPECT_EQ(CountNear(output, NaN) + CountNear(output, 1), 400);

    Volume<std::uint8_t> mask(input.box, 1);
    ForEachIndex({ { 27, 27 }, { 6, 6, 1, 1 } }, [&](const Index & index) {
      input(index) *= 1e6F;
      mask(index) = 0;
    });
    job.mask = mask.In();
    job.fill = { -1 };
    job.extend = true;
    output = Resampled<float>(job, input);
    EXPECT_EQ(CountNear(output, -1), 4);
    EXPECT_EQ(CountNear(output, 1), 396);
  }
}

TEST(Antialiasing, UnderATurnKeepsSlowWavesAndRemovesFastOnes)
{
  const auto    slow = [](const Vector & x) { return std::cos(0.2 * x[0] + 0.1 * x[1]); };
  Volume<float> input(Shape(120, 120));
  ForEachIndex(input.box, [&](const Index & i) {
    const Vector x{ static_cast<double>(i[0]), static_cast<double>(i[1]) };
    input(i) = static_cast<float>(slow(x) + std::cos(2 * x[0] - 0.7 * x[1]));
  });
  for (const ResampleJob & turn :
       { TurnJob(input.box, 0.6, { 3, 3, 1, 1 }), PixelByPixel(TurnJob(input.box, 0.6, { 3, 3, 1, 1 })) })
  {
    ResampleJob job = turn;
    job.fill = { 9 };
    const auto output = Resampled<float>(job, input);
    EXPECT_EQ(output({ 0, 0 }), 9);
    ForEachIndex({ { 12, 12 }, { 16, 16, 1, 1 } }, [&](const Index & i) {
      const Vector x = job.output.IndexToPhysical()({ static_cast<double>(i[0]), static_cast<double>(i[1]) });
      ASSERT_NEAR(output(i), slow(x), 0.02); // interpolation is off by up to 1
    });
    EXPECT_EQ(Resampled<float>(job, input, Threads(3)).values, output.values);
  }
}

TEST(Antialiasing, ThickObliqueSlicesStaySharpWithinTheirPlanes)
{
  const ResampleJob job = TurnJob(Shape(80, 80), std::atan(1.0), { 1, 5, 1, 1 });
  const auto        wave = [](const Vector & x) { return std::cos(x[0] + x[1]); };
  Volume<float>     input(job.input.box);
  ForEachIndex(input.box, [&](const Index & i) { input(i) = std::cos(static_cast<float>(i[0] + i[1])); });
  const auto output = Resampled<float>(job, input);
  for (std::int64_t i = 30; i < 50; ++i)
  {
    EXPECT_NEAR(output({ i, 8 }), wave(job.output.IndexToPhysical()({ static_cast<double>(i), 8 })), 0.02);
  }
}

TEST(Antialiasing, StreamsReportsProgressAndAborts)
{
  const auto input = Noise<float>(Shape(12, 12, 900));
  for (ResampleJob job : { ShrinkJob(input.box, { 5, 5, 400, 1 }), TurnJob(input.box, 0.3, { 2, 2, 2, 1 }) })
  {
    job.isFinite = true;
    EXPECT_LT(FootprintOf(job, ScalarType::Float32, { { 0, 0, 200 }, { 5, 5, 10, 1 } }).size[2], 300);
    double     done = 0;
    const auto whole = Resampled<float>(job, input, Executor({}, [&](double increment) { done += increment; }));
    EXPECT_NEAR(done, 1, 1e-9);
    EXPECT_LT(LargestDifference(InPieces<float>(job, input, { 9, 9, 50, 1 }).values, whole.values), 1e-6);
    const Executor aborting({}, [](double) { throw std::domain_error("stop"); });
    EXPECT_THROW(Resampled<float>(job, input, aborting), std::domain_error);
  }
}
} // namespace ginterp::test
