#include "kernels/design/Optimized.h"

#include "base/Interrupt.h"
#include "base/Text.h"
#include "ginterp/KernelFamilies.h"
#include "kernels/KernelData.h"
#include "kernels/Piecewise.h"
#include "kernels/RecursiveFilter.h"
#include "kernels/design/Periodogram.h"
#include "numerics/Numerics.h"

#include <algorithm>
#include <map>
#include <numeric>

// With q the prefilter and r(x) the correlation of the signal with its samples, the taps rho at each offset solve
//   sum_j v[i - j] rho(x_j) = w(x_i),   w(x) = sum_m q[m] r(x + m),   v[k] = sum_m q[m] w(k - m).
// To imitate an interpolating filter, r is that filter.
namespace ginterp
{
namespace detail
{
void
CheckOptions(const OptimizedKernelOptions & options, int maximumSupport, int maximumDegree)
{
  RequireRange("The support of an optimized kernel", options.support, 2, maximumSupport);
  if (options.support % 2 != 0)
  {
    throw Error("The support of an optimized kernel must be even, not " + std::to_string(options.support) + ".");
  }
  RequireRange("The order of an optimized kernel", options.order, 0, options.support);
  RequireRange("The degree of an optimized kernel", options.degree, std::max(options.order - 1, 1), maximumDegree);
}

std::vector<double>
NormaliseSamples(std::vector<double> samples)
{
  double sum = 0;
  double size = 0;
  for (const double sample : samples)
  {
    RequireRange("An integer sample", sample, -detail::LargestCoefficient, detail::LargestCoefficient);
    sum += sample;
    size += std::abs(sample);
  }
  constexpr double smallestSum = 1e-6;
  if (std::abs(sum) <= smallestSum * size)
  {
    throw Error("The integer samples sum to zero, which puts a pole on the unit circle. Choose other samples.");
  }
  for (double & sample : samples)
  {
    sample /= sum;
  }
  return samples;
}
} // namespace detail

namespace
{
using detail::Precise;
using detail::PreciseVector;
using Samples = std::vector<double>;

/** With many taps, the error keeps falling slightly as the poles near the unit circle, while round-off explodes.
 * So the search counts noise of this relative power in the coefficients, and keeps the poles within a radius. */
constexpr double CoefficientNoise = 1e-8;
constexpr double LargestSearchedPole = 0.93;

/** Caches r(x), because a search asks for the same positions many times. */
class Correlation
{
public:
  explicit Correlation(std::function<double(double)> function)
    : m_Function(std::move(function))
  {}

  /** r(t + k), at index k of the result, for |k| <= reach. Valid until the next call. */
  const double *
  Around(double t, int reach)
  {
    Samples & table = m_Tables[t];
    if (static_cast<int>(table.size()) <= 2 * reach)
    {
      table.clear();
      for (int k = -2 * reach; k <= 2 * reach; ++k)
      {
        table.push_back(m_Function(t + k));
        RequireRange("A value of the target filter", table.back(), -1e9, 1e9);
      }
    }
    return table.data() + table.size() / 2;
  }

private:
  std::function<double(double)> m_Function;
  std::map<double, Samples>     m_Tables;
};

/** The design for one choice of integer samples. */
class TapSolver
{
public:
  TapSolver(Correlation & correlation, const Samples & samples, int order)
    : m_Correlation(correlation)
    , m_Support(static_cast<int>(samples.size()) + 1)
    , m_Moments(order)
  {
    const auto prefilter = detail::InvertSequence(samples, 1 - m_Support / 2);
    m_Reach = prefilter.Horizon(1e-15);
    m_Prefilter = prefilter.ImpulseResponse(m_Reach);

    const Samples w = CorrelateWithPrefilter(0, m_Reach + m_Support);
    for (int k = 0; k < m_Support; ++k)
    {
      m_V.push_back(std::inner_product(m_Prefilter.rbegin(), m_Prefilter.rend(), w.begin() + m_Support + k, 0.0));
    }
    for (int p = 0; p < order; ++p)
    {
      for (int j = 1; j < m_Support; ++j)
      {
        m_Moments[p] += samples[j - 1] * detail::Power(j - m_Support / 2.0, p);
      }
    }
  }

  /** The taps at offset t, and their squared error less a constant. Lagrange multipliers impose the order. */
  std::pair<PreciseVector, double>
  Solve(double t)
  {
    const Samples         w = CorrelateWithPrefilter(t, m_Support / 2);
    const int             unknowns = m_Support + static_cast<int>(m_Moments.size());
    detail::PreciseMatrix equations(unknowns, PreciseVector(unknowns + 1));
    for (int i = 0; i < m_Support; ++i)
    {
      for (int j = 0; j < m_Support; ++j)
      {
        equations[i][j] = Precise(m_V[std::abs(i - j)]) / m_V[0];
      }
      equations[i].back() = Precise(w[i]) / m_V[0];
      for (int row = m_Support; row < unknowns; ++row)
      {
        equations[i][row] = equations[row][i] = detail::Power(Precise(t) + (i - m_Support / 2.0), row - m_Support);
        equations[row].back() = m_Moments[row - m_Support];
      }
    }
    PreciseVector taps = detail::SolveEquations(std::move(equations), unknowns, HUGE_VAL).value().particular;
    taps.resize(m_Support);
    Precise error;
    for (int i = 0; i < m_Support; ++i)
    {
      error -= 2 * w[i] * taps[i];
      for (int j = 0; j < m_Support; ++j)
      {
        error += taps[i] * m_V[std::abs(i - j)] * taps[j];
      }
    }
    return { taps, error.ToDouble() };
  }

private:
  /** w(t + k) for k = -reach ... reach. */
  Samples
  CorrelateWithPrefilter(double t, int reach)
  {
    const double * r = m_Correlation.Around(t, reach + m_Reach);
    Samples        w;
    for (int k = -reach; k <= reach; ++k)
    {
      w.push_back(std::inner_product(m_Prefilter.begin(), m_Prefilter.end(), r + (k - m_Reach), 0.0));
    }
    return w;
  }

  Correlation & m_Correlation;
  int           m_Support;
  int           m_Reach{};
  Samples       m_Prefilter;
  Samples       m_V;
  PreciseVector m_Moments;
};

/** The symmetric samples whose poles are the roots of the factors z^2 + x[i] z + x[i + 1], or z + x[i] at the end.
 * Unlike the samples themselves, these parameters are all of one scale. */
Samples
SamplesFromFactors(const std::vector<double> & x)
{
  PreciseVector half{ 1 };
  for (std::size_t i = 0; i < x.size(); i += 2)
  {
    half = detail::Multiply(half, i + 1 < x.size() ? PreciseVector{ 1, x[i], x[i + 1] } : PreciseVector{ 1, x[i] });
  }
  const PreciseVector whole = detail::Multiply(half, { half.rbegin(), half.rend() });
  Samples             samples;
  for (std::size_t i = 0; i < whole.size(); ++i)
  {
    samples.push_back(whole[std::min(i, whole.size() - 1 - i)].ToDouble());
  }
  return detail::NormaliseSamples(samples);
}

Samples
SearchSamples(Correlation & correlation, const OptimizedKernelOptions & options)
{
  const auto          poles = MakeOMOMS(options.support - 1).GetPoles();
  std::vector<double> start;
  for (std::size_t i = 0; i < poles.size(); ++i)
  {
    const bool paired = i % 2 == 0 && i + 1 < poles.size();
    start.push_back((i % 2 == 1 ? poles[i - 1] * poles[i] : -poles[i] - (paired ? poles[i + 1] : 0.0)).real());
  }
  const auto rule = detail::GaussRule(6);
  const auto cost = [&](const std::vector<double> & x) {
    detail::InterruptScope::Check();
    try
    {
      const Samples samples = SamplesFromFactors(x);
      const auto    prefilter = detail::InvertSequence(samples, 0);
      for (const auto & pole : prefilter.Poles())
      {
        if (std::min(std::abs(pole), 1 / std::abs(pole)) > LargestSearchedPole)
        {
          return HUGE_VAL;
        }
      }
      TapSolver solver(correlation, samples, options.order);
      double    sum = std::inner_product(samples.begin(), samples.end(), samples.begin(), 0.0) * CoefficientNoise *
                   std::pow(prefilter.NoiseGain(), 2);
      for (const auto & [t, weight] : rule)
      {
        sum += weight * solver.Solve(t).second;
      }
      return sum;
    }
    catch (const Error &)
    {
      return HUGE_VAL;
    }
  };
  return SamplesFromFactors(detail::Minimize(cost, start, 0.05, 800));
}

/** Makes the pieces exactly symmetric if only round-off keeps them from being so. */
detail::Piecewise
RestoreSymmetry(const detail::Piecewise & fitted, const OptimizedKernelOptions & options)
{
  constexpr double        toleranceAtKnots = 1e-15;
  constexpr double        toleranceBetween = 1e-6;
  const detail::Piecewise mirrored = fitted.Mirrored();
  for (int j = 0; j < options.support; ++j)
  {
    for (const double t : detail::ChebyshevNodes(options.degree))
    {
      if ((fitted.Evaluate(j, t) - mirrored.Evaluate(j, t)).Magnitude() >
          (t == 0 ? toleranceAtKnots : toleranceBetween))
      {
        return fitted;
      }
    }
  }
  detail::Piecewise mean(options.degree, options.support);
  mean.Add(0.5, fitted);
  mean.Add(0.5, mirrored);
  return mean;
}

Kernel
Optimize(Correlation correlation, const OptimizedKernelOptions & options)
{
  detail::CheckOptions(options, 12, Kernel::MaximumDegree);
  const std::size_t count = options.support - 1;
  if (!options.samples.empty() && options.samples.size() != count)
  {
    throw Error("A support of " + std::to_string(options.support) + " takes " + std::to_string(count) +
                " integer samples, not " + std::to_string(options.samples.size()) + ".");
  }
  const Samples samples =
    options.samples.empty() ? SearchSamples(correlation, options) : detail::NormaliseSamples(options.samples);

  // Each piece passes through the solution at the same offsets, which keeps the order, and ends on the samples.
  TapSolver             solver(correlation, samples, options.order);
  const Samples         nodes = detail::ChebyshevNodes(options.degree);
  detail::PreciseMatrix values(options.support, PreciseVector(nodes.size()));
  for (std::size_t j = 0; j < count; ++j)
  {
    values[j].back() = values[j + 1].front() = samples[j];
  }
  for (int node = 1; node < options.degree; ++node)
  {
    const PreciseVector taps = solver.Solve(nodes[node]).first;
    for (int j = 0; j < options.support; ++j)
    {
      values[j][node] = taps[j];
    }
  }
  PreciseVector coefficients;
  for (const PreciseVector & row : values)
  {
    const PreciseVector piece = detail::InterpolatePolynomial(nodes, row);
    coefficients.insert(coefficients.end(), piece.begin(), piece.end());
  }
  return Kernel::FromPieces(RestoreSymmetry({ options.degree, options.support, coefficients }, options).Round(),
                            options.name);
}
} // namespace

Kernel
OptimizeForSinc(const OptimizedKernelOptions & options)
{
  return OptimizeForFilter(detail::Sinc, options);
}

Kernel
OptimizeForFilter(const std::function<double(double)> & target, const OptimizedKernelOptions & options)
{
  if (!target)
  {
    throw Error("The target filter is empty; pass a function.");
  }
  for (int k = -32; k <= 32; ++k)
  {
    if (!(std::abs(target(k) - (k == 0 ? 1 : 0)) < 1e-6))
    {
      throw Error("The target filter must be 1 at 0 and 0 at the other integers, but at " + std::to_string(k) +
                  " it is " + ToText(target(k)) + ". For a kernel with a prefilter, pass its cardinal function.");
    }
  }
  return Optimize(Correlation(target), options);
}

Kernel
OptimizeForSignal(const TrainingData & data, double factor, const OptimizedKernelOptions & options)
{
  RequireRange("The factor between the training data and the samples", factor, 1, 16);
  // The correlation comes from the spectrum. That averages over which samples are kept, and defines it between them.
  const Spectrum spectrum = Spectrum::FromSamples(data);
  const double   meanPower =
    options.order == 0 ? std::min(detail::Training(data).MeanPower(), detail::LargestMeanPower) : 0;
  const auto correlation = [&](double x) {
    double sum = meanPower + detail::TrainingNoiseFloor * detail::Sinc(x);
    for (const auto & [frequency, power] : spectrum.GetLines())
    {
      sum += power * std::cos(frequency * factor * x);
    }
    return sum;
  };
  return Optimize(Correlation(correlation), options);
}
} // namespace ginterp
