#include "engine/Routes.h"

namespace ginterp::test
{
namespace
{
template <typename T>
std::int64_t
CountNotFinite(const Volume<T> & volume)
{
  return std::count_if(volume.values.begin(), volume.values.end(), [](T value) { return !std::isfinite(value); });
}
} // namespace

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
      const Reader reader = ReaderOf(ones.In(), ModelOf(name));
      EXPECT_NEAR(ValueAt(reader, { 19.9 - taps / 2.0, 30.1 }), 1, 1e-5) << name;
    }
  }
}

TEST(Holes, AWideBackgroundLeavesAConstantConstant)
{
  // The background is deeper than it is filled, and a periodic image meets it from both sides.
  for (const Boundary boundary : { Boundary::Mirror, Boundary::Periodic })
  {
    Volume<float> input(Shape(90, 70, 6), NaN);
    ForEachIndex({ {}, { 12, 10, 6, 1 } }, [&](const Index & index) { input(index) = 1000; });
    Model model = ModelOf("omoms3");
    model.boundary = boundary;
    const Reader reader = ReaderOf(input.In(), model);
    for (const Vector & point : { Vector{ 1.1, 1.2, 2.5 }, Vector{ 9.9, 7.9, 2.5 } })
    {
      EXPECT_NEAR(ValueAt(reader, point), 1000, 1e-3);
    }
  }
}

TEST(Holes, RoundOffInAGridSpreadsNoneByArea)
{
  Volume<float> input(Shape(30), 1);
  input({ 12 }) = input({ 14 }) = NaN;
  ResampleJob job = ShiftJob(input.box, {});
  job.output = WithSize(job.input, { 10, 1, 1, 1 });
  job.method = ResizeMethod::Area;
  for (const double roundOff : { 1e-7, -2e-7 })
  {
    job.output.origin[0] += roundOff;
    job.output.spacing[0] += 1e-8;
    EXPECT_EQ(CountNotFinite(Resampled<float>(job, input)), 1);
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

TEST(Holes, NoValueIsInventedBesideAMask)
{
  // Single samples are the hardest case: all that a value there reads is filled in.
  const Volume<float>  input(Shape(30, 28, 26), 100);
  Volume<std::uint8_t> mask(input.box);
  ForEachIndex(input.box,
               [&](const Index & i) { mask(i) = i[0] % 9 == 4 && i[1] % 9 == 4 && i[2] == 13 ? 1 : i[2] < 3; });
  for (const char * name : { "linear", "keys", "omoms3" })
  {
    for (const ResizeMethod method : { ResizeMethod::Interpolation, ResizeMethod::Automatic })
    {
      ResampleJob job = ObliqueJob(input.box, ModelOf(name));
      job.output = WithSize(job.input, { 30, 14, 5, 1 });
      job.method = method;
      job.mask = mask.In();
      job.fill = { 100 };
      const auto output = Resampled<float>(job, input).values;
      EXPECT_LT(LargestDifference(output, std::vector<float>(output.size(), 100)), 1e-3) << name;
    }
  }
}

TEST(Holes, PiecesEqualTheWhole)
{
  // Gaps of every width, so that the middle of one lies as near to a cut as it can.
  const auto           input = Noise<float>(Shape(4, 500));
  Volume<std::uint8_t> mask(input.box);
  for (std::int64_t row = 0, gap = 1; row < 500; row += gap++)
  {
    mask({ 1, row }) = 1;
  }
  for (const std::int64_t rows : { 500, 300 })
  {
    ResampleJob job = ShiftJob(input.box, { 0.3, 0.4 });
    job.output = WithSize(job.input, { 4, rows, 1, 1 });
    job.mask = mask.In();
    for (const ResampleJob & each : { job, PixelByPixel(job) })
    {
      EXPECT_LT(FootprintOf(each, ScalarType::Float32, { { 0, 150 } }).size[1], 100);
      const auto whole = Resampled<float>(each, input);
      EXPECT_LT(LargestDifference(InPieces<float>(each, input, { 4, 3, 1, 1 }).values, whole.values), 1e-6);
    }
  }
}

TEST(Holes, ATapWithoutWeightSpoilsNothing)
{
  // Each second row lies on samples along x, where keys has weight on one sample of its four.
  Volume<float> input(Shape(20, 20), 1);
  input({ 10, 10 }) = NaN;
  ResampleJob job = ShiftJob(input.box, {}, ModelOf("keys"));
  for (const double roundOff : { 0.0, 1e-13, -1e-13 })
  {
    Affine shear{ IdentityMatrix, { roundOff - 5, 0.25 } };
    shear.matrix[0][1] = 0.5;
    job.transform = Mapping(shear);
    EXPECT_EQ(CountNotFinite(Resampled<float>(job, input)), 2 * 1 + 2 * 4) << roundOff;
  }
}

TEST(Holes, AreMirroredLikeOtherSamples)
{
  // At -0.3 the taps are -2 to 1, and the first of them is the mirror image of sample 2.
  Volume<float> input(Shape(12), 1);
  input({ 2 }) = NaN;
  for (const char * name : { "keys", "omoms3" })
  {
    EXPECT_TRUE(std::isnan(OnBothRoutes<float>(ShiftJob(input.box, { -0.3 }, ModelOf(name)), input)({ 0 }))) << name;
  }
}
} // namespace ginterp::test
