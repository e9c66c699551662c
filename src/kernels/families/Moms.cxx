#include "base/Text.h"
#include "ginterp/KernelFamilies.h"
#include "kernels/Piecewise.h"
#include "numerics/Numerics.h"

#include <algorithm>

namespace ginterp
{
namespace
{
using detail::Precise;
using detail::PreciseVector;

void
RequireDegree(int degree)
{
  RequireRange("The degree", degree, 0, Kernel::MaximumDegree);
}

Kernel
Assemble(const std::string & family, int degree, const PreciseVector & lambda)
{
  detail::Piecewise sum(degree, degree + 1);
  for (int n = 0; n < static_cast<int>(lambda.size()); ++n)
  {
    sum.AddDifferencedPower(lambda[n], degree + 1, degree - n);
  }
  return Kernel::FromPieces(sum.Round(), family + std::to_string(degree));
}

/** z[m] = 2 zeta(2m) / (2 pi)^(2m) for m = 1 ... count, from (2m + 1) z[m] = sum_k z[k] z[m - k]. */
PreciseVector
ScaledZetas(int count)
{
  PreciseVector z(count + 1);
  z[1] = Precise(1) / 12;
  for (int m = 2; m <= count; ++m)
  {
    for (int k = 1; k < m; ++k)
    {
      z[m] += z[k] * z[m - k] / (2 * m + 1);
    }
  }
  return z;
}

/** Minimises C_L^2 = lambda' U lambda over the terms up to derivative `highest`. The odd ones vanish, and
 * U[2k][2l] = (-1)^(k - l) z[L - k - l]. */
PreciseVector
BestLambda(int order, int highest)
{
  const int           unknowns = std::max(highest, 0) / 2;
  const PreciseVector z = ScaledZetas(order);
  const auto scale = [](int l) { return std::ldexp(1.0, -5 * l); }; // about (2 pi)^(-2l), which evens out the columns
  const auto u = [&](int k, int l) {
    return detail::AlternatingSign(k - l) * z[order - k - l] / z[order - k] * scale(l);
  };

  detail::PreciseMatrix equations(unknowns);
  for (int k = 1; k <= unknowns; ++k)
  {
    for (int l = 1; l <= unknowns; ++l)
    {
      equations[k - 1].push_back(u(k, l));
    }
    equations[k - 1].push_back(-u(k, 0));
  }
  const PreciseVector even = detail::SolveEquations(equations, unknowns).value().particular;
  PreciseVector       lambda(2 * unknowns + 1);
  lambda[0] = 1;
  for (int k = 1; k <= unknowns; ++k)
  {
    lambda[2 * k] = even[k - 1] * scale(k);
  }
  return lambda;
}
} // namespace

Kernel
MakeBSpline(int degree)
{
  RequireDegree(degree);
  return Assemble("bspline", degree, { 1 });
}

Kernel
MakeOMOMS(int degree)
{
  RequireDegree(degree);
  // Lambda_1 = Lambda_2 = 1, and Lambda_(L+1) = Lambda_L + x^2 Lambda_(L-1) / (4 (4 L^2 - 1)).
  PreciseVector previous(degree + 1);
  previous[0] = 1;
  PreciseVector lambda = previous;
  for (int order = 2; order <= degree; ++order)
  {
    PreciseVector next = lambda;
    for (int n = 2; n <= degree; ++n)
    {
      next[n] += previous[n - 2] / (4 * (4 * order * order - 1));
    }
    previous = std::move(lambda);
    lambda = std::move(next);
  }
  return Assemble("omoms", degree, lambda);
}

Kernel
MakeSOMOMS(int degree)
{
  RequireDegree(degree);
  return Assemble("somoms", degree, BestLambda(degree + 1, degree - 2));
}

Kernel
MakeIMOMS(int degree)
{
  RequireDegree(degree);
  // Lambda is the Taylor series of ((x/2) / sinh(x/2))^L: divide L times by that of sinh(x/2) / (x/2).
  PreciseVector lambda(degree + 1);
  lambda[0] = 1;
  for (int division = 0; division <= degree; ++division)
  {
    for (int n = 2; n <= degree; n += 2)
    {
      for (int k = 2; k <= n; k += 2)
      {
        lambda[n] -= lambda[n - k] / (detail::Power(2, k) * detail::Factorial(k + 1));
      }
    }
  }
  return Assemble("imoms", degree, lambda);
}

Kernel
MakeMOMS(int degree, const std::vector<double> & lambda)
{
  RequireDegree(degree);
  RequireRange("The number of terms in lambda", lambda.size(), 1, degree + 1);
  if (lambda[0] != 1)
  {
    throw Error("lambda must start with 1, the weight of the B-spline itself, not " + ToText(lambda[0]) + ".");
  }
  for (const double term : lambda)
  {
    RequireRange("Each term of lambda", term, -1e3, 1e3);
  }
  return Assemble("moms", degree, { lambda.begin(), lambda.end() });
}

Kernel
MakeBestMOMS(int order, int regularity)
{
  RequireRange("The order", order, 1, Kernel::MaximumSupport);
  RequireRange("The regularity of a MOMS of order " + std::to_string(order), regularity, -1, order - 2);
  return Assemble("moms", order - 1, BestLambda(order, order - 2 - regularity));
}

std::vector<double>
GetMOMSLambda(const Kernel & kernel)
{
  const int degree = kernel.GetDegree();
  if (kernel.GetOrder() != kernel.GetSupport() || degree + 1 != kernel.GetSupport())
  {
    throw Error("Kernel " + Quote(kernel.GetName()) +
                " is not a MOMS: its order and its support must both be its degree plus one.");
  }
  // The first piece is sum_n lambda[n] t^(N - n) / (N - n)!.
  const auto &        first = kernel.GetPieces()[0];
  std::vector<double> lambda;
  for (int power = degree; power >= 0; --power)
  {
    lambda.push_back(
      (first[power] * detail::Factorial(power) / (first[degree] * detail::Factorial(degree))).ToDouble());
  }
  return lambda;
}
} // namespace ginterp
