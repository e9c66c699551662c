#ifndef ginterp_numerics_Precise_h
#define ginterp_numerics_Precise_h

#include <cmath>
#include <optional>
#include <vector>

namespace ginterp::detail
{
/** A number of about 32 digits, as the unevaluated sum of two doubles (Dekker, 1971).
 *
 * The formulas of high-degree kernels cancel most digits of a double, and long double is no wider on Windows
 * or Apple silicon. Kernels are derived in this type and rounded once. */
class Precise
{
public:
  Precise(double value = 0)
    : m_High(value)
  {}

  double
  ToDouble() const
  {
    return m_High;
  }

  double
  Magnitude() const
  {
    return std::abs(m_High);
  }

  friend Precise
  operator-(const Precise & a)
  {
    return { -a.m_High, -a.m_Low };
  }

  friend Precise
  operator+(const Precise & a, const Precise & b)
  {
    const Precise high = ExactSum(a.m_High, b.m_High);
    const Precise low = ExactSum(a.m_Low, b.m_Low);
    const Precise partial = ExactSum(high.m_High, high.m_Low + low.m_High);
    return ExactSum(partial.m_High, partial.m_Low + low.m_Low);
  }

  friend Precise
  operator-(const Precise & a, const Precise & b)
  {
    return a + -b;
  }

  friend Precise
  operator*(const Precise & a, const Precise & b)
  {
    const double product = a.m_High * b.m_High;
    return ExactSum(product, ProductError(a.m_High, b.m_High) + (a.m_High * b.m_Low + a.m_Low * b.m_High));
  }

  friend Precise
  operator/(const Precise & a, const Precise & b)
  {
    const double estimate = a.m_High / b.m_High;
    return ExactSum(estimate, (a - b * estimate).m_High / b.m_High);
  }

  Precise &
  operator+=(const Precise & other)
  {
    return *this = *this + other;
  }

  Precise &
  operator-=(const Precise & other)
  {
    return *this = *this - other;
  }

private:
  Precise(double high, double low)
    : m_High(high)
    , m_Low(low)
  {}

  static Precise
  ExactSum(double a, double b)
  {
    const double sum = a + b;
    const double fromB = sum - a;
    return { sum, (a - (sum - fromB)) + (b - fromB) };
  }

  /** Returns the rounding error of a b. It uses std::fma only where the processor has it, because MinGW's emulation
   * is inexact. */
  static double
  ProductError(double a, double b)
  {
#if defined(FP_FAST_FMA) || defined(__FMA__) || defined(__ARM_FEATURE_FMA)
    return std::fma(a, b, -(a * b));
#else
    // Each factor is split into two halves of 26 bits, whose products are exact.
    constexpr double splitter = (1 << 27) + 1;
    const double     aHigh = splitter * a - (splitter * a - a);
    const double     bHigh = splitter * b - (splitter * b - b);
    const double     aLow = a - aHigh;
    const double     bLow = b - bHigh;
    return ((aHigh * bHigh - a * b) + aHigh * bLow + aLow * bHigh) + aLow * bLow;
#endif
  }

  double m_High{};
  double m_Low{};
};

using PreciseVector = std::vector<Precise>;
using PreciseMatrix = std::vector<PreciseVector>; // rows

Precise
Power(const Precise & base, int exponent);

Precise
Factorial(int n);

/** Zero unless 0 <= k <= n. Exact for n <= 50. */
double
Binomial(int n, int k);

/** The product of two polynomials, each with its constant term first. */
PreciseVector
Multiply(const PreciseVector & a, const PreciseVector & b);

/** One solution of a linear system, and a basis of what may be added to it. */
struct SolutionSet
{
  PreciseVector particular;
  PreciseMatrix directions;
};

/** Solves equations, each a row of `unknowns` coefficients and then its right side, by elimination with full
 * pivoting. There may be any number of them. Returns nothing if they contradict each other by more than
 * `tolerance`, relative to the largest term of the solution. */
std::optional<SolutionSet>
SolveEquations(PreciseMatrix equations, int unknowns, double tolerance = 1e-18);
} // namespace ginterp::detail

#endif
