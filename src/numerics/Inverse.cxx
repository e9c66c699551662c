#include "numerics/Inverse.h"

#include <Eigen/LU>
#include <cmath>

namespace ginterp::detail
{
std::optional<Matrix4>
InverseOf(const Matrix4 & matrix)
{
  using RowMajor = Eigen::Matrix<double, 4, 4, Eigen::RowMajor>;
  RowMajor        scaled;
  Eigen::Vector4d rowScales;
  for (int row = 0; row < 4; ++row)
  {
    scaled.row(row) = Eigen::RowVector4d::Map(matrix[row].data());
    const double largest = scaled.row(row).cwiseAbs().maxCoeff();
    if (largest == 0)
    {
      return std::nullopt;
    }
    rowScales[row] = std::exp2(std::ilogb(largest)); // a power of two, which rounds nothing
    scaled.row(row) /= rowScales[row];
  }

  constexpr double                    smallestPivot = 1e-12;
  const Eigen::PartialPivLU<RowMajor> factors(scaled);
  for (int column = 0; column < 4; ++column)
  {
    if (!(std::abs(factors.matrixLU()(column, column)) > smallestPivot * scaled.col(column).cwiseAbs().maxCoeff()))
    {
      return std::nullopt;
    }
  }

  Matrix4 inverse;
  for (int column = 0; column < 4; ++column)
  {
    const Eigen::Vector4d solution = factors.solve(Eigen::Vector4d::Unit(column) / rowScales[column]);
    for (int row = 0; row < 4; ++row)
    {
      inverse[row][column] = solution[row];
    }
  }
  return inverse;
}
} // namespace ginterp::detail
