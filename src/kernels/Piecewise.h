#ifndef ginterp_kernels_Piecewise_h
#define ginterp_kernels_Piecewise_h

#include "ginterp/Kernel.h"
#include "numerics/Precise.h"

namespace ginterp::detail
{
/** A causal piecewise polynomial on [0, W] in high precision: f(j + t) = sum_i (*this)(j, i) t^i. */
class Piecewise
{
public:
  /** `coefficients` run piece by piece; those missing are zero. */
  Piecewise(int degree, int support, PreciseVector coefficients = {});

  /** The kernel's pieces, padded with zeros. */
  Piecewise(int degree, int support, const Kernel::Pieces & pieces);

  Precise &
  operator()(int piece, int power)
  {
    return m_Coefficients[piece * (m_Degree + 1) + power];
  }

  const Precise &
  operator()(int piece, int power) const
  {
    return m_Coefficients[piece * (m_Degree + 1) + power];
  }

  const PreciseVector &
  GetCoefficients() const
  {
    return m_Coefficients;
  }

  /** Adds weight * Delta^differences s^power (x - shift), where Delta f(x) = f(x) - f(x - 1) and
   * s^n(x) = max(x, 0)^n / n!. The B-spline of degree n is Delta^(n+1) s^n. */
  void
  AddDifferencedPower(const Precise & weight, int differences, int power, int shift = 0);

  /** Adds weight * other, which has the same degree and support. */
  void
  Add(const Precise & weight, const Piecewise & other);

  /** f(piece + t). */
  Precise
  Evaluate(int piece, double t) const;

  /** f(W - x). */
  Piecewise
  Mirrored() const;

  /** The nearest doubles, with zero for what is only round-off. */
  Kernel::Pieces
  Round() const;

private:
  int           m_Degree;
  int           m_Support;
  PreciseVector m_Coefficients;
};

/** The polynomial through the points (nodes[i], values[i]), constant term first. */
PreciseVector
InterpolatePolynomial(const std::vector<double> & nodes, const PreciseVector & values);

/** The extrema on [0, 1] of the Chebyshev polynomial of this degree, both ends included. */
std::vector<double>
ChebyshevNodes(int degree);
} // namespace ginterp::detail

#endif
