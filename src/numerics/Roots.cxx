#include "ginterp/Error.h"
#include "numerics/Numerics.h"

#include <Eigen/Eigenvalues>

#include <algorithm>

namespace ginterp::detail
{
namespace
{
/** Evens out the norms of rows and columns (Parlett and Reinsch, 1969): poles span many orders of magnitude. */
void
Balance(Eigen::MatrixXd & matrix)
{
  for (bool changed = true; changed;)
  {
    changed = false;
    for (Eigen::Index i = 0; i < matrix.rows(); ++i)
    {
      const double     row = matrix.row(i).lpNorm<1>();
      const double     column = matrix.col(i).lpNorm<1>();
      const double     factor = std::ldexp(1.0, (std::ilogb(row) - std::ilogb(column)) / 2);
      constexpr double worthwhile = 0.9;
      if (column * factor + row / factor < worthwhile * (column + row))
      {
        matrix.col(i) *= factor;
        matrix.row(i) /= factor;
        changed = true;
      }
    }
  }
}
} // namespace

std::vector<Complex>
FindRoots(const std::vector<double> & coefficients)
{
  const auto degree = static_cast<Eigen::Index>(coefficients.size()) - 1;
  if (degree < 1)
  {
    return {};
  }
  Eigen::MatrixXd companion = Eigen::MatrixXd::Zero(degree, degree);
  for (Eigen::Index i = 0; i < degree; ++i)
  {
    companion(0, i) = -coefficients[degree - 1 - i] / coefficients.back();
    if (i > 0)
    {
      companion(i, i - 1) = 1;
    }
  }
  Balance(companion);
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(companion, false);
  if (solver.info() != Eigen::Success)
  {
    throw Error("The prefilter's poles could not be found; change the kernel's integer samples slightly.");
  }
  std::vector<Complex> roots(solver.eigenvalues().data(), solver.eigenvalues().data() + degree);

  // Newton's method refines an isolated root. Clustered roots are left alone, because their errors cancel each other.
  for (Complex & root : roots)
  {
    const auto isClose = [&](const Complex & other) { return std::abs(other - root) < 0.05 * std::abs(root); };
    if (std::count_if(roots.begin(), roots.end(), isClose) == 1)
    {
      for (int step = 0; step < 2; ++step)
      {
        root -= EvaluatePolynomial(coefficients, root) / EvaluatePolynomial(coefficients, root, 1);
      }
    }
  }
  return roots;
}
} // namespace ginterp::detail
