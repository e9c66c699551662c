#include "ginterp/KernelAnalysis.h"

#include "base/Text.h"
#include "ginterp/KernelFamilies.h"
#include "kernels/KernelData.h"
#include "kernels/Piecewise.h"
#include "numerics/Numerics.h"

#include <algorithm>

// Both error kernels follow from G(t) = sum_k phi(t + k) exp(-j omega (t + k)). Its mean over t is the kernel's
// transform, its mean square is A, and at the samples it is B. So E_min = variance(G) / A and
// E_int = mean |G - B|^2 / |B|^2.
namespace ginterp
{
namespace
{
using detail::Complex;
using detail::Precise;

/** Up to this frequency, Rule()'s error is no larger than round-off. */
constexpr double QuadratureLimit = 30;

const std::vector<detail::Node> &
Rule()
{
  static const auto rule = detail::GaussRule(32);
  return rule;
}

/** exp(z) without the first `dropped` terms of its series. */
Complex
ExponentialTail(const Complex & z, int dropped)
{
  if (dropped == 0)
  {
    return std::exp(z);
  }
  Complex term = 1;
  Complex sum = 0;
  for (int n = 1; n <= dropped; ++n)
  {
    term *= z / static_cast<double>(n);
  }
  sum += term;
  constexpr double negligibleNorm = 1e-36;
  for (int n = dropped + 1; std::norm(term) > negligibleNorm * std::norm(sum); ++n)
  {
    term *= z / static_cast<double>(n);
    sum += term;
  }
  return sum;
}

/** G at offset t within the pieces, without the first `dropped` powers of omega. */
Complex
PhaseSum(const Kernel & kernel, double t, double omega, int dropped = 0)
{
  Complex sum = 0;
  for (int j = 0; j < kernel.GetSupport(); ++j)
  {
    const double x = j + t - kernel.GetSupport() / 2.0;
    sum += detail::EvaluatePolynomial(kernel.GetPieces()[j], t) * ExponentialTail({ 0, -omega * x }, dropped);
  }
  return sum;
}

/** B, the transform of the integer samples, without the first `dropped` powers of omega. */
Complex
SampleSum(const Kernel & kernel, double omega, int dropped = 0)
{
  int     k = -(kernel.GetSupport() / 2);
  Complex sum = 0;
  for (const double sample : detail::KernelAccess::Data(kernel).samples)
  {
    sum += sample * ExponentialTail({ 0, -omega * k++ }, dropped);
  }
  return sum;
}

/** A, the mean of |G|^2 over the offsets. */
double
AliasedEnergy(const Kernel & kernel, double omega)
{
  double sum = 0;
  for (const auto & [t, weight] : Rule())
  {
    sum += weight * std::norm(PhaseSum(kernel, t, std::remainder(omega, 2 * detail::Pi)));
  }
  return sum;
}

/** The first L powers of omega in G do not depend on t, so they cancel from both error kernels. At low frequencies
 * their round-off would bury the rest, and they are left out. */
int
TermsToDrop(const Kernel & kernel, double omega)
{
  return std::abs(omega) * kernel.GetSupport() < kernel.GetOrder() ? kernel.GetOrder() : 0;
}

/** The mean of |G - reference|^2. */
double
MeanSquareAbout(const Complex & reference, const Kernel & kernel, double omega, int dropped)
{
  double sum = 0;
  for (const auto & [t, weight] : Rule())
  {
    sum += weight * std::norm(PhaseSum(kernel, t, omega, dropped) - reference);
  }
  return sum;
}

Complex
MeanPhaseSum(const Kernel & kernel, double omega, int dropped = 0)
{
  Complex sum = 0;
  for (const auto & [t, weight] : Rule())
  {
    sum += weight * PhaseSum(kernel, t, omega, dropped);
  }
  return sum;
}

/** sum_k phi(t + k) (t + k)^L / L!, which in an O-MOMS varies by far less than its terms. */
Precise
LeadingMoment(const Kernel & kernel, double t)
{
  const detail::Piecewise pieces(kernel.GetDegree(), kernel.GetSupport(), kernel.GetPieces());
  Precise                 sum;
  for (int j = 0; j < kernel.GetSupport(); ++j)
  {
    sum += pieces.Evaluate(j, t) * detail::Power(Precise(t) + (j - kernel.GetSupport() / 2.0), kernel.GetOrder());
  }
  return sum / detail::Factorial(kernel.GetOrder());
}

/** The mean and the mean square of LeadingMoment, less its value at the samples. */
std::pair<double, double>
MomentStatistics(const Kernel & kernel)
{
  const Precise atSamples = kernel.GetSupport() % 2 == 1 ? LeadingMoment(kernel, 0.5)
                                                         : (LeadingMoment(kernel, 0) + LeadingMoment(kernel, 1)) / 2;
  double        mean = 0;
  double        meanSquare = 0;
  for (const auto & [t, weight] : Rule())
  {
    const double deviation = (LeadingMoment(kernel, t) - atSamples).ToDouble();
    mean += weight * deviation;
    meanSquare += weight * deviation * deviation;
  }
  return { mean, meanSquare };
}

/** sum_k q[k] phi(x - k) at each position, where q is the filter's impulse response. */
std::vector<double>
Filtered(const Kernel & kernel, const detail::RecursiveFilter & filter, const std::vector<double> & positions)
{
  constexpr double    belowRoundOff = 1e-17;
  const int           reach = filter.Horizon(belowRoundOff * std::abs(filter.gain));
  const auto          response = filter.ImpulseResponse(reach);
  const int           radius = kernel.GetSupport() / 2 + 1;
  std::vector<double> values;
  for (const double x : positions)
  {
    double sum = std::isnan(x) ? x : 0;
    if (std::abs(x) <= reach + radius)
    {
      const int nearest = static_cast<int>(std::lround(x));
      for (int k = std::max(nearest - radius, -reach); k <= std::min(nearest + radius, reach); ++k)
      {
        sum += response[k + reach] * kernel.Evaluate(x - k);
      }
    }
    values.push_back(sum);
  }
  return values;
}
} // namespace

std::complex<double>
FrequencyResponse(const Kernel & kernel, double omega)
{
  if (std::abs(omega) <= QuadratureLimit)
  {
    return MeanPhaseSum(kernel, omega);
  }
  // By parts: each piece's derivatives at its ends, over rising powers of j omega.
  Complex sum = 0;
  for (int j = 0; j < kernel.GetSupport(); ++j)
  {
    for (const double t : { 0.0, 1.0 })
    {
      Complex factor = (1 - 2 * t) * std::exp(Complex(0, -omega * (j + t - kernel.GetSupport() / 2.0)));
      for (int derivative = 0; derivative <= kernel.GetDegree(); ++derivative)
      {
        factor /= Complex(0, omega);
        sum += factor * detail::EvaluatePolynomial(kernel.GetPieces()[j], t, derivative);
      }
    }
  }
  return sum;
}

std::complex<double>
CardinalResponse(const Kernel & kernel, double omega)
{
  detail::PrefilterOf(kernel);
  return FrequencyResponse(kernel, omega) / SampleSum(kernel, omega);
}

double
PeakGain(const Kernel & kernel)
{
  const auto gain = [&](double omega) {
    return std::abs(CardinalResponse(kernel, std::clamp(omega, 0.0, detail::Pi)));
  };
  constexpr int steps = 512;
  double        peak = 0;
  double        peakAt = 0;
  const auto    visit = [&](double omega) {
    if (const double value = gain(omega); value > peak)
    {
      peak = value;
      peakAt = omega;
    }
  };
  for (int i = 0; i <= steps; ++i)
  {
    visit(detail::Pi * i / steps);
  }
  for (int halvings = 1; halvings <= 16; ++halvings)
  {
    const double centre = peakAt;
    visit(centre - std::ldexp(detail::Pi / steps, -halvings));
    visit(centre + std::ldexp(detail::Pi / steps, -halvings));
  }
  return peak;
}

std::vector<double>
CardinalFunction(const Kernel & kernel, const std::vector<double> & positions)
{
  return Filtered(kernel, detail::PrefilterOf(kernel), positions);
}

std::vector<double>
DualFunction(const Kernel & kernel, const std::vector<double> & positions)
{
  const std::vector<double> half = Autocorrelation(kernel);
  std::vector<double>       taps(half.rbegin(), half.rend() - 1);
  taps.insert(taps.end(), half.begin(), half.end());
  detail::RecursiveFilter inverse;
  try
  {
    inverse = detail::InvertSequence(taps, 1 - kernel.GetSupport());
  }
  catch (const Error &)
  {
    throw Error("Kernel " + Quote(kernel.GetName()) + " has no dual: its shifts are all but linearly dependent.");
  }
  return Filtered(kernel, inverse, positions);
}

std::vector<double>
Autocorrelation(const Kernel & kernel)
{
  const auto &        pieces = kernel.GetPieces();
  std::vector<double> sums(pieces.size());
  for (const auto & [t, weight] : Rule())
  {
    for (std::size_t j = 0; j < pieces.size(); ++j)
    {
      for (std::size_t k = 0; k <= j; ++k)
      {
        sums[k] += weight * detail::EvaluatePolynomial(pieces[j], t) * detail::EvaluatePolynomial(pieces[j - k], t);
      }
    }
  }
  return sums;
}

double
InterpolationError(const Kernel & kernel, double omega)
{
  detail::PrefilterOf(kernel);
  const double power = std::norm(SampleSum(kernel, omega));
  if (std::abs(omega) > QuadratureLimit)
  {
    return 1 - 2 * CardinalResponse(kernel, omega).real() + AliasedEnergy(kernel, omega) / power;
  }
  const int dropped = TermsToDrop(kernel, omega);
  return MeanSquareAbout(SampleSum(kernel, omega, dropped), kernel, omega, dropped) / power;
}

double
LeastSquaresError(const Kernel & kernel, double omega)
{
  if (std::abs(omega) > QuadratureLimit)
  {
    return 1 - std::norm(FrequencyResponse(kernel, omega)) / AliasedEnergy(kernel, omega);
  }
  const int dropped = TermsToDrop(kernel, omega);
  return MeanSquareAbout(MeanPhaseSum(kernel, omega, dropped), kernel, omega, dropped) / AliasedEnergy(kernel, omega);
}

double
PredictedError(const Kernel & kernel, const Spectrum & spectrum)
{
  double sum = 0;
  for (const auto & [frequency, power] : spectrum.GetLines())
  {
    sum += power * InterpolationError(kernel, frequency);
  }
  return sum;
}

double
InterpolationConstant(const Kernel & kernel)
{
  detail::PrefilterOf(kernel);
  return std::sqrt(MomentStatistics(kernel).second) / std::abs(SampleSum(kernel, 0));
}

double
LeastSquaresConstant(const Kernel & kernel)
{
  const auto [mean, meanSquare] = MomentStatistics(kernel);
  return std::sqrt(std::max(meanSquare - mean * mean, 0.0) / AliasedEnergy(kernel, 0));
}

double
SamplingGain(const Kernel & kernel)
{
  const int order = kernel.GetOrder();
  if (order == 0)
  {
    throw Error("Kernel " + Quote(kernel.GetName()) + " has order 0, so it has no sampling gain.");
  }
  return std::pow(LeastSquaresConstant(MakeBSpline(order - 1)) / LeastSquaresConstant(kernel), 1.0 / order);
}

double
NoiseGain(const Kernel & kernel, double offset)
{
  if (detail::PicksNearestSample(kernel))
  {
    return 1;
  }
  const auto &        prefilter = detail::PrefilterOf(kernel);
  constexpr double    negligibleTail = 1e-9; // its square is below round-off
  const int           reach = prefilter.Horizon(negligibleTail * std::abs(prefilter.gain)) + kernel.GetSupport();
  std::vector<double> positions;
  for (int k = -reach; k <= reach; ++k)
  {
    positions.push_back(k + (offset - std::floor(offset)));
  }
  double energy = 0;
  for (const double weight : CardinalFunction(kernel, positions))
  {
    energy += weight * weight;
  }
  return std::sqrt(energy);
}

double
NoiseGain(const Kernel & kernel)
{
  double sum = 0;
  for (const auto & [t, weight] : detail::GaussRule(kernel.GetDegree() + 1))
  {
    sum += weight * std::pow(NoiseGain(kernel, t - kernel.GetSupport() / 2.0), 2); // from knot to knot
  }
  return std::sqrt(sum);
}

double
PrefilterNoiseGain(const Kernel & kernel)
{
  return detail::PrefilterOf(kernel).NoiseGain();
}
} // namespace ginterp
