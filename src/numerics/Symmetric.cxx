#include "numerics/Symmetric.h"

#include <Eigen/Eigenvalues>

#include <cmath>

namespace ginterp::detail
{
namespace
{
template <int VSize>
EigenSystem
Diagonalise(const EigenSystem::Rows & rows)
{
  Eigen::Matrix<double, VSize, VSize> matrix;
  for (int row = 0; row < VSize; ++row)
  {
    for (int column = 0; column < VSize; ++column)
    {
      matrix(row, column) = rows[row][column];
    }
  }
  EigenSystem system;
  if (!matrix.allFinite())
  {
    for (int n = 0; n < VSize; ++n)
    {
      system.values[n] = NAN;
      system.vectors[n][n] = 1;
    }
    return system;
  }
  // Eigen's closed form, computeDirect, is up to twice as fast, but loses half the digits where two values are close.
  const Eigen::SelfAdjointEigenSolver<decltype(matrix)> solver(matrix);
  for (int n = 0; n < VSize; ++n)
  {
    const int fromSmallest = VSize - 1 - n;
    system.values[n] = solver.eigenvalues()[fromSmallest];
    for (int k = 0; k < VSize; ++k)
    {
      system.vectors[n][k] = solver.eigenvectors()(k, fromSmallest);
    }
  }
  return system;
}
} // namespace

EigenSystem::Rows
EigenSystem::ToMatrix() const
{
  Rows matrix{};
  for (unsigned int n = 0; n < 3; ++n)
  {
    for (unsigned int row = 0; row < 3; ++row)
    {
      for (unsigned int column = 0; column < 3; ++column)
      {
        matrix[row][column] += values[n] * vectors[n][row] * vectors[n][column];
      }
    }
  }
  return matrix;
}

EigenSystem
EigenSystemOf(EigenSystem::Rows matrix, unsigned int size)
{
  switch (size)
  {
    case 1:
      return Diagonalise<1>(matrix);
    case 2:
      return Diagonalise<2>(matrix);
    default:
      return Diagonalise<3>(matrix);
  }
}
} // namespace ginterp::detail
