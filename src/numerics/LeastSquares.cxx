#include "numerics/LeastSquares.h"

#include <Eigen/QR>

#include <algorithm>
#include <numeric>

// The methods are those of Lawson and Hanson, "Solving Least Squares Problems", chapter 23.
namespace ginterp::detail
{
namespace
{
using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

MatrixXd
ToMatrix(const Rows & rows)
{
  MatrixXd matrix(rows.size(), rows.empty() ? 0 : rows[0].size());
  for (Index i = 0; i < matrix.rows(); ++i)
  {
    for (Index j = 0; j < matrix.cols(); ++j)
    {
      matrix(i, j) = rows[i][j];
    }
  }
  return matrix;
}

Rows
ToRows(const MatrixXd & matrix)
{
  Rows rows(matrix.rows(), Row(matrix.cols()));
  for (Index i = 0; i < matrix.rows(); ++i)
  {
    for (Index j = 0; j < matrix.cols(); ++j)
    {
      rows[i][j] = matrix(i, j);
    }
  }
  return rows;
}

/** The R of the QR decomposition. */
MatrixXd
Triangle(const MatrixXd & matrix)
{
  const Eigen::HouseholderQR<MatrixXd> qr(matrix);
  return qr.matrixQR().topRows(std::min(matrix.rows(), matrix.cols())).triangularView<Eigen::Upper>();
}

MatrixXd
Solve(const MatrixXd & matrix, const MatrixXd & rightSides)
{
  return Eigen::HouseholderQR<MatrixXd>(matrix).solve(rightSides);
}

/** Non-negative least squares. Returns the residual target - columns u, for the u >= 0 that makes it shortest. */
VectorXd
NonNegativeResidual(const MatrixXd & columns, const VectorXd & target)
{
  std::vector<Index> used;
  VectorXd           u = VectorXd::Zero(columns.cols());
  VectorXd           residual = target;
  constexpr Index    roundsPerRow = 20;
  constexpr double   absoluteTolerance = 1e-15;
  constexpr double   relativeTolerance = 1e-11;
  for (Index round = 0; round < roundsPerRow * columns.rows(); ++round)
  {
    if (static_cast<Index>(used.size()) >= columns.rows())
    {
      break;
    }
    const VectorXd gradient = columns.transpose() * residual;
    Index          best = 0;
    if (gradient.maxCoeff(&best) <= absoluteTolerance + relativeTolerance * residual.norm() || u[best] > 0)
    {
      break;
    }
    used.push_back(best);
    while (!used.empty())
    {
      // Head for the free optimum over the columns in use, and drop the first whose weight reaches zero.
      MatrixXd part(columns.rows(), used.size());
      for (Index i = 0; i < part.cols(); ++i)
      {
        part.col(i) = columns.col(used[i]);
      }
      const VectorXd optimum = Solve(part, target);
      double         share = 1;
      Index          blocking = -1;
      for (Index i = 0; i < part.cols(); ++i)
      {
        if (optimum[i] < 0 && u[used[i]] / (u[used[i]] - optimum[i]) <= share)
        {
          share = u[used[i]] / (u[used[i]] - optimum[i]);
          blocking = i;
        }
      }
      for (Index i = 0; i < part.cols(); ++i)
      {
        u[used[i]] = i == blocking ? 0 : u[used[i]] + share * (optimum[i] - u[used[i]]);
      }
      if (blocking < 0)
      {
        break;
      }
      used.erase(used.begin() + blocking);
    }
    residual = target - columns * u;
  }
  return residual;
}

/** The shortest z with normals' z >= distances. */
VectorXd
LeastDistance(const MatrixXd & normals, const VectorXd & distances)
{
  const Index      size = normals.rows();
  constexpr double nonZero = 1e-300;
  const VectorXd   lengths = normals.colwise().norm().transpose().array() + nonZero;
  const double     scale = distances.cwiseQuotient(lengths).maxCoeff();
  if (scale <= 0)
  {
    return VectorXd::Zero(size);
  }
  MatrixXd columns(size + 1, normals.cols());
  for (Index i = 0; i < columns.cols(); ++i)
  {
    columns.col(i).head(size) = normals.col(i);
    columns(size, i) = distances[i] / scale;
    columns.col(i).normalize();
  }
  const VectorXd residual = NonNegativeResidual(columns, VectorXd::Unit(size + 1, size));
  return residual.head(size) * (-scale / residual[size]);
}
} // namespace

double
EvaluateAffine(const Row & row, const Row & x)
{
  return std::inner_product(x.begin(), x.end(), row.begin() + 1, row[0]);
}

Rows
CompressResiduals(const Rows & residuals)
{
  return ToRows(Triangle(ToMatrix(residuals)));
}

Row
SolveBoundedLeastSquares(const Rows & residuals, double damping, const Rows & bounds)
{
  const MatrixXd limits = ToMatrix(bounds);
  const Index    size = (residuals.empty() ? limits.cols() : static_cast<Index>(residuals[0].size())) - 1;
  if (size <= 0)
  {
    return {};
  }
  MatrixXd system = MatrixXd::Zero(residuals.size() + size, size + 1);
  if (!residuals.empty())
  {
    const MatrixXd given = ToMatrix(residuals);
    system.topLeftCorner(given.rows(), size) = given.rightCols(size);
    system.topRightCorner(given.rows(), 1) = -given.leftCols(1);
  }
  system.bottomLeftCorner(size, size).diagonal().setConstant(std::sqrt(damping));

  // With z = R x - y, the cost is |z|^2 plus a constant.
  const MatrixXd triangle = Triangle(system);
  const MatrixXd inverse = Solve(triangle.topLeftCorner(size, size), MatrixXd::Identity(size, size));
  const VectorXd free = inverse * triangle.col(size).head(size);
  if (bounds.empty())
  {
    return { free.data(), free.data() + size };
  }
  const MatrixXd slopes = limits.rightCols(size);
  const VectorXd x = free + inverse * LeastDistance((slopes * inverse).transpose(), -limits.col(0) - slopes * free);
  return { x.data(), x.data() + size };
}

Rows
SolveLinearSystems(const Rows & matrix, const Rows & rightSides)
{
  return ToRows(Solve(ToMatrix(matrix), ToMatrix(rightSides).transpose()).transpose());
}
} // namespace ginterp::detail
