#ifndef ginterp_numerics_Numerics_h
#define ginterp_numerics_Numerics_h

#include "ginterp/Export.h"

#include <complex>
#include <functional>
#include <vector>

namespace ginterp::detail
{
constexpr double Pi = 3.14159265358979323846;

using Complex = std::complex<double>;

/** (-1)^n. */
constexpr double
AlternatingSign(int n)
{
  return n % 2 == 0 ? 1 : -1;
}

/** sin(pi x) / (pi x). */
inline double
Sinc(double x)
{
  return x == 0 ? 1 : std::sin(Pi * x) / (Pi * x);
}

/** The polynomial with these coefficients, constant term first, or a derivative of it. */
template <typename TNumber>
TNumber
EvaluatePolynomial(const std::vector<double> & coefficients, const TNumber & x, int derivative = 0)
{
  TNumber value{};
  for (int i = static_cast<int>(coefficients.size()) - 1; i >= derivative; --i)
  {
    double factor = 1;
    for (int k = 0; k < derivative; ++k)
    {
      factor *= i - k;
    }
    value = value * x + factor * coefficients[i];
  }
  return value;
}

/** A point of a quadrature rule. */
struct Node
{
  double position{};
  double weight{};
};

/** Gauss and Legendre's rule on [0, 1], in rising order. It is exact below degree 2 count. */
GINTERP_EXPORT std::vector<Node>
               GaussRule(int count);

/** A local minimum of `cost` near `start`, by Nelder and Mead's method. Infinity marks a forbidden point. */
std::vector<double>
Minimize(const std::function<double(const std::vector<double> &)> & cost,
         std::vector<double>                                        start,
         double                                                     step,
         int                                                        evaluations);

/** The roots of a polynomial whose first and last coefficients are not zero. Real roots are exactly real. */
std::vector<Complex>
FindRoots(const std::vector<double> & coefficients);
} // namespace ginterp::detail

#endif
