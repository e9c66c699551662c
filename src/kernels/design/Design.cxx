#include "ginterp/KernelDesign.h"

#include "base/Interrupt.h"
#include "base/Text.h"
#include "kernels/RecursiveFilter.h"
#include "kernels/families/ClassEquations.h"
#include "numerics/LeastSquares.h"
#include "numerics/Numerics.h"

#include <algorithm>

// The error at frequency omega and offset t is (G - B) / B, with G as in Analysis.cxx. Both G and B are affine in
// the kernel's free parameters x, and so are the caps on the gains. That makes this a rational least-squares fit
// over a convex set.
namespace ginterp
{
namespace
{
using detail::Piecewise;
using detail::Precise;
using detail::Row;
using detail::Rows;

/** functions[0] + sum_i x[i] functions[i + 1]. */
using Family = std::vector<Piecewise>;

/** Makes the directions orthonormal, and functions[0] orthogonal to them, so that |x| is a distance between kernels. */
void
Orthonormalise(Family & family, const KernelClass & kernelClass)
{
  const auto                         rule = detail::GaussRule(kernelClass.degree + 1);
  std::vector<detail::PreciseVector> values(family.size());
  const auto                         dot = [](const auto & a, const auto & b) {
    Precise sum;
    for (std::size_t i = 0; i < a.size(); ++i)
    {
      sum += a[i] * b[i];
    }
    return sum;
  };
  for (std::size_t i = family.size(); i-- > 0;)
  {
    for (int j = 0; 2 * j < kernelClass.support; ++j)
    {
      for (const auto & [t, weight] : rule)
      {
        values[i].push_back(family[i].Evaluate(j, t) * std::sqrt(weight));
      }
    }
    const auto add = [&](const Precise & factor, std::size_t other) {
      family[i].Add(factor, family[other]);
      for (std::size_t k = 0; k < values[i].size(); ++k)
      {
        values[i][k] += factor * values[other][k];
      }
    };
    for (std::size_t done = i + 1; done < family.size(); ++done)
    {
      add(-dot(values[i], values[done]) / dot(values[done], values[done]), done);
    }
    if (i > 0)
    {
      add(Precise(1 / std::sqrt(dot(values[i], values[i]).ToDouble())) - 1, i);
    }
  }
}

Family
MakeFamily(const KernelClass & kernelClass, bool interpolating)
{
  CountParameters(kernelClass);
  detail::ClassEquations equations(kernelClass);
  equations.RequireSymmetry();
  const auto solutions = (interpolating ? equations.RequireInterpolation() : equations.RequireUnitIntegral()).Solve();
  if (!solutions)
  {
    throw Error("The class " + detail::NameOfClass(kernelClass) +
                " has no symmetric interpolating kernel. Allow a prefilter, or lower the regularity or the order.");
  }
  Family family{ Piecewise(kernelClass.degree, kernelClass.support, solutions->particular) };
  for (const auto & direction : solutions->directions)
  {
    family.emplace_back(kernelClass.degree, kernelClass.support, direction);
  }
  Orthonormalise(family, kernelClass);
  return family;
}

/** G at one offset, for each function of a family. */
class PhaseSums
{
public:
  /** Offset t within the pieces, or without one, the samples. */
  PhaseSums(const Family & family, int support, std::optional<double> t)
  {
    const bool onKnots = !t && support % 2 == 0;
    for (int j = 0; j < support; ++j)
    {
      for (const double offset : onKnots ? Row{ 0, 1 } : Row{ t.value_or(0.5) })
      {
        m_Positions.push_back(j + offset - support / 2.0);
        Row & values = m_Values.emplace_back();
        for (const Piecewise & function : family)
        {
          values.push_back(function.Evaluate(j, offset).ToDouble() * (onKnots ? 0.5 : 1));
        }
      }
    }
  }

  /** Adds weight * sum_k phi(x_k) cos(omega x_k + phase) to the row. */
  void
  AddTo(Row & row, double weight, double omega, double phase = 0) const
  {
    row.resize(m_Values[0].size());
    for (std::size_t k = 0; k < m_Positions.size(); ++k)
    {
      const double factor = weight * std::cos(omega * m_Positions[k] + phase);
      for (std::size_t i = 0; i < row.size(); ++i)
      {
        row[i] += factor * m_Values[k][i];
      }
    }
  }

private:
  Row  m_Positions;
  Rows m_Values;
};

class Problem
{
public:
  Problem(const Family &        family,
          const KernelClass &   kernelClass,
          const Spectrum &      spectrum,
          const DesignOptions & options)
  {
    // The kernel is symmetric, so the offsets above one half have the same errors as those below.
    auto rule = detail::GaussRule((kernelClass.degree + 8) / 2 * 2);
    rule.resize(rule.size() / 2);
    std::vector<PhaseSums> offsets;
    offsets.reserve(rule.size());
    for (const auto & node : rule)
    {
      offsets.emplace_back(family, kernelClass.support, node.position);
    }
    const PhaseSums samples(family, kernelClass.support, std::nullopt);

    for (const auto & [omega, power] : spectrum.GetLines())
    {
      Line & line = m_Lines.emplace_back();
      samples.AddTo(line.denominator, 1, omega);
      for (std::size_t n = 0; n < rule.size(); ++n)
      {
        const double weight = std::sqrt(2 * rule[n].weight * power);
        offsets[n].AddTo(line.numerators.emplace_back(), weight, omega, detail::Pi / 2);
        offsets[n].AddTo(line.numerators.emplace_back(), weight, omega);
        samples.AddTo(line.numerators.back(), -weight, omega);
      }
    }

    constexpr int steps = 512;
    for (int i = 0; i <= steps; ++i)
    {
      const double omega =
        detail::Pi / 2 * (i + steps * std::sin(detail::Pi / 2 * i / steps)) / steps; // denser near pi
      samples.AddTo(m_Bounds.emplace_back(), 1, omega);
      m_Bounds.back()[0] -= 1 / options.maximumPrefilterGain;
      samples.AddTo(m_Bounds.emplace_back(), -1, omega);
      m_Bounds.back()[0] += 2; // or a kernel could dodge the cap by growing everywhere but at omega = 0
      if (options.maximumGain)
      {
        samples.AddTo(m_Bounds.emplace_back(), *options.maximumGain, omega);
        for (std::size_t n = 0; n < rule.size(); ++n)
        {
          offsets[n].AddTo(m_Bounds.back(), -2 * rule[n].weight, omega);
        }
      }
    }
  }

  /** The predicted error; infinity if a bound is broken. */
  double
  Cost(const Row & x) const
  {
    const auto holds = [&](const Row & bound) { return detail::EvaluateAffine(bound, x) > -10 * Slack; };
    if (!std::all_of(m_Bounds.begin(), m_Bounds.end(), holds))
    {
      return HUGE_VAL;
    }
    double sum = 0;
    for (const Line & line : m_Lines)
    {
      const double denominator = detail::EvaluateAffine(line.denominator, x);
      for (const Row & numerator : line.numerators)
      {
        sum += std::pow(detail::EvaluateAffine(numerator, x) / denominator, 2);
      }
    }
    return sum;
  }

  enum class Denominator : std::uint8_t
  {
    Ignored,
    Frozen,
    Linearised
  };

  /** The errors, as affine functions of a step from x. */
  Rows
  Residuals(const Row & x, Denominator treatment) const
  {
    Rows residuals;
    for (const Line & line : m_Lines)
    {
      const double scale = treatment == Denominator::Ignored ? 1 : 1 / detail::EvaluateAffine(line.denominator, x);
      for (const Row & numerator : line.numerators)
      {
        const double error = detail::EvaluateAffine(numerator, x) * scale;
        Row &        row = residuals.emplace_back(numerator.size(), error);
        for (std::size_t i = 1; i < row.size(); ++i)
        {
          row[i] = scale * (numerator[i] - (treatment == Denominator::Linearised ? error * line.denominator[i] : 0));
        }
      }
    }
    return detail::CompressResiduals(residuals);
  }

  Row
  Step(Row x, const Rows & residuals, double damping) const
  {
    Rows bounds = m_Bounds;
    for (Row & bound : bounds)
    {
      bound[0] = detail::EvaluateAffine(bound, x) + Slack;
    }
    const Row step = detail::SolveBoundedLeastSquares(residuals, damping, bounds);
    std::transform(x.begin(), x.end(), step.begin(), x.begin(), std::plus<>());
    return x;
  }

private:
  /** A cap of exactly 1 is met with equality at omega = 0, where round-off must not break it. */
  static constexpr double Slack = 1e-10;

  struct Line
  {
    Row  denominator;
    Rows numerators;
  };

  std::vector<Line> m_Lines;
  Rows              m_Bounds;
};

/** Takes up to `steps` steps of Levenberg and Marquardt's method, and stops when the cost no longer falls. */
Row
Descend(const Problem & problem, Row x, Problem::Denominator treatment, int steps)
{
  constexpr int    attempts = 12;
  constexpr double smallestDamping = 1e-28;
  constexpr double afterSuccess = 0.2;
  constexpr double afterFailure = 10;
  constexpr double smallestGain = 1e-13;

  double cost = problem.Cost(x);
  double damping = 1e-3; // relative to the cost
  for (int step = 0; step < steps; ++step)
  {
    const Rows   residuals = problem.Residuals(x, treatment);
    const double before = cost;
    for (int attempt = 0; attempt < attempts; ++attempt)
    {
      detail::InterruptScope::Check();
      const Row    next = problem.Step(x, residuals, damping * cost + smallestDamping);
      const double nextCost = problem.Cost(next);
      if (nextCost < cost)
      {
        x = next;
        cost = nextCost;
        damping *= afterSuccess;
        break;
      }
      damping *= afterFailure;
    }
    if (!(cost < before * (1 - smallestGain)))
    {
      break;
    }
  }
  return x;
}
} // namespace

Kernel
DesignKernel(const KernelClass & kernelClass, const Spectrum & spectrum, const DesignOptions & options)
{
  RequireRange("The cap on the gain", options.maximumGain.value_or(1), 1, 10);
  RequireRange("The cap on the prefilter's gain", options.maximumPrefilterGain, 1, 1e5);
  const Family  family = MakeFamily(kernelClass, options.interpolating);
  const Problem problem(family, kernelClass, spectrum, options);

  Row x = problem.Step(Row(family.size() - 1), {}, 1);
  if (!std::isfinite(problem.Cost(x)))
  {
    throw Error("No symmetric kernel of " + detail::NameOfClass(kernelClass) + " keeps " +
                (options.maximumGain ? "its gain within " + ToText(*options.maximumGain) + " and " : "") +
                "its prefilter's gain within " + ToText(options.maximumPrefilterGain) +
                ". Raise the cap, or lower the regularity or the order.");
  }
  // Fits with a fixed denominator (Sanathanan and Koerner) are linear. They give a start near the best minimum.
  using Denominator = Problem::Denominator;
  if (const Row start = problem.Step(x, problem.Residuals(x, Denominator::Ignored), 1e-10);
      std::isfinite(problem.Cost(start)))
  {
    x = start;
  }
  x = Descend(problem, x, Denominator::Frozen, 6);
  x = Descend(problem, x, Denominator::Linearised, x.size() > 40 ? 40 : 200);

  Piecewise sum = family[0];
  for (std::size_t i = 0; i < x.size(); ++i)
  {
    sum.Add(x[i], family[i + 1]);
  }
  Kernel kernel = Kernel::FromPieces(sum.Round(), options.name);
  detail::PrefilterOf(kernel);
  return kernel;
}
} // namespace ginterp
