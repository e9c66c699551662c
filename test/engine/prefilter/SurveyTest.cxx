#include "ginterp/KernelAnalysis.h"
#include "ginterp/KernelDesign.h"
#include "engine/prefilter/Survey.h"
#include "kernels/KernelData.h"
#include "kernels/design/Choice.h"
#include "numerics/Numerics.h"
#include "support/EveryTarget.h"
#include "support/PlainInterpolator.h"

namespace ginterp::test
{
namespace
{
/** A sum of waves, which is known between the samples too. It reaches these shares of the Nyquist frequency. */
Volume<float>
BandLimited(double bandX, double bandY, double shift = 0)
{
  Volume<float> image(Shape(80, 70));
  std::mt19937  random(3);
  const auto    next = [&] { return static_cast<double>(random()) / 0x1p32; };
  for (int wave = 0; wave < 60; ++wave)
  {
    const double x = bandX * Pi * next();
    const double y = bandY * Pi * (2 * next() - 1);
    const double phase = 2 * Pi * next() + shift * (x + y);
    ForEachIndex(image.box,
                 [&](const Index & i) { image(i) += static_cast<float>(std::cos(x * i[0] + y * i[1] + phase)); });
  }
  return image;
}

Kernel
AutoFor(const Volume<float> & image, const std::optional<InputBuffer> & mask = std::nullopt)
{
  return KernelOf(SettledFor(ModelOf("auto"), image.In(), mask), 2);
}
} // namespace

TEST(Auto, EveryMemberIsContinuousKeepsConstantsAndBarelyAmplifies)
{
  for (const int taps : { 4, 6 })
  {
    const Kernel automatic = Kernel::FromName(taps == 4 ? "auto" : "AUTO6");
    for (const Kernel & member : KernelAccess::Data(automatic).members)
    {
      SCOPED_TRACE(member);
      EXPECT_GE(member.GetRegularity(), 0);
      EXPECT_GE(member.GetOrder(), 1);
      EXPECT_LE(member.GetSupport(), taps);
      EXPECT_LT(PeakGain(member), 1.0081);
      EXPECT_TRUE(taps == 6 ||
                  CoefficientTypeOf(ScalarType::Float32, { 9, 9, 9, 1 }, ModelOf(member)) == ScalarType::Float32);
      if (const auto band = member.GetName().find("band"); band != std::string::npos)
      {
        const auto   spectrum = Spectrum::FromPowerLaw(2, std::stod(member.GetName().substr(band + 4)) / 100);
        const Kernel design = DesignKernel({ taps - 1, taps, 0, 1 }, spectrum, { 1.008, taps == 4 ? 18.0 : 100.0 });
        EXPECT_NEAR(PredictedError(member, spectrum) / PredictedError(design, spectrum), 1, 0.01);
      }
    }
  }
}

TEST(Auto, SuitsEachAxisAndBeatsTheFixedKernels)
{
  const auto image = BandLimited(0.8, 0.5);
  const auto truth = BandLimited(0.8, 0.5, 0.4);
  const auto errorOf = [&](const char * name) {
    Volume<float> result(image.box);
    Resample(ShiftJob(image.box, { 0.4, 0.4, 0, 0 }, ModelOf(name)), image.In(), result.Out(), Executor());
    double sum = 0;
    ForEachIndex({ { 20, 20, 0, 0 }, { 40, 30, 1, 1 } },
                 [&](const Index & i) { sum += std::pow(result(i) - truth(i), 2); });
    return sum;
  };
  EXPECT_LT(errorOf("auto"), 0.7 * std::min({ errorOf("omoms3"), errorOf("wideband4"), errorOf("bspline5") }));
  EXPECT_LT(errorOf("auto6"), 0.2 * errorOf("auto"));
  const Model model = SettledFor(ModelOf("auto"), image.In());
  EXPECT_GT(std::abs(model.kernels[0].GetPoles()[0]), std::abs(model.kernels[1].GetPoles()[0]) + 0.05);
}

TEST(Auto, MeasuresWhiteNoiseAsSuch)
{
  const auto noise = Noise<float>(Shape(100, 90, 3), 12);
  Survey     survey(noise.box, 1);
  survey.Include(noise.In());
  const LineSpectrum spectrum = survey.SpectrumAlong(1).value_or(LineSpectrum());
  EXPECT_NEAR(spectrum.Variance(), 12, 0.6);
  EXPECT_NEAR(spectrum.meanPower, 36, 1);
  EXPECT_NEAR(spectrum.noiseShare, 1, 0.2);
  EXPECT_FALSE(survey.SpectrumAlong(2));
  EXPECT_EQ(AutoFor(noise), Kernel());
}

TEST(Auto, FallsBackWithoutASpectrum)
{
  auto image = BandLimited(0.8, 0.8);
  EXPECT_EQ(KernelOf(SettledFor(ModelOf("auto"), image.In().Crop(Shape(30, 30))), 2), Kernel());
  EXPECT_EQ(AutoFor(Volume<float>(image.box, 0.1F)), Kernel());
  std::fill_n(image.values.begin(), 80 * 10, NAN);
  EXPECT_NE(AutoFor(image), Kernel());
  std::fill_n(image.values.begin(), 80 * 45, NAN);
  EXPECT_EQ(AutoFor(image), Kernel());
}

TEST(Auto, IgnoresHiddenSamplesAndTheOrderOfParts)
{
  auto                 image = BandLimited(0.8, 0.5);
  Volume<std::uint8_t> mask(image.box, 1);
  std::fill_n(mask.values.begin(), 80 * 20, 0);
  Survey whole(image.box, 1);
  whole.Include(image.In(), mask.In());

  std::copy_n(Noise<float>(image.box, 1000).values.begin(), 80 * 20, image.values.begin());
  Survey       parts(image.box, 1);
  const Tiling tiling(image.box, { 13, 17, 1, 1 });
  for (std::int64_t n = tiling.Count(); n-- > 0;)
  {
    parts.Include(image.In().Crop(tiling[n]), mask.In());
  }
  for (const unsigned int axis : { 0U, 1U })
  {
    ASSERT_TRUE(whole.SpectrumAlong(axis));
    EXPECT_EQ(whole.SpectrumAlong(axis).value_or(LineSpectrum()).power,
              parts.SpectrumAlong(axis).value_or(LineSpectrum()).power);
  }
}

TEST(Auto, ACubicForEachAxisEqualsTheDefinition)
{
  for (const Box & box : { Shape(70, 9), Shape(11, 5, 4) })
  {
    const auto  input = Noise<float>(box);
    const Model model{ { Kernel(), Kernel::FromName("keys"), Kernel::FromName("bspline3"), Kernel() } };
    ResampleJob job = ObliqueJob(box, ModelOf(KernelOf(model, 3)));
    job.extend = true;
    const PlainInterpolator plain(input, model);
    ForEveryTarget([&] {
      Volume<float> result(box);
      Resample(job, input.In(), result.Out(), Executor());
      ForEachIndex(box, [&](const Index & i) {
        Vector point{};
        std::copy(i.begin(), i.end(), point.begin());
        ASSERT_NEAR(result(i), plain(job.transform(point)), 1e-5);
      });
    });
  }
}
} // namespace ginterp::test
