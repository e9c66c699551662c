// The sweep against the whole copy of the coefficients, which WarpTest holds to the definition.
#include "support/EveryTarget.h"
#include "support/Volume.h"

#include <atomic>
#include <cstring>

namespace ginterp::test
{
namespace
{
/** Each is long along one axis, so the window moves along that one. */
const std::array LongBoxes{ Box{ { 3, -5, 2, 0 }, { 21, 7, 230, 1 } }, Shape(70, 230, 6) };

/** The job that turns a box about its centre, from one axis towards another, and then a little about all of them. */
ResampleJob
TurnJob(const Box & box, const Model & model, unsigned int from, unsigned int to, double radians, double tilt)
{
  Affine turn;
  turn.matrix[from][from] = turn.matrix[to][to] = std::cos(radians);
  turn.matrix[to][from] = std::sin(radians);
  turn.matrix[from][to] = -std::sin(radians);
  turn.matrix[0][1] += tilt;
  turn.matrix[1][2] += tilt;
  turn.matrix[2][0] += tilt;
  ResampleJob  job = ShiftJob(box, {}, model);
  const Vector centre = job.input.Centre();
  const Vector moved = turn(centre);
  std::transform(centre.begin(), centre.end(), moved.begin(), turn.offset.begin(), std::minus<>());
  job.transform = Mapping(turn);
  job.isFinite = true;
  return job;
}

ResampleJob
Swept(ResampleJob job)
{
  job.sweepsAnySize = true;
  return job;
}

template <typename T>
std::int64_t
BytesOf(const ResampleJob & job, const Volume<T> & input)
{
  return RouteOf(job, ScalarTypeOf<T>())->Bytes(input.In(), job.output.box, 1);
}

template <typename T>
void
ExpectEqualsWholeCopy(const ResampleJob & job, const Volume<T> & input, double range)
{
  EXPECT_LE(LargestDifference(Resampled<float>(Swept(job), input).values, Resampled<float>(job, input).values),
            1e-6 * range);
}

/** Adds `height` to one coordinate of the points near the planes that are multiples of `period` along x. */
Mapping
Spikes(unsigned int axis, double period, double height)
{
  return Mapping([=](PointBatch & points) {
    for (int i = 0; i < points.count; ++i)
    {
      points.coordinate[axis][i] += std::abs(std::remainder(points.coordinate[0][i], period)) < 0.5 ? height : 0;
    }
  });
}
} // namespace

TEST(Sweep, EqualsTheWholeCopyInLessMemory)
{
  for (const Box & box : LongBoxes)
  {
    const auto input = Noise<std::int16_t>(box, 1000);
    for (const char * name : { "linear", "keys", "bspline2", "omoms3", "wideband4" })
    {
      for (const Boundary boundary : AllBoundaries)
      {
        SCOPED_TRACE(testing::Message() << name << ' ' << boundary << ' ' << box.size[0]);
        const ResampleJob job = TurnJob(box, ModelOf(name, boundary), 1, 2, 0.004, 0.003);
        ExpectEqualsWholeCopy(job, input, 1000);
        if (name != std::string("wideband4"))
        {
          EXPECT_LT(2 * BytesOf(Swept(job), input), BytesOf(job, input));
        }
      }
    }
  }
}

TEST(Sweep, RunsSeveralSectionsAndChannelsInDouble)
{
  const Box  box = Shape(9, 8, 900);
  const auto input = Noise<double>(box, 1, 2);
  for (const char * name : { "omoms5", "bspline7", "somoms4", "wideband6" })
  {
    SCOPED_TRACE(name);
    const ResampleJob job = TurnJob(box, ModelOf(name), 0, 1, 0.3, 0.002);
    EXPECT_LE(LargestDifference(Resampled<double>(Swept(job), input).values, Resampled<double>(job, input).values),
              1e-11);
    EXPECT_LT(BytesOf(Swept(job), input), BytesOf(job, input));
  }
}

TEST(Sweep, ServesTurnsAboutEachAxisOnEveryTarget)
{
  const Box  box = Shape(70, 12, 200);
  const auto input = Noise<float>(box);
  ForEveryTarget([&] {
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      SCOPED_TRACE(axis);
      ResampleJob job = TurnJob(box, {}, (axis + 1) % 3, (axis + 2) % 3, 0.05, 0);
      EXPECT_LT(2 * BytesOf(Swept(job), input), BytesOf(job, input));
      ExpectEqualsWholeCopy(job, input, 1);

      // Every second sample of a row, backwards.
      job.output.spacing[0] = -2;
      job.output.origin[0] = 69;
      ExpectEqualsWholeCopy(job, input, 1);
    }
  });
}

TEST(Sweep, ServesExtendedAndBoundedJobs)
{
  const auto input = Noise<float>(LongBoxes[0]);
  for (const Boundary boundary : AllBoundaries)
  {
    ResampleJob job = TurnJob(input.box, ModelOf("omoms3", boundary), 0, 2, 0.1, 0.01);
    job.extend = true;
    ExpectEqualsWholeCopy(job, input, 1);
    job.bounded = true;
    ExpectEqualsWholeCopy(job, input, 1);
  }
}

TEST(Sweep, EqualsTheWholeCopyUnderRandomOptions)
{
  std::mt19937 random(1);
  const auto   below = [&](std::size_t count) {
    return std::uniform_int_distribution<std::size_t>(0, count - 1)(random);
  };
  const auto around = [&](double radius) { return std::uniform_real_distribution<double>(-radius, radius)(random); };
  const std::array names{ "nearest", "linear", "keys", "bspline2", "bspline3", "omoms3", "lanczos3" };
  for (int trial = 0; trial < 60; ++trial)
  {
    SCOPED_TRACE(trial);
    Box box = Shape(2 + below(30), 2 + below(8), 2 + below(8));
    box.size[1 + below(2)] = 300;
    ResampleJob job =
      TurnJob(box, {}, 0, 1 + below(2), below(2) == 0 ? around(0.5) : 0, below(2) == 0 ? around(0.02) : 0);
    for (unsigned int axis = 0; axis < 3; ++axis)
    {
      job.model.kernels[axis] = Kernel::FromName(names.at(below(names.size())));
      job.output.origin[axis] = below(2) == 0 ? around(5) : 0;
    }
    job.model.boundary = AllBoundaries.at(below(AllBoundaries.size()));
    job.extend = below(3) == 0;
    job.bounded = below(3) == 0;
    ExpectEqualsWholeCopy(below(3) == 0 ? PixelByPixel(job) : job, Noise<std::uint8_t>(box, 256, 1 + below(2)), 256);
  }
}

TEST(Sweep, ComesBackForThePointsThatAWarpHidesFromItsProbes)
{
  const auto input = Noise<float>(Shape(40, 7, 400));
  for (const double height : { 30.0, -60.0 })
  {
    ResampleJob job = TurnJob(input.box, ModelOf("omoms3"), 0, 1, 0.02, 0);
    job.transform = Spikes(2, 1000, height).Then(job.transform);
    job.output.origin[0] = -5; // the spike lies between two probes
    ExpectEqualsWholeCopy(job, input, 1);
  }
}

TEST(Sweep, APatchUnderAWarpReadsOnlyItsSurroundingsUnlessTheWarpLeavesThem)
{
  auto        input = Noise<float>(Shape(12, 6, 300));
  ResampleJob whole = ShiftJob(input.box, { -5.25, 0.25, 0.25, 0 }, ModelOf("omoms3"));
  whole.transform = whole.transform.Then(Spikes(2, 1000, 100));
  const auto expected = Resampled<float>(whole, input);

  Volume<float> patch(Box{ { 0, 0, 100, 0 }, { 12, 6, 8, 1 } });
  Resample(whole, input.In(), patch.Out(), Executor());
  ForEachIndex(patch.box, [&](const Index & index) { ASSERT_NEAR(patch(index), expected(index), 1e-6); });

  // These would overflow the prefilter, if it read them.
  Volume<double> wide(input.box, 1);
  wide({ 3, 3, 290, 0 }) = std::numeric_limits<double>::max();
  Resample(PixelByPixel(ShiftJob(input.box, { 0.25, 0.25, 0.25, 0 })), wide.In(), patch.Out(), Executor());
  EXPECT_NEAR(patch({ 5, 3, 104, 0 }), 1, 1e-6);
}

TEST(Sweep, GivesWayToTheWholeCopyAtANaN)
{
  auto input = Noise<float>(LongBoxes[0]);
  input({ 10, -2, 150, 0 }) = NAN;
  for (const char * name : { "keys", "omoms3" })
  {
    ResampleJob job = TurnJob(input.box, ModelOf(name), 0, 1, 0.1, 0.01);
    job.isFinite = false;
    std::atomic<std::int64_t> millionths{};
    const Executor            counting({}, [&](double increment) { millionths += std::llround(1e6 * increment); });
    const auto                swept = Resampled<float>(Swept(job), input, counting).values;
    const auto                whole = Resampled<float>(job, input).values;
    EXPECT_EQ(std::memcmp(swept.data(), whole.data(), swept.size() * sizeof(float)), 0);
    EXPECT_NEAR(static_cast<double>(millionths), 1e6, 1e3);
  }
}

TEST(Sweep, ThreadsChangeNoBit)
{
  const auto        input = Noise<float>(LongBoxes[1]);
  const ResampleJob job = Swept(TurnJob(input.box, ModelOf("omoms3"), 0, 1, 0.1, 0.01));
  EXPECT_EQ(Resampled<float>(job, input).values, Resampled<float>(job, input, Threads(3)).values);
}
} // namespace ginterp::test
