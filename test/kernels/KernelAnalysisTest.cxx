#include "ginterp/KernelAnalysis.h"

#include "ginterp/KernelFamilies.h"
#include "kernels/KernelChecks.h"
#include "kernels/KernelReference.h"
#include "numerics/Numerics.h"

#include <numeric>

namespace ginterp::test
{
namespace
{
using detail::Pi;

/** The transform of omoms3. */
double
CubicOMOMSResponse(double omega)
{
  return (1 - omega * omega / 42) * std::pow(detail::Sinc(omega / (2 * Pi)), 4);
}

TEST(Analysis, ResponseAndErrorKernelsMatchTheirAliasSums)
{
  const Kernel kernel;
  for (const double omega : { 0.01, 0.9, 1.1, -2.5, Pi, 9.0, 29.9, 30.1, 500.0 })
  {
    SCOPED_TRACE(omega);
    const double response = CubicOMOMSResponse(omega);
    double       aliases = 0;
    double       aliasEnergy = 0;
    for (int n = -20000; n <= 20000; ++n)
    {
      const double alias = n == 0 ? 0 : CubicOMOMSResponse(omega + 2 * Pi * n);
      aliases += alias;
      aliasEnergy += alias * alias;
    }
    const double b = (13 + 8 * std::cos(omega)) / 21;
    EXPECT_LT(std::abs(FrequencyResponse(kernel, omega) - response), 1e-14);
    EXPECT_LT(std::abs(CardinalResponse(kernel, omega) - response / b), 1e-13);
    EXPECT_NEAR(LeastSquaresError(kernel, omega) * (aliasEnergy + response * response) / aliasEnergy, 1, 1e-9);
    // The plain sum of the aliases converges as 1/n.
    EXPECT_NEAR(InterpolationError(kernel, omega) * b * b / (aliasEnergy + aliases * aliases), 1, 2e-4);
  }
  const auto skewed = FrequencyResponse(MakeMOMS(3, { 1, 0.1 }), 2);
  EXPECT_NEAR(skewed.imag(), 0.2 * std::pow(std::sin(1.0), 4), 1e-15);
}

TEST(Analysis, ConstantsAreExactAndTheErrorKernelsReachThem)
{
  for (const KernelReference & reference : KernelReferences)
  {
    SCOPED_TRACE(reference.name);
    const Kernel kernel = Kernel::FromName(reference.name);
    EXPECT_NEAR(LeastSquaresConstant(kernel) / reference.leastSquaresConstant, 1, 1e-8);
    EXPECT_NEAR(InterpolationConstant(kernel) / reference.interpolationConstant, 1, 1e-8);
    const double omega = 1e-7; // the errors are as small as 1e-130
    const double power = std::pow(omega, kernel.GetOrder());
    EXPECT_NEAR(std::sqrt(LeastSquaresError(kernel, omega)) / (reference.leastSquaresConstant * power), 1, 1e-6);
    EXPECT_NEAR(std::sqrt(InterpolationError(kernel, omega)) / (reference.interpolationConstant * power), 1, 1e-6);
  }
  EXPECT_NEAR(LeastSquaresConstant(MakeOMOMS(11)) * 5 * std::tgamma(25) / std::tgamma(13), 1, 1e-6);
  EXPECT_REFUSED(SamplingGain(Kernel::FromPieces({ { 1, 1 } })), "order 0");
}

TEST(Analysis, CardinalFunctionInterpolatesAndDualIsBiorthogonal)
{
  for (const Kernel & kernel : { Kernel(), MakeKeys(), MakeMOMS(3, { 1, 0.1, 0.02 }), Kernel::FromName("wideband6") })
  {
    for (int k = -4; k <= 4; ++k)
    {
      EXPECT_NEAR(CardinalFunction(kernel, { 1.0 * k })[0], k == 0 ? 1 : 0, 1e-13);
      std::vector<double> positions;
      std::vector<double> weights;
      for (int j = -3; j < 3; ++j)
      {
        for (const auto & [t, weight] : detail::GaussRule(6))
        {
          positions.push_back(k + j + t);
          weights.push_back(weight * kernel.Evaluate(j + t));
        }
      }
      const auto dual = DualFunction(kernel, positions);
      EXPECT_NEAR(std::inner_product(dual.begin(), dual.end(), weights.begin(), 0.0), k == 0 ? 1 : 0, 1e-10) << kernel;
    }
  }
  const double exact[] = { 2971.0 / 6615, 2839.0 / 11760, 1.0 / 30, 73.0 / 105840 };
  for (int k = 0; k < 4; ++k)
  {
    EXPECT_NEAR(Autocorrelation(Kernel())[k], exact[k], 1e-15);
  }
}

TEST(Analysis, NoiseGainMatchesClosedForms)
{
  const Kernel linear = Kernel::FromName("linear");
  EXPECT_NEAR(NoiseGain(linear, -1.75), std::hypot(0.25, 0.75), 1e-15);
  EXPECT_NEAR(NoiseGain(linear), std::sqrt(2.0 / 3), 1e-15);
  EXPECT_NEAR(NoiseGain(MakeKeys(), 0.5), std::sqrt(2 * (81 + 1) / 256.0), 1e-15);
  EXPECT_NEAR(NoiseGain(Kernel(), 0), 1, 1e-12);
  EXPECT_EQ(NoiseGain(Kernel::FromName("nearest"), 0.5), 1);
  EXPECT_EQ(PrefilterNoiseGain(linear), 1);

  // By Parseval, from the cubic B-spline's values at the integers and the half-integers.
  double energy = 0;
  for (int i = 0; i < 64; ++i)
  {
    const double omega = Pi * (i + 0.5) / 64;
    energy += std::pow((23 * std::cos(omega / 2) + std::cos(1.5 * omega)) / (8 * (2 + std::cos(omega))), 2) / 64;
  }
  EXPECT_NEAR(NoiseGain(MakeBSpline(3), 0.5), std::sqrt(energy), 1e-12);
}

TEST(Spectrum, PowerLawHasTheRightMoments)
{
  // With c = pi/100, the mean of omega^2 under 1 / (omega^2 + c^2) is c pi / atan(100) - c^2.
  const Spectrum spectrum = Spectrum::FromPowerLaw(2);
  double         mean = 0;
  for (const auto & [frequency, power] : spectrum.GetLines())
  {
    mean += power * frequency * frequency;
  }
  EXPECT_NEAR(mean, Pi * Pi * (0.01 / std::atan(100.0) - 1e-4), 1e-8);
}

TEST(Spectrum, FindsTheFrequenciesAlongEachAxis)
{
  TrainingData volume{ {}, { 200, 2, 300 } };
  for (int i = 0; i < 200 * 2 * 300; ++i)
  {
    const int z = i / 400;
    volume.samples.push_back(1e200 * (50 + std::cos(1.0 * (i % 200)) + 2 * std::sin(2.0 * z)));
  }
  const Kernel kernel;
  const double expected = (InterpolationError(kernel, 1) + 4 * InterpolationError(kernel, 2)) / 5;
  EXPECT_NEAR(PredictedError(kernel, Spectrum::FromSamples(volume)) / expected, 1, 0.01); // the window widens the lines
}

TEST(Spectrum, RefusesWhatHasNoSpectrum)
{
  EXPECT_REFUSED(Spectrum::FromBand(1.5), "band");
  EXPECT_REFUSED(Spectrum::FromPowerLaw(NAN), "exponent");
  EXPECT_REFUSED(Spectrum({ { 1, 0 } }), "some power");
  EXPECT_REFUSED(Spectrum::FromSamples({ std::vector<double>(20, 0.1), { 20 } }), "does not vary");
  EXPECT_REFUSED(Spectrum::FromSamples({ { 1, 2, 3 }, { 3 } }), "at least 8");
  EXPECT_REFUSED(Spectrum::FromSamples({ { 1, 2, 3 }, { 4 } }), "product of its size");
  EXPECT_REFUSED(Spectrum::FromSamples({ { 1, NAN }, { 2 } }), "NaN");
}
} // namespace
} // namespace ginterp::test
