#include "ginterp/KernelDesign.h"

#include "ginterp/KernelAnalysis.h"
#include "ginterp/KernelFamilies.h"
#include "kernels/KernelChecks.h"
#include "kernels/design/Optimized.h"
#include "numerics/Numerics.h"

namespace ginterp::test
{
namespace
{
double
SnrAgainstSinc(const Kernel & kernel)
{
  return -10 * std::log10(PredictedError(kernel, Spectrum::FromBand(1)));
}

OptimizedKernelOptions
PublishedSamples(int order)
{
  OptimizedKernelOptions options;
  options.samples = { 0.235, 0.484, 0.235 };
  options.order = order;
  return options;
}

TEST(Design, MatchesAnIndependentOptimiser)
{
  const struct
  {
    KernelClass kernelClass;
    double      band, error, centre, peak;
  } cases[] = { { { 3, 4, 0, 4 }, 0.7, 1.339335356819e-4, 0.5945551985, 1.0088 },
                { { 3, 4, 1, 3 }, 0.8, 2.101488316294e-4, 0.5756177648, 1.0112 },
                { { 5, 4, 1, 2 }, 0.8, 1.246749764499e-4, 0.5623254909, 1.0085 },
                { { 5, 6, 1, 4 }, 0.9, 1.863510044121e-5, 0.4471129350, 1.0064 },
                { { 5, 6, 1, 2 }, 0.9, 2.963810191849e-6, 0.4243825703, 1.0026 } };
  for (const auto & expected : cases)
  {
    const Spectrum spectrum = Spectrum::FromBand(expected.band);
    const Kernel   kernel = DesignKernel(expected.kernelClass, spectrum);
    EXPECT_EQ(Classify(kernel), expected.kernelClass);
    EXPECT_NEAR(PredictedError(kernel, spectrum) / expected.error, 1, 1e-8);
    EXPECT_NEAR(kernel.Evaluate(0), expected.centre, 1e-7); // a minimum is located to the root of the precision
    EXPECT_NEAR(PeakGain(kernel), expected.peak, 1e-4);
  }
}

TEST(Design, DerivesTheWidebandKernelsAgain)
{
  EXPECT_LT(Distance(DesignKernel({ 5, 4, 1, 2 }, Spectrum::FromBand(0.8)), Kernel::FromName("wideband4")), 1e-7);
  EXPECT_LT(Distance(DesignKernel({ 5, 6, 1, 4 }, Spectrum::FromBand(0.9)), Kernel::FromName("wideband6")), 1e-7);
}

TEST(Design, ACapOnTheGainGivesTheBestKernelUnderIt)
{
  const Spectrum spectrum = Spectrum::FromBand(0.9);
  DesignOptions  options;
  options.maximumGain = 1.005;
  const Kernel capped = DesignKernel({ 3, 4, 0, 4 }, spectrum, options);
  EXPECT_NEAR(PeakGain(capped), 1.005, 1e-4);
  // This class has one parameter, so its neighbours tell whether that is the optimum.
  const double lambda = GetMOMSLambda(capped)[2];
  EXPECT_GT(PeakGain(MakeMOMS(3, { 1, 0, lambda + 1e-3 })), 1.0051);
  EXPECT_GT(PredictedError(MakeMOMS(3, { 1, 0, lambda - 1e-3 }), spectrum), PredictedError(capped, spectrum));

  options.maximumGain = 1;
  const Kernel flat = DesignKernel({ 5, 4, 1, 2 }, spectrum, options);
  EXPECT_LT(PeakGain(flat), 1.0001);
  EXPECT_LT(PredictedError(flat, spectrum), PredictedError(MakeBSpline(5), spectrum) / 2);
}

// docs/kernel-design.md quotes this.
TEST(Design, BeatsTheDefaultKernelOnItsOwnSpectrum)
{
  ginterp::DesignOptions options;
  options.maximumGain = 1.005;
  const auto   spectrum = ginterp::Spectrum::FromPowerLaw(2, 0.8);
  const auto   kernel = ginterp::DesignKernel({ 5, 4, 1, 2 }, spectrum, options);
  const double error = ginterp::PredictedError(kernel, spectrum);
  EXPECT_LT(error, PredictedError(Kernel(), spectrum) / 2);
}

TEST(Design, HonoursTheOtherOptions)
{
  const Spectrum spectrum = Spectrum::FromPowerLaw(2, 0.9);
  DesignOptions  options;
  options.maximumPrefilterGain = 4;
  const Kernel gentle = DesignKernel({ 5, 4, 1, 2 }, spectrum, options);
  EXPECT_NEAR(gentle.Evaluate(0) - 2 * gentle.Evaluate(1), 0.25, 1e-8);
  EXPECT_REFUSED(DesignKernel({ 5, 6, 4, 6 }, spectrum, options), "prefilter's gain within 4");

  options.interpolating = true;
  const Kernel local = DesignKernel({ 3, 4, 1, 1 }, spectrum, options);
  EXPECT_TRUE(local.IsInterpolating());
  for (const double change : { -0.01, 0.01 })
  {
    EXPECT_GT(PredictedError(MakeKeys(local.Evaluate(1, 1) + change), spectrum), PredictedError(local, spectrum));
  }
  EXPECT_REFUSED(DesignKernel({ 3, 4, 2, 4 }, spectrum, options), "no symmetric interpolating");
  EXPECT_REFUSED(DesignKernel({ 3, 3, 0, 4 }, spectrum), "W >= L");
}

TEST(Optimized, SincDesignMatchesAnIndependentSolution)
{
  const double atQuarter[3][4] = { { 0.035803218, 0.329607222, 0.472035682, 0.167892358 },
                                   { 0.028608511, 0.311132689, 0.453561149, 0.160697651 },
                                   { 0.036402619, 0.318598304, 0.446095534, 0.152903543 } };
  const double snr[] = { 20.3816, 19.8522, 19.5574 };
  for (int order = 0; order <= 2; ++order)
  {
    const Kernel kernel = OptimizeForSinc(PublishedSamples(order));
    EXPECT_EQ(Classify(kernel), (KernelClass{ 7, 4, 0, order }));
    EXPECT_NEAR(SnrAgainstSinc(kernel), snr[order], 1e-4);
    for (int j = 0; j < 4; ++j)
    {
      EXPECT_NEAR(0.954 * kernel.Evaluate(j - 1.75), atQuarter[order][j], 5e-7); // the fit to pieces
    }
  }
  EXPECT_EQ(Kernel::FromName("madani"), OptimizeForSinc(PublishedSamples(1)));
}

TEST(Optimized, SearchAgreesWithTheDesignInAClass)
{
  const Kernel searched = OptimizeForSinc();
  EXPECT_NEAR(searched.Evaluate(1) / searched.Evaluate(0), 0.4819, 1e-4);
  EXPECT_NEAR(SnrAgainstSinc(searched), 19.927, 1e-3);
  EXPECT_LT(Distance(searched, DesignKernel({ 7, 4, 0, 1 }, Spectrum::FromBand(1))), 1e-4);
}

TEST(Optimized, RecoversAKernelFromItsCardinalFunction)
{
  const auto imitate = [](const Kernel & kernel, const OptimizedKernelOptions & options) {
    return OptimizeForFilter([&](double x) { return CardinalFunction(kernel, { x })[0]; }, options);
  };
  const Kernel           skewed = MakeMOMS(3, { 1, 0.1, 0.02 });
  OptimizedKernelOptions options;
  options.degree = 3;
  EXPECT_LT(Distance(imitate(MakeBSpline(3), options), MakeBSpline(3)), 1e-5);
  options.samples = { skewed.Evaluate(-1), skewed.Evaluate(0), skewed.Evaluate(1) };
  EXPECT_LT(Distance(imitate(skewed, options), skewed), 1e-12);
}

TEST(Optimized, TrainingOnTwoSinusoidsInterpolatesThemAlmostExactly)
{
  TrainingData signal{ {}, { 2000 } };
  for (int i = 0; i < 2000; ++i)
  {
    signal.samples.push_back(7 + std::sin(0.4 * i) + std::sin(1.2 * i));
  }
  OptimizedKernelOptions options;
  options.support = 6;
  const Kernel   kernel = OptimizeForSignal(signal, 2, options);
  const Spectrum coarse({ { 0.8, 1 }, { 2.4, 1 } });
  EXPECT_TRUE(kernel.IsSymmetric());
  EXPECT_GE(kernel.GetOrder(), 1);
  EXPECT_LT(PredictedError(kernel, coarse), PredictedError(MakeOMOMS(5), coarse) / 1000);
}

TEST(Optimized, RefusesImpossibleOptions)
{
  const auto design = [](int support, std::vector<double> samples, int order = 1) {
    return OptimizeForSinc({ support, std::move(samples), order });
  };
  EXPECT_REFUSED(design(3, {}), "even");
  EXPECT_REFUSED(design(4, { 1, 2 }), "takes 3");
  EXPECT_REFUSED(design(4, { 1, 2, 1 }), "unit circle");
  EXPECT_REFUSED(design(4, { 1, -2, 1 }), "sum to zero");
  EXPECT_REFUSED(design(4, {}, 5), "order");
  EXPECT_REFUSED(OptimizeForFilter([](double x) { return std::exp(-x * x); }), "other integers");
  EXPECT_REFUSED(OptimizeForFilter([](double x) { return x == std::floor(x) ? detail::Sinc(x) : NAN; }),
                 "target filter");
}

TEST(OptimizedNonSeparable, ASeparableSpectrumGivesTheProductOfTwoDesigns)
{
  constexpr int bins = 256;
  const auto    options = PublishedSamples(0);
  const auto    plane = detail::OptimizeForPlaneSpectrum(std::vector<double>(bins * bins, 1), bins, 1, options, {});
  const Kernel  line = OptimizeForSinc(options);
  for (const double x : { -1.6, -1.0, 0.0, 0.3, 1.5 })
  {
    for (const double y : { -0.7, 0.0, 1.2 })
    {
      EXPECT_NEAR(plane.Evaluate(x, y), line.Evaluate(x) * line.Evaluate(y), 1e-4); // a sum stands for an integral
    }
  }
}

TEST(OptimizedNonSeparable, ImposesTheOrderWithAsymmetricSamples)
{
  TrainingData image{ {}, { 40, 30 } };
  for (int i = 0; i < 1200; ++i)
  {
    image.samples.push_back(std::sin(0.001 * i * i));
  }
  const std::vector<double> samples{ 0.02, 0.1, 0.01, 0.12, 0.5, 0.08, 0.03, 0.11, 0.03 };
  const auto                kernel = OptimizeNonSeparable(image, 2, { 4, samples, 2 });
  EXPECT_NEAR(kernel.Evaluate(1, -1), 0.01, 1e-10);
  EXPECT_NEAR(kernel.Evaluate(-1, 0), 0.12, 1e-10);
  double moments[3] = {};
  for (int j = -2; j < 2; ++j)
  {
    for (int i = -2; i < 2; ++i)
    {
      const double weight = kernel.Evaluate(i + 0.3, j + 0.8);
      moments[0] += weight;
      moments[1] += weight * (i + 0.3);
      moments[2] += weight * (j + 0.8);
    }
  }
  EXPECT_NEAR(moments[0], 1, 1e-11);
  EXPECT_NEAR(moments[1], 0.12 - 0.17, 1e-11);
  EXPECT_NEAR(moments[2], 0.17 - 0.13, 1e-11);
  EXPECT_REFUSED(OptimizeNonSeparable({ image.samples, { 10, 10, 12 } }, 2), "2-D");
  EXPECT_REFUSED(OptimizeNonSeparable(image, 2, { 4, { 1, 2, 1 } }), "unstable");
}
} // namespace
} // namespace ginterp::test
