#include "kernels/Piecewise.h"

#include "numerics/Numerics.h"

#include <algorithm>

namespace ginterp::detail
{
Piecewise::Piecewise(int degree, int support, PreciseVector coefficients)
  : m_Degree(degree)
  , m_Support(support)
  , m_Coefficients(std::move(coefficients))
{
  m_Coefficients.resize(support * (degree + 1));
}

Piecewise::Piecewise(int degree, int support, const Kernel::Pieces & pieces)
  : Piecewise(degree, support)
{
  for (std::size_t j = 0; j < pieces.size(); ++j)
  {
    std::copy(pieces[j].begin(), pieces[j].end(), &(*this)(j, 0));
  }
}

void
Piecewise::AddDifferencedPower(const Precise & weight, int differences, int power, int shift)
{
  const Precise scale = weight / Factorial(power);
  for (int j = 0; j + shift < m_Support; ++j)
  {
    for (int i = 0; i <= power; ++i)
    {
      Precise sum; // an integer, held exactly
      for (int k = 0; k <= std::min(j, differences); ++k)
      {
        sum += Power(j - k, power - i) * (AlternatingSign(k) * Binomial(differences, k));
      }
      (*this)(j + shift, i) += sum * Binomial(power, i) * scale;
    }
  }
}

void
Piecewise::Add(const Precise & weight, const Piecewise & other)
{
  for (std::size_t i = 0; i < m_Coefficients.size(); ++i)
  {
    m_Coefficients[i] += weight * other.m_Coefficients[i];
  }
}

Precise
Piecewise::Evaluate(int piece, double t) const
{
  Precise value;
  for (int i = m_Degree; i >= 0; --i)
  {
    value = value * t + (*this)(piece, i);
  }
  return value;
}

Piecewise
Piecewise::Mirrored() const
{
  Piecewise mirrored(m_Degree, m_Support);
  for (int j = 0; j < m_Support; ++j)
  {
    for (int n = 0; n <= m_Degree; ++n)
    {
      for (int i = 0; i <= n; ++i)
      {
        mirrored(m_Support - 1 - j, i) += (*this)(j, n) * (AlternatingSign(i) * Binomial(n, i));
      }
    }
  }
  return mirrored;
}

Kernel::Pieces
Piecewise::Round() const
{
  double largest = 0;
  for (const Precise & coefficient : m_Coefficients)
  {
    largest = std::max(largest, coefficient.Magnitude());
  }
  Kernel::Pieces pieces(m_Support, std::vector<double>(m_Degree + 1));
  for (int j = 0; j < m_Support; ++j)
  {
    for (int i = 0; i <= m_Degree; ++i)
    {
      pieces[j][i] = (*this)(j, i).Magnitude() <= 1e-23 * largest ? 0 : (*this)(j, i).ToDouble();
    }
  }
  return pieces;
}

PreciseVector
InterpolatePolynomial(const std::vector<double> & nodes, const PreciseVector & values)
{
  PreciseVector sum(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i)
  {
    PreciseVector lagrange{ values[i] };
    for (std::size_t k = 0; k < nodes.size(); ++k)
    {
      if (k != i)
      {
        const Precise slope = 1 / (Precise(nodes[i]) - nodes[k]);
        lagrange = Multiply(lagrange, { -nodes[k] * slope, slope });
      }
    }
    for (std::size_t k = 0; k < sum.size(); ++k)
    {
      sum[k] += lagrange[k];
    }
  }
  return sum;
}

std::vector<double>
ChebyshevNodes(int degree)
{
  std::vector<double> nodes;
  for (int i = 0; i <= degree; ++i)
  {
    nodes.push_back((1 - std::cos(Pi * i / degree)) / 2);
  }
  return nodes;
}
} // namespace ginterp::detail
