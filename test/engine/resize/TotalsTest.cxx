// What shrinking must keep: totals and ranges. The expected values are sums and overlaps worked out here.
#include "ginterp/detail/job/Plan.h"
#include "support/Volume.h"

#include <numeric>

namespace ginterp::test
{
namespace
{
template <typename T>
Volume<T>
Shrunk(const Volume<T> & input, Request request)
{
  request.input = { 3, { input.box }, ScalarTypeOf<T>() };
  request.extend = true;
  const Plan job = Resolve(request);
  Volume<T>  output(job.GetOutput().grid.box);
  job.Run(input.In(), std::nullopt, output.Out(), Executor());
  return output;
}

Request
ToSpacing(const std::vector<double> & spacing)
{
  Request request;
  request.spacing = spacing;
  return request;
}

/** What shrinking does to the total of a ball of radius 2, above or below its background. */
template <typename T>
double
RatioOfTotals(T background, T ball, const Request & request)
{
  Volume<T> input(Shape(36, 36, 36), background);
  ForEachIndex(input.box, [&](const Index & i) {
    input(i) = std::hypot(i[0] - 17.3, i[1] - 18.1, i[2] - 16.6) < 2 ? ball : background;
  });
  const auto mean = [&](const Volume<T> & volume) {
    const auto add = [&](double sum, T value) { return sum + (static_cast<double>(value) - background); };
    return std::accumulate(volume.values.begin(), volume.values.end(), 0.0, add) / volume.box.Count();
  };
  return mean(Shrunk(input, request)) / mean(input);
}

void
ExpectTotalsKept(Request request)
{
  for (const bool clamp : { false, true })
  {
    SCOPED_TRACE(clamp ? "clamped" : "not clamped");
    request.clamp = clamp;
    EXPECT_NEAR(RatioOfTotals<std::uint16_t>(0, 1000, request), 1, 0.05);
    EXPECT_NEAR(RatioOfTotals<std::uint8_t>(255, 0, request), 1, 0.05);
    EXPECT_NEAR(RatioOfTotals<std::int16_t>(-1000, 200, request), 1, 0.05);
    EXPECT_NEAR(RatioOfTotals<float>(0, 1, request), 1, 0.05);
  }
}
} // namespace

TEST(Totals, SurviveShrinking)
{
  for (const std::vector<double> & spacing : { std::vector{ 1.5 }, { 4.0 }, { 3.0, 0.75, 2.0 } })
  {
    SCOPED_TRACE(spacing[0]);
    ExpectTotalsKept(ToSpacing(spacing));
  }
}

TEST(Totals, SurviveShrinkingUnderARotation)
{
  for (const std::vector<double> & spacing : { std::vector{ 4.0 }, { 1.0, 1.0, 4.0 } })
  {
    SCOPED_TRACE(spacing[0]);
    Request request = ToSpacing(spacing);
    request.rotation = { 10, 20, 30 };
    request.antialias = true;
    ExpectTotalsKept(request);
  }
}

TEST(Totals, SurviveAtTheEdge)
{
  for (std::int64_t place = 0; place < 8; ++place)
  {
    Volume<double> input(Shape(40));
    input({ place }) = 4;
    const auto output = Shrunk(input, ToSpacing({ 4 })).values;
    EXPECT_NEAR(std::accumulate(output.begin(), output.end(), 0.0), 1, 1e-9) << place;
  }
}

TEST(Totals, AreaIsTheExactOverlap)
{
  const auto input = Noise<double>(Shape(7));
  for (const std::int64_t size : { 1, 3, 5, 7, 10 })
  {
    Request request;
    request.size = { size };
    request.method = ResizeMethod::Area;
    const auto output = Shrunk(input, request);
    for (std::int64_t pixel = 0; pixel < size; ++pixel)
    {
      // Cut into 7 * size slivers, each of which lies in one sample and in one pixel.
      double sum = 0;
      for (std::int64_t sliver = 7 * pixel; sliver < 7 * (pixel + 1); ++sliver)
      {
        sum += input({ sliver / size });
      }
      EXPECT_NEAR(output({ pixel }), sum / 7, 1e-12) << size;
    }
  }
}

TEST(Totals, LinearStaysWithinTheRangeAndKeepsSumsOfProbabilities)
{
  const auto    classes = Noise<std::uint8_t>(Shape(17, 16, 15), 2);
  Volume<float> first(classes.box);
  Volume<float> second(classes.box);
  ForEachIndex(classes.box, [&](const Index & i) { (classes(i) == 0 ? first : second)(i) = 1; });
  for (const double degrees : { 0, 25 })
  {
    Request request = ToSpacing({ 1.3, 2, 0.7 });
    request.kernels = { Kernel::FromName("linear") };
    request.rotation = { degrees };
    request.antialias = true;
    const auto a = Shrunk(first, request);
    const auto b = Shrunk(second, request);
    ForEachIndex(a.box, [&](const Index & i) {
      ASSERT_TRUE(a(i) > -1e-6 && b(i) > -1e-6);
      ASSERT_NEAR(a(i) + b(i), 1, 1e-5);
    });
  }
}

TEST(Totals, LimitedRingingLeavesNoSeams)
{
  auto input = Noise<float>(Shape(6, 6, 400));
  std::for_each(input.values.begin(), input.values.end(), [](float & value) { value = value > 0.99F ? 1 : 0; });
  ResampleJob job = ShiftJob(input.box, {});
  job.output = WithSize(job.input, { 3, 6, 160, 1 });
  job.method = ResizeMethod::Automatic;
  job.limitsRinging = true;
  job.isFinite = true;
  for (const double shear : { 0.0, 0.3 })
  {
    Affine affine;
    affine.matrix[2][0] = shear;
    job.transform = Mapping(affine);
    job.ranges = { { 0, 1 } };
    EXPECT_LT(FootprintOf(job, ScalarType::Float32, { { 0, 0, 80 } }).size[2], 400);
    const auto whole = Resampled<float>(job, input);
    EXPECT_LT(LargestDifference(InPieces<float>(job, input, { 3, 6, 7, 1 }).values, whole.values), 1e-6) << shear;
    EXPECT_EQ(Resampled<float>(job, input, Threads(3)).values, whole.values);
  }
}

TEST(Totals, LimitedRingingIgnoresHowAxesAreStored)
{
  auto input = Noise<std::int16_t>(Shape(45, 38), 30000);
  std::replace_if(
    input.values.begin(), input.values.end(), [](std::int16_t value) { return value < 25000; }, 0);
  Volume<std::int16_t> turned(Shape(38, 45));
  ForEachIndex(input.box, [&](const Index & i) { turned({ i[1], 44 - i[0] }) = input(i); });

  const auto output = Shrunk(input, ToSpacing({ 1.5, 2, 1 }));
  const auto turnedOutput = Shrunk(turned, ToSpacing({ 2, 1.5, 1 }));
  ForEachIndex(output.box, [&](const Index & i) { ASSERT_NEAR(turnedOutput({ i[1], 29 - i[0] }), output(i), 1); });
}

TEST(Totals, LimitedRingingIsATenthOfTheProjections)
{
  Volume<std::int16_t> levels(Shape(40, 40, 40));
  Volume<float>        reals(levels.box);
  ForEachIndex({ { 17, 18, 19 }, { 3, 3, 3, 1 } }, [&](const Index & i) { reals(i) = levels(i) = 30000; });
  const auto limited = Shrunk(levels, ToSpacing({ 2 })).values;
  const auto ringing = Shrunk(reals, ToSpacing({ 2 })).values;
  EXPECT_GT(*std::min_element(limited.begin(), limited.end()), *std::min_element(ringing.begin(), ringing.end()) / 10);
}

TEST(Totals, ALongLineShrinksToItsSlowestWave)
{
  // Its weights are too many to keep. A cosine is symmetric about both ends, and the kernel fits it closely.
  constexpr std::int64_t length = 150000;
  const auto             wave = [](double place) { return std::cos(std::acos(-1.0) * place); };
  Volume<double>         input(Shape(length));
  ForEachIndex(input.box, [&](const Index & i) { input(i) = wave((i[0] + 0.5) / length) + i[0] % 2; });
  Request request;
  request.size = { 12 };
  const auto output = Shrunk(input, request);
  ForEachIndex(output.box, [&](const Index & i) { EXPECT_NEAR(output(i), wave((i[0] + 0.5) / 12) + 0.5, 1e-4); });
}
} // namespace ginterp::test
