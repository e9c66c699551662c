#include "support/Volume.h"

#include <numeric>
#include <set>

namespace ginterp::test
{
namespace
{
/** A seeded rigid move about the centre of a cube of 20 samples. */
ResampleJob
RandomRigidJob(unsigned int seed)
{
  const auto  random = Noise<double>(Shape(6), 1, 1, seed).values;
  ResampleJob job = ShiftJob(Shape(20, 20, 20), {});
  Affine      motion{ IdentityMatrix, { -9.5, -9.5, -9.5 } };
  for (unsigned int i = 0; i < 3; ++i)
  {
    const unsigned int j = (i + 1) % 3;
    const double       angle = seed % 2 == 0 ? 0 : 3 * random[i];
    Affine             turn;
    turn.matrix[i][i] = turn.matrix[j][j] = std::cos(angle);
    turn.matrix[j][i] = -(turn.matrix[i][j] = std::sin(angle));
    motion = motion.Then(turn);
  }
  job.transform = Mapping(motion.Then({ IdentityMatrix, { 9 + random[3], 9 + random[4], 9 + random[5] } }));
  return job;
}
} // namespace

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

TEST(Labels, ALineAndAPointSurviveWhereverNearestKeepsThem)
{
  Volume<std::uint8_t> input(Shape(20, 20, 20));
  for (std::int64_t k = 5; k < 15; ++k)
  {
    input({ 12, 12, k }) = 1;
    input({ k, k, 19 - k }) = 2;
  }
  input({ 6, 12, 9 }) = 3;
  for (unsigned int seed = 1; seed <= 12; ++seed)
  {
    ResampleJob job = RandomRigidJob(seed);
    job.labels = true;
    const auto voted = Resampled<std::uint8_t>(job, input);
    job.model = ModelOf("nearest");
    const auto nearest = Resampled<std::uint8_t>(job, input);
    ForEachIndex(input.box, [&](const Index & i) { ASSERT_TRUE(nearest(i) == 0 || voted(i) != 0) << seed; });
    EXPECT_EQ(std::set(voted.values.begin(), voted.values.end()),
              std::set(nearest.values.begin(), nearest.values.end()));
  }
}

TEST(Labels, ABranchStaysJoinedToItsBodyWhileABumpIsSmoothed)
{
  Volume<std::uint8_t> input(Shape(12, 12, 12));
  ForEachIndex(input.box, [&](const Index & i) { input(i) = i[2] < 4 || (i[0] == 3 && i[1] == 3) ? 1 : 0; });
  const auto smooth = input;
  input({ 8, 8, 4 }) = 1;
  ResampleJob job = ShiftJob(input.box, { 0.45, 0.45, 0.1 });
  job.labels = true;
  EXPECT_EQ(Resampled<std::uint8_t>(job, input).values, smooth.values);
}

TEST(Labels, AMaskThatHidesNothingChangesNothing)
{
  // With a mask every point takes the general vote, and without one most take a quicker path.
  for (const char * kernel : { "omoms3", "linear" })
  {
    for (const Box & box : { Shape(20, 20, 20), Shape(20, 20) })
    {
      auto input = Noise<std::uint8_t>(box, 12);
      ForEachIndex(box,
                   [&](const Index & i) { input(i) = input(i) == 0 ? 9 : (i[0] / 3 + i[1] / 4 * 2 + i[2] / 3) % 5; });
      const Volume<std::uint8_t> everywhere(box, 1);
      for (unsigned int seed = 0; seed < 4; ++seed)
      {
        ResampleJob job = RandomRigidJob(seed);
        job.input.box = box;
        job.model = ModelOf(kernel);
        job.labels = true;
        const auto found = Resampled<std::uint8_t>(job, input);
        job.mask = everywhere.In();
        EXPECT_EQ(found.values, Resampled<std::uint8_t>(job, input).values) << kernel << ' ' << seed;
      }
    }
  }
}

TEST(Labels, PiecesLeaveNoSeams)
{
  const auto  input = Noise<std::uint8_t>(Shape(9, 9, 40), 1.3);
  ResampleJob job = ShiftJob(input.box, { 0.45, 0.45, 0.45 }, ModelOf("linear"));
  job.labels = true;
  EXPECT_EQ(InPieces<std::uint8_t>(job, input, { 9, 9, 1, 1 }).values, Resampled<std::uint8_t>(job, input).values);
}

TEST(Labels, ShrinkingWithAntialiasingTakesTheMajorityOfEachBlock)
{
  const auto  input = Noise<std::uint8_t>(Shape(15, 12, 9), 2);
  ResampleJob job = ShiftJob(input.box, {});
  job.output = WithSize(job.input, { 3, 4, 3, 1 });
  job.labels = true;
  job.method = ResizeMethod::Automatic;
  const auto output = Resampled<std::uint8_t>(job, input);
  ForEachIndex(output.box, [&](const Index & i) {
    int ones = 0;
    ForEachIndex({ { 5 * i[0], 3 * i[1], 3 * i[2] }, { 5, 3, 3, 1 } }, [&](const Index & k) { ones += input(k); });
    EXPECT_EQ(output(i), ones > 22 ? 1 : 0);
  });
}

TEST(Labels, TheChannelsOfAPixelVoteTogether)
{
  const auto           which = Noise<std::uint8_t>(Shape(20, 20, 20), 3);
  Volume<std::uint8_t> colours(which.box, 0, 3);
  ForEachIndex(which.box, [&](const Index & i) { colours(i, which(i)) = 255; });
  ResampleJob job = RandomRigidJob(1);
  job.labels = job.extend = true;
  const auto output = Resampled<std::uint8_t>(job, colours);
  ForEachIndex(output.box, [&](const Index & i) { ASSERT_EQ(output(i, 0) + output(i, 1) + output(i, 2), 255); });
}

TEST(Labels, AMajorityAmongManyIsFoundAndTiesGoToTheLeast)
{
  // All labels differ, but for two that cover three samples each and are met late, the greater one first.
  Volume<std::int32_t> input(Shape(31, 31));
  std::iota(input.values.begin(), input.values.end(), 100);
  for (const std::int64_t row : { 5, 17, 29 })
  {
    input({ 3, row }) = 9;
    input({ 20, row }) = 7;
  }
  ResampleJob job = ShiftJob(input.box, {});
  job.output = WithSize(job.input, { 1, 1, 1, 1 });
  job.labels = true;
  job.method = ResizeMethod::Area;
  EXPECT_EQ(Resampled<std::int32_t>(job, input).values.front(), 7);
  input({ 0, 30 }) = 9;
  EXPECT_EQ(Resampled<std::int32_t>(job, input).values.front(), 9);
}

TEST(Labels, HalfwayTheLaterSampleWinsWhateverTheRoundOff)
{
  // From 10 samples to 15, pixel j lies at (4 j - 1) / 6, so every third is halfway between two.
  const auto input = Line<std::uint8_t>({ 0, 1, 2, 3, 4, 5, 6, 7, 8, 9 });
  for (const char * name : { "nearest", "linear" })
  {
    for (const double roundOff : { 0.0, 1e-12, -1e-12 })
    {
      ResampleJob job = ShiftJob(input.box, { roundOff }, ModelOf(name));
      job.output = WithSize(job.input, { 15, 1, 1, 1 });
      job.labels = true;
      const auto output = Resampled<std::uint8_t>(job, input);
      ForEachIndex(output.box, [&](const Index & i) { EXPECT_EQ(output(i), (4 * i[0] + 2) / 6) << name << roundOff; });
    }
  }
}
} // namespace ginterp::test
