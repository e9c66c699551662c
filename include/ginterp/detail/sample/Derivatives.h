#ifndef ginterp_detail_sample_Derivatives_h
#define ginterp_detail_sample_Derivatives_h

#include "ginterp/detail/geometry/Geometry.h"

namespace ginterp::detail
{
/** A value with its gradient by the continuous index. */
struct Tangent
{
  Vector gradient{}; // first, so that its halves are stored as a caller's vector code loads them
  double value{};
};

/** The same, with the second derivatives. */
struct Jet : Tangent
{
  Matrix hessian{};
};

/** The chain rule. Where index = J x + b, a gradient g by the index is J^T g by x. */
template <unsigned int VDimension>
Vector
ChainGradient(const Vector & gradient, const Matrix & jacobian)
{
  Vector result{};
  for (unsigned int column = 0; column < VDimension; ++column)
  {
    result[column] = jacobian[0][column] * gradient[0];
    for (unsigned int row = 1; row < VDimension; ++row)
    {
      result[column] += jacobian[row][column] * gradient[row];
    }
  }
  return result;
}

/** The same for a Hessian H: J^T H J, exactly symmetric. */
template <unsigned int VDimension>
Matrix
ChainHessian(const Matrix & hessian, const Matrix & jacobian)
{
  Matrix result{};
  for (unsigned int i = 0; i < VDimension; ++i)
  {
    Vector column{}; // of H J
    for (unsigned int row = 0; row < VDimension; ++row)
    {
      column[row] = ChainGradient<VDimension>(hessian[row], jacobian)[i];
    }
    column = ChainGradient<VDimension>(column, jacobian);
    for (unsigned int j = 0; j <= i; ++j)
    {
      result[i][j] = result[j][i] = column[j];
    }
  }
  return result;
}
} // namespace ginterp::detail

#endif
