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
} // namespace ginterp::test
