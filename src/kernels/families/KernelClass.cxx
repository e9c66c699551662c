#include "ginterp/KernelClass.h"

#include "base/Text.h"
#include "kernels/KernelData.h"
#include "kernels/families/ClassEquations.h"
#include "numerics/Numerics.h"

#include <algorithm>
#include <ostream>

namespace ginterp
{
namespace
{
using detail::Piecewise;
using detail::Precise;
using detail::PreciseVector;

struct NamedFunctions
{
  std::vector<Piecewise>   functions;
  std::vector<std::string> names;
};

/** mu_(k,l) for l < count, where (-log(1 - t))^k = sum_l mu_(k,l) t^(k + l). */
PreciseVector
LogarithmPower(int k, int count)
{
  PreciseVector logarithm;
  for (int l = 0; l < count; ++l)
  {
    logarithm.push_back(Precise(1) / (l + 1));
  }
  PreciseVector power{ 1 };
  for (int i = 0; i < k; ++i)
  {
    power = detail::Multiply(power, logarithm);
    power.resize(count);
  }
  return power;
}

/** beta^m * gamma_k^n: the paper's (19). */
Piecewise
Gamma(int k, int n, int m, int support)
{
  const int           degree = n + m + 1;
  const PreciseVector mu = LogarithmPower(k, n - k + 2);
  Piecewise           gamma(degree, degree);
  gamma.AddDifferencedPower(1 / mu.back(), m + 1, degree - k);
  for (int l = 0; l <= n - k; ++l)
  {
    gamma.AddDifferencedPower(-mu[l] / mu.back(), k + l + m + 1, degree);
  }
  return { degree, support, gamma.GetCoefficients() };
}

/** The paper's (20), and for symmetric kernels its (22), whose bound on b keeps one term too many. */
NamedFunctions
TheoremBasis(const KernelClass & kernelClass, bool symmetric)
{
  const int      n = kernelClass.degree;
  const int      w = kernelClass.support;
  const int      order = kernelClass.order;
  NamedFunctions basis;
  const auto     add = [&](const char * letter, int k, int l, bool inSymmetricBasis, Piecewise function) {
    if (symmetric && !inSymmetricBasis)
    {
      return;
    }
    if (symmetric)
    {
      function.Add(1, function.Mirrored());
    }
    basis.functions.push_back(std::move(function));
    basis.names.push_back(letter + ("(" + std::to_string(k) + "," + std::to_string(l) + ")"));
  };
  const auto differencedPower = [&](int differences, int power, int shift) {
    Piecewise function(n, w);
    function.AddDifferencedPower(1, differences, power, shift);
    return function;
  };

  const int m = n - std::max(kernelClass.regularity + 1, order);
  for (int l = 1; l <= m; ++l)
  {
    for (int k = 0; k <= n - order - l; ++k)
    {
      add("a", k, l, (n - order - k - l) % 2 == 1, Gamma(l, n - order - k, order + k - 1, w));
    }
  }
  for (int l = 0; l <= m; ++l)
  {
    for (int k = 0; k < w - n + l; ++k)
    {
      add("b", k, l, 2 * k < w - n + l, differencedPower(n - l + 1, n - l, k));
    }
  }
  for (int l = 0; l <= order - kernelClass.regularity - 2; ++l)
  {
    for (int k = 0; k <= w - order; ++k)
    {
      add("c", k, l, 2 * k < w - order + 1 - l % 2, differencedPower(order, order - l - 1, k));
    }
  }
  return basis;
}

detail::ClassEquations
EquationsOf(const KernelClass & kernelClass, Symmetry symmetry)
{
  detail::ClassEquations equations(kernelClass);
  return symmetry == Symmetry::Symmetric ? equations.RequireSymmetry() : equations;
}

/** The reduced row echelon form. It depends on the space alone, so a coefficient keeps its meaning everywhere. */
detail::PreciseMatrix
Echelon(detail::PreciseMatrix rows)
{
  constexpr double  smallestPivot = 1e-19;
  const std::size_t columns = rows.empty() ? 0 : rows.front().size();
  auto              next = rows.begin();
  for (std::size_t column = 0; column < columns; ++column)
  {
    if (next == rows.end())
    {
      break;
    }
    const auto pivot = std::max_element(
      next, rows.end(), [&](const auto & a, const auto & b) { return a[column].Magnitude() < b[column].Magnitude(); });
    const Precise divisor = (*pivot)[column];
    if (divisor.Magnitude() < smallestPivot)
    {
      continue;
    }
    std::iter_swap(next, pivot);
    for (Precise & term : *next)
    {
      term = term / divisor;
    }
    for (auto row = rows.begin(); row != rows.end(); ++row)
    {
      if (row == next)
      {
        continue;
      }
      const Precise factor = (*row)[column];
      for (std::size_t i = 0; i < row->size(); ++i)
      {
        (*row)[i] -= factor * (*next)[i];
      }
    }
    ++next;
  }
  return rows;
}

NamedFunctions
NullSpaceBasis(const KernelClass & kernelClass, Symmetry symmetry)
{
  const detail::SolutionSet solutions = EquationsOf(kernelClass, symmetry).Solve().value();
  NamedFunctions            basis;
  for (const PreciseVector & direction : Echelon(solutions.directions))
  {
    basis.names.push_back("n(" + std::to_string(basis.names.size()) + ")");
    basis.functions.emplace_back(kernelClass.degree, kernelClass.support, direction);
  }
  return basis;
}

/** The pieces without those that are zero at both ends. */
Kernel::Pieces
TrimmedPieces(const Kernel & kernel)
{
  const auto & pieces = kernel.GetPieces();
  const auto   isZero = [](const auto & piece) { return piece == std::vector<double>(piece.size()); };
  int          margin = 0;
  while (isZero(pieces[margin]) && isZero(pieces[pieces.size() - 1 - margin]))
  {
    ++margin;
  }
  return { pieces.begin() + margin, pieces.end() - margin };
}
} // namespace

std::ostream &
operator<<(std::ostream & stream, const KernelClass & kernelClass)
{
  return stream << detail::NameOfClass(kernelClass);
}

KernelClass
Classify(const Kernel & kernel)
{
  return {
    kernel.GetDegree(), static_cast<int>(TrimmedPieces(kernel).size()), kernel.GetRegularity(), kernel.GetOrder()
  };
}

int
CountParameters(const KernelClass & kernelClass)
{
  const auto [n, w, r, l] = kernelClass;
  RequireRange("The degree N", n, 0, Kernel::MaximumDegree);
  RequireRange("The support W", w, 1, Kernel::MaximumSupport);
  RequireRange("The regularity R", r, -1, Kernel::MaximumDegree);
  RequireRange("The order L", l, 0, Kernel::MaximumSupport);
  const auto require = [&](bool holds, const char * condition, const char * cure) {
    if (!holds)
    {
      throw Error("The class {N,W,R,L} = " + detail::NameOfClass(kernelClass) + " is empty: it violates " + condition +
                  ". " + cure + ".");
    }
  };
  require(w >= l, "W >= L", "Raise the support or lower the order");
  require(n >= l - 1, "N >= L - 1", "Raise the degree or lower the order");
  require(n >= r + 1, "N >= R + 1", "Raise the degree or lower the regularity");
  const int count = (n - r) * (w - l) + l - r - 1;
  require(count >= 1, "(N - R)(W - L) + L - R - 1 >= 1", "Raise the support or lower the regularity");
  return count;
}

Kernel
MakeGamma(int k, int n, int m)
{
  RequireRange("Gamma's n", n, 1, Kernel::MaximumDegree);
  RequireRange("Gamma's k", k, 1, n);
  RequireRange("The degree m of the B-spline", m, -1, Kernel::MaximumDegree - n - 1);
  return Kernel::FromPieces(Gamma(k, n, m, n + m + 1).Round(), "gamma");
}

KernelBasis::KernelBasis(const KernelClass & kernelClass, Symmetry symmetry)
  : m_Class(kernelClass)
{
  CountParameters(kernelClass);
  NamedFunctions basis = kernelClass.support >= kernelClass.degree
                           ? TheoremBasis(kernelClass, symmetry == Symmetry::Symmetric)
                           : NullSpaceBasis(kernelClass, symmetry);
  for (std::size_t i = 0; i < basis.names.size(); ++i)
  {
    m_Functions.push_back(Kernel::FromPieces(basis.functions[i].Round(), basis.names[i]));
  }
  m_Exact = std::make_shared<const std::vector<Piecewise>>(std::move(basis.functions));
}

Kernel
KernelBasis::Combine(const std::vector<double> & coefficients, std::string name) const
{
  if (coefficients.size() != m_Functions.size())
  {
    std::string names;
    for (const Kernel & function : m_Functions)
    {
      names += " " + function.GetName();
    }
    throw Error("This basis of " + detail::NameOfClass(m_Class) + " takes " + std::to_string(m_Functions.size()) +
                " coefficients, not " + std::to_string(coefficients.size()) + ":" + names + ".");
  }
  Piecewise sum(m_Class.degree, m_Class.support);
  for (std::size_t i = 0; i < coefficients.size(); ++i)
  {
    RequireRange("Coefficient " + m_Functions[i].GetName(),
                 coefficients[i],
                 -detail::LargestCoefficient,
                 detail::LargestCoefficient);
    sum.Add(coefficients[i], (*m_Exact)[i]);
  }
  return Kernel::FromPieces(sum.Round(), std::move(name));
}

std::vector<double>
KernelBasis::Decompose(const Kernel & kernel) const
{
  const KernelClass own = Classify(kernel);
  const std::string refusal = "Kernel " + Quote(kernel.GetName()) + ", of class " + detail::NameOfClass(own) +
                              ", is no combination of this basis of " + detail::NameOfClass(m_Class);
  const int margin = m_Class.support - own.support;
  if (own.degree > m_Class.degree || margin < 0 || margin % 2 != 0)
  {
    throw Error(refusal + (margin > 0 && margin % 2 != 0 ? ": their knots lie half a sample apart." : "."));
  }
  Kernel::Pieces pieces = TrimmedPieces(kernel);
  pieces.insert(pieces.begin(), margin / 2, {});

  detail::PreciseMatrix equations(m_Class.support * (m_Class.degree + 1));
  const auto            addColumn = [&](const Kernel::Pieces & column) {
    const Piecewise padded(m_Class.degree, m_Class.support, column);
    for (std::size_t row = 0; row < equations.size(); ++row)
    {
      equations[row].push_back(padded.GetCoefficients()[row]);
    }
  };
  for (const Kernel & function : m_Functions)
  {
    addColumn(function.GetPieces());
  }
  addColumn(pieces);
  const auto solution = detail::SolveEquations(std::move(equations), static_cast<int>(m_Exact->size()), 1e-9);
  if (!solution)
  {
    throw Error(refusal + ".");
  }
  std::vector<double> coefficients;
  for (const Precise & coefficient : solution->particular)
  {
    coefficients.push_back(coefficient.ToDouble());
  }
  return coefficients;
}

Interpolators
FindInterpolators(const KernelClass & kernelClass, Symmetry symmetry)
{
  CountParameters(kernelClass);
  const auto solutions = EquationsOf(kernelClass, symmetry).RequireInterpolation().Solve();
  if (!solutions)
  {
    throw Error("The class " + detail::NameOfClass(kernelClass) + " has no " +
                (symmetry == Symmetry::Symmetric ? "symmetric " : "") +
                "interpolating kernel. Raise the degree or the support, or lower the regularity or the order.");
  }
  const auto make = [&](const PreciseVector & coefficients, const char * name) {
    return Kernel::FromPieces(Piecewise(kernelClass.degree, kernelClass.support, coefficients).Round(), name);
  };
  Interpolators interpolators{ make(solutions->particular, "interpolator"), {} };
  for (const PreciseVector & direction : solutions->directions)
  {
    interpolators.directions.push_back(make(direction, "direction"));
  }
  return interpolators;
}
} // namespace ginterp
