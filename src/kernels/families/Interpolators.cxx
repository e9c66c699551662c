#include "base/Text.h"
#include "ginterp/KernelFamilies.h"
#include "kernels/families/ClassEquations.h"
#include "numerics/Numerics.h"

namespace ginterp
{
namespace
{
double
Lanczos(double x, int radius)
{
  return std::abs(x) < radius ? detail::Sinc(x) * detail::Sinc(x / radius) : 0;
}

double
NormalisedLanczos(double x, int radius)
{
  double sum = 0;
  for (int k = -2 * radius; k <= 2 * radius; ++k)
  {
    sum += Lanczos(x + k, radius);
  }
  return Lanczos(x, radius) / sum;
}

/** The slope at an integer. Normalising does not change it, as the sum is 1 and level there. */
double
LanczosSlope(int k, int radius)
{
  return k == 0 || std::abs(k) == radius ? 0 : detail::AlternatingSign(k) / k * detail::Sinc(1.0 * k / radius);
}

/** The equation that gives a polynomial this value, or slope, at t. */
detail::PreciseVector
Condition(int degree, double t, bool slope, double value)
{
  detail::PreciseVector equation;
  for (int i = 0; i <= degree; ++i)
  {
    equation.push_back(slope ? i * detail::Power(t, i - 1) : detail::Power(t, i));
  }
  equation.emplace_back(value);
  return equation;
}
} // namespace

Kernel
MakeKeys(double a)
{
  RequireRange("Keys' parameter", a, -1e3, 1e3);
  return Kernel::FromPieces(
    { { 0, 0, a, -a }, { 0, -a, 2 * a + 3, -a - 2 }, { 1, 0, -a - 3, a + 2 }, { 0, a, -2 * a, a } },
    a == -0.5 ? "keys" : "keys(" + ToText(a) + ")");
}

Kernel
MakeWWW(int width)
{
  RequireRange("The width of a WWW kernel", width, 3, Kernel::MaximumDegree);
  return detail::MakeOnlyInterpolator({ width, width, width - 2, 1 }, "www" + std::to_string(width));
}

Kernel
MakeLanczos(int radius)
{
  RequireRange("The radius of a Lanczos kernel", radius, 2, Kernel::MaximumSupport / 2.0);
  // Every piece matches values and slopes at the same offsets, so the pieces too are smooth and sum to 1.
  constexpr int         degree = 7;
  detail::PreciseVector coefficients;
  for (int left = -radius; left < radius; ++left)
  {
    detail::PreciseMatrix equations;
    for (const int end : { 0, 1 })
    {
      equations.push_back(Condition(degree, end, false, left + end == 0 ? 1 : 0));
      equations.push_back(Condition(degree, end, true, LanczosSlope(left + end, radius)));
    }
    for (const double t : { 13 / 64.0, 25 / 64.0, 39 / 64.0, 51 / 64.0 }) // these about even out the error
    {
      equations.push_back(Condition(degree, t, false, NormalisedLanczos(left + t, radius)));
    }
    const auto piece = detail::SolveEquations(equations, degree + 1).value().particular;
    coefficients.insert(coefficients.end(), piece.begin(), piece.end());
  }
  return Kernel::FromPieces(detail::Piecewise(degree, 2 * radius, coefficients).Round(),
                            "lanczos" + std::to_string(radius));
}
} // namespace ginterp
