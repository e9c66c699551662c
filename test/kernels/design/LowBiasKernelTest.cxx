// The design of lowbias4.
//
// Let H(t, w) be the response of the interpolator at the offset t, and H' its derivative by t. A mean-squares
// registration of a signal with spectrum S, shifted by t and with white noise of variance v, errs to first order by
//
//   -(sum_w S(w) Re((H - exp(j w t))* H') + v mean_w Re(H* H')) / sum_w S(w) w^2.
//
// The first term comes from the interpolation error. The second is half the slope of the squared noise gain. The design
// makes each small on its own, for if they cancelled they would do so at one level of noise only.
#include "ginterp/KernelAnalysis.h"
#include "ginterp/KernelClass.h"
#include "kernels/KernelChecks.h"
#include "numerics/LeastSquares.h"
#include "numerics/Numerics.h"

#include <complex>
#include <numeric>

#include <algorithm>

namespace ginterp::test
{
namespace
{
using detail::Pi;
using detail::Row;
using detail::Rows;

/** Both terms of the bias, at offsets from 0 to 1/2. The spectrum falls as w^-4, like that of a T1 brain scan, and the
 * variance of the noise is 2% of the mean squared gradient. */
Row
BiasTerms(const Kernel & kernel)
{
  constexpr int    offsets = 16;
  constexpr int    frequencies = 64;
  constexpr double variance = 0.02;
  const double     samples[]{ kernel.Evaluate(0), kernel.Evaluate(1) };
  Row              terms;
  for (int i = 0; i < offsets; ++i)
  {
    const double t = (i + 0.5) / (2 * offsets);
    double       weights[4][2];
    for (int k = -1; k <= 2; ++k)
    {
      weights[k + 1][0] = kernel.Evaluate(t - k);
      weights[k + 1][1] = kernel.Evaluate(t - k, 1);
    }
    double signal = 0;
    double noise = 0;
    double gradient = 0;
    for (int j = 0; j < frequencies; ++j)
    {
      const double         w = Pi * (j + 0.5) / frequencies;
      std::complex<double> response;
      std::complex<double> slope;
      for (int k = -1; k <= 2; ++k)
      {
        const auto coefficient = std::polar(1.0, w * k) / (samples[0] + 2 * samples[1] * std::cos(w));
        response += weights[k + 1][0] * coefficient;
        slope += weights[k + 1][1] * coefficient;
      }
      const double power = std::pow(w * w + std::pow(Pi / 100, 2), -2);
      signal += power * std::real(std::conj(response - std::polar(1.0, w * t)) * slope);
      noise += std::real(std::conj(response) * slope) / frequencies;
      gradient += power * w * w;
    }
    terms.push_back(signal / gradient);
    terms.push_back(variance * noise);
  }
  return terms;
}

double
Cost(const Kernel & kernel)
{
  const Row terms = BiasTerms(kernel);
  return std::inner_product(terms.begin(), terms.end(), terms.begin(), 0.0);
}

/** Levenberg and Marquardt's method from `start`, with central differences. */
Kernel
DesignForLeastBias(const KernelClass & kernelClass, const Kernel & start)
{
  const KernelBasis basis(kernelClass, Symmetry::Symmetric);
  Row               x = basis.Decompose(start);
  double            damping = 1;
  for (int iteration = 0; iteration < 40; ++iteration)
  {
    Rows residuals;
    for (const double term : BiasTerms(basis.Combine(x)))
    {
      residuals.push_back({ term });
    }
    for (std::size_t i = 0; i < x.size(); ++i)
    {
      constexpr double step = 1e-5;
      Row              above = x;
      Row              below = x;
      above[i] += step;
      below[i] -= step;
      const Row high = BiasTerms(basis.Combine(above));
      const Row low = BiasTerms(basis.Combine(below));
      for (std::size_t row = 0; row < residuals.size(); ++row)
      {
        residuals[row].push_back((high[row] - low[row]) / (2 * step));
      }
    }
    const double cost = Cost(basis.Combine(x));
    Row          next = detail::SolveBoundedLeastSquares(residuals, damping * cost, {});
    std::transform(x.begin(), x.end(), next.begin(), next.begin(), std::plus<>());
    const bool better = Cost(basis.Combine(next)) < cost;
    x = better ? next : x;
    damping *= better ? 0.3 : 10;
  }
  const double integral = FrequencyResponse(basis.Combine(x), 0).real();
  std::transform(x.begin(), x.end(), x.begin(), [&](double value) { return value / integral; });
  return basis.Combine(x);
}
} // namespace

TEST(LowBiasKernel, IsDerivedAgain)
{
  const Kernel designed = DesignForLeastBias({ 7, 4, 1, 2 }, Kernel::FromName("wideband4"));
  EXPECT_LT(Distance(designed, Kernel::FromName("lowbias4")), 1e-5); // the minimum lies in a flat valley

  // From SciPy's least_squares, with the pieces' coefficients as the unknowns and the cubic B-spline as the start.
  EXPECT_NEAR(Cost(designed), 6.564779e-8, 1e-13);
  EXPECT_NEAR(designed.Evaluate(0), 0.553123, 1e-5);
}

TEST(LowBiasKernel, HasAFlatNoiseGain)
{
  const Kernel kernel = Kernel::FromName("lowbias4");
  for (int i = 1; i <= 10; ++i)
  {
    EXPECT_NEAR(NoiseGain(kernel, i / 20.0), 1, 1e-3); // the cubic B-spline's dips to 0.87
  }
}
} // namespace ginterp::test
