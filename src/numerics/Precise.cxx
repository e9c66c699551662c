#include "numerics/Precise.h"

#include <algorithm>

namespace ginterp::detail
{
namespace
{
/** Pivots of equations scaled to one lie far above this, and round-off far below. */
constexpr double SmallestPivot = 1e-21;

void
ScaleToOne(PreciseVector & equation, int unknowns)
{
  double largest = 0;
  for (int i = 0; i < unknowns; ++i)
  {
    largest = std::max(largest, equation[i].Magnitude());
  }
  if (largest > SmallestPivot)
  {
    const double scale = std::ldexp(1.0, -std::ilogb(largest));
    for (Precise & term : equation)
    {
      term = term * scale;
    }
  }
}

/** Gauss-Jordan elimination. Returns the column of each row's pivot. */
std::vector<int>
Eliminate(PreciseMatrix & equations, int unknowns)
{
  std::vector<int> pivots;
  for (std::size_t done = 0; done < equations.size(); ++done)
  {
    double      largest = SmallestPivot;
    std::size_t pivotRow = done;
    int         column = -1;
    for (std::size_t row = done; row < equations.size(); ++row)
    {
      for (int i = 0; i < unknowns; ++i)
      {
        if (equations[row][i].Magnitude() > largest)
        {
          largest = equations[row][i].Magnitude();
          pivotRow = row;
          column = i;
        }
      }
    }
    if (column < 0)
    {
      break;
    }
    std::swap(equations[done], equations[pivotRow]);
    PreciseVector & pivot = equations[done];
    const Precise   divisor = pivot[column];
    for (Precise & term : pivot)
    {
      term = term / divisor;
    }
    for (PreciseVector & other : equations)
    {
      const Precise factor = other[column];
      if (&other == &pivot || factor.Magnitude() == 0)
      {
        continue;
      }
      for (int i = 0; i <= unknowns; ++i)
      {
        if (pivot[i].Magnitude() != 0)
        {
          other[i] -= factor * pivot[i];
        }
      }
      other[column] = 0;
    }
    pivots.push_back(column);
  }
  return pivots;
}
} // namespace

Precise
Power(const Precise & base, int exponent)
{
  Precise result = 1;
  for (int i = 0; i < exponent; ++i)
  {
    result = result * base;
  }
  return result;
}

Precise
Factorial(int n)
{
  Precise result = 1;
  for (int i = 2; i <= n; ++i)
  {
    result = result * i;
  }
  return result;
}

double
Binomial(int n, int k)
{
  if (k < 0 || k > n)
  {
    return 0;
  }
  double result = 1;
  for (int i = 1; i <= k; ++i)
  {
    result = result * (n - k + i) / i;
  }
  return result;
}

PreciseVector
Multiply(const PreciseVector & a, const PreciseVector & b)
{
  PreciseVector product(a.size() + b.size() - 1);
  for (std::size_t i = 0; i < a.size(); ++i)
  {
    for (std::size_t j = 0; j < b.size(); ++j)
    {
      product[i + j] += a[i] * b[j];
    }
  }
  return product;
}

std::optional<SolutionSet>
SolveEquations(PreciseMatrix equations, int unknowns, double tolerance)
{
  for (PreciseVector & equation : equations)
  {
    ScaleToOne(equation, unknowns);
  }
  const std::vector<int> pivots = Eliminate(equations, unknowns);

  SolutionSet solutions{ PreciseVector(unknowns), {} };
  double      scale = 0;
  for (std::size_t row = 0; row < equations.size(); ++row)
  {
    const Precise & right = equations[row].back();
    if (row < pivots.size())
    {
      solutions.particular[pivots[row]] = right;
      scale = std::max(scale, right.Magnitude());
    }
    else if (right.Magnitude() > tolerance * scale)
    {
      return std::nullopt;
    }
  }
  for (int free = 0; free < unknowns; ++free)
  {
    if (std::find(pivots.begin(), pivots.end(), free) == pivots.end())
    {
      PreciseVector & direction = solutions.directions.emplace_back(unknowns);
      direction[free] = 1;
      for (std::size_t row = 0; row < pivots.size(); ++row)
      {
        direction[pivots[row]] = -equations[row][free];
      }
    }
  }
  return solutions;
}
} // namespace ginterp::detail
