#include "numerics/Symmetric.h"

#include <cmath>
#include <utility>

namespace ginterp::detail
{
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
  EigenSystem system;
  double      total = 0;
  for (unsigned int n = 0; n < size; ++n)
  {
    system.vectors[n][n] = 1;
    total += std::abs(matrix[n][0]) + std::abs(matrix[n][1]) + std::abs(matrix[n][2]);
  }
  for (bool rotated = true; std::exchange(rotated, false);)
  {
    for (const auto & [p, q] : { std::pair{ 0U, 1U }, { 0U, 2U }, { 1U, 2U } })
    {
      if (q >= size || !(std::abs(matrix[p][q]) > 1e-15 * total))
      {
        continue;
      }
      const double half = (matrix[q][q] - matrix[p][p]) / (2 * matrix[p][q]);
      const double tangent = std::copysign(1 / (std::abs(half) + std::sqrt(half * half + 1)), half);
      const double cosine = 1 / std::sqrt(tangent * tangent + 1);
      const auto   rotate = [=](double & a, double & b) {
        a = cosine * (a - tangent * std::exchange(b, cosine * (b + tangent * a)));
      };
      for (unsigned int k = 0; k < size; ++k)
      {
        rotate(matrix[p][k], matrix[q][k]);
        rotate(system.vectors[p][k], system.vectors[q][k]);
      }
      for (unsigned int k = 0; k < size; ++k)
      {
        rotate(matrix[k][p], matrix[k][q]);
      }
      matrix[p][q] = matrix[q][p] = 0;
      rotated = true;
    }
  }
  for (unsigned int n = 0; n < size; ++n)
  {
    system.values[n] = std::isfinite(total) ? matrix[n][n] : NAN;
    for (unsigned int k = n; k > 0 && system.values[k] > system.values[k - 1]; --k)
    {
      std::swap(system.values[k], system.values[k - 1]);
      std::swap(system.vectors[k], system.vectors[k - 1]);
    }
  }
  return system;
}
} // namespace ginterp::detail
