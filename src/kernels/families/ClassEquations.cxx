#include "kernels/families/ClassEquations.h"

#include "numerics/Numerics.h"

namespace ginterp::detail
{
ClassEquations::ClassEquations(const KernelClass & kernelClass)
  : m_Class(kernelClass)
{
  const auto [degree, support, regularity, order] = kernelClass;
  for (int derivative = 0; derivative <= regularity; ++derivative)
  {
    for (int knot = 0; knot <= support; ++knot)
    {
      Piecewise jump = NoTerms();
      if (knot > 0)
      {
        for (int i = derivative; i <= degree; ++i)
        {
          jump(knot - 1, i) = Binomial(i, derivative);
        }
      }
      if (knot < support)
      {
        jump(knot, derivative) = -1;
      }
      Add(jump);
    }
  }

  // Each moment sum_j (j + t - W/2)^p phi(j + t - W/2) has no term in t^power.
  for (int p = 0; p < order; ++p)
  {
    for (int power = 1; power <= degree + p; ++power)
    {
      Piecewise moment = NoTerms();
      for (int j = 0; j < support; ++j)
      {
        for (int k = std::max(0, power - degree); k <= std::min(p, power); ++k)
        {
          moment(j, power - k) = Binomial(p, k) * Power(j - support / 2.0, p - k);
        }
      }
      Add(moment);
    }
  }
}

ClassEquations &
ClassEquations::RequireSymmetry()
{
  for (int j = 0; 2 * j < m_Class.support; ++j)
  {
    for (int power = 0; power <= m_Class.degree; ++power)
    {
      Piecewise difference = NoTerms();
      difference(m_Class.support - 1 - j, power) = -1;
      for (int i = power; i <= m_Class.degree; ++i)
      {
        difference(j, i) += AlternatingSign(power) * Binomial(i, power);
      }
      Add(difference);
    }
  }
  return *this;
}

ClassEquations &
ClassEquations::RequireUnitIntegral()
{
  Piecewise integral = NoTerms();
  for (int j = 0; j < m_Class.support; ++j)
  {
    for (int i = 0; i <= m_Class.degree; ++i)
    {
      integral(j, i) = Precise(1) / (i + 1);
    }
  }
  Add(integral, 1);
  return *this;
}

ClassEquations &
ClassEquations::RequireInterpolation()
{
  const int centre = m_Class.support / 2;
  for (int j = 0; j <= 2 * centre; ++j)
  {
    Piecewise value = NoTerms();
    for (int i = 0; i <= m_Class.degree; ++i)
    {
      if (m_Class.support % 2 == 1)
      {
        value(j, i) = Power(0.5, i);
      }
      else if (j > 0) // on a knot: the mean of both sides
      {
        value(j - 1, i) = 0.5;
      }
    }
    if (m_Class.support % 2 == 0 && j < m_Class.support)
    {
      value(j, 0) = 0.5;
    }
    Add(value, j == centre ? 1 : 0);
  }
  return *this;
}

std::optional<SolutionSet>
ClassEquations::Solve() const
{
  return SolveEquations(m_Equations, m_Class.support * (m_Class.degree + 1));
}

void
ClassEquations::Add(const Piecewise & terms, const Precise & right)
{
  m_Equations.push_back(terms.GetCoefficients());
  m_Equations.back().push_back(right);
}

std::string
NameOfClass(const KernelClass & kernelClass)
{
  return "{" + std::to_string(kernelClass.degree) + "," + std::to_string(kernelClass.support) + "," +
         std::to_string(kernelClass.regularity) + "," + std::to_string(kernelClass.order) + "}";
}

Kernel
MakeOnlyInterpolator(const KernelClass & kernelClass, std::string name)
{
  const SolutionSet solutions = ClassEquations(kernelClass).RequireSymmetry().RequireInterpolation().Solve().value();
  return Kernel::FromPieces(Piecewise(kernelClass.degree, kernelClass.support, solutions.particular).Round(),
                            std::move(name));
}
} // namespace ginterp::detail
