#ifndef ginterp_engine_geometry_Vectors_h
#define ginterp_engine_geometry_Vectors_h

#include "ginterp/detail/geometry/Geometry.h"

#include <numeric>

namespace ginterp::detail
{
inline double
Dot(const Vector & a, const Vector & b)
{
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

inline Vector
Difference(const Vector & a, const Vector & b)
{
  return { a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3] };
}

inline Vector
Scaled(const Vector & vector, double factor)
{
  return { vector[0] * factor, vector[1] * factor, vector[2] * factor, vector[3] * factor };
}

inline Vector
Column(const Matrix & matrix, unsigned int column)
{
  return { matrix[0][column], matrix[1][column], matrix[2][column], matrix[3][column] };
}

/** Of the matrix whose rows, or columns, are the first three components of these. */
inline double
Determinant(const Vector & a, const Vector & b, const Vector & c)
{
  return a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}

/** By expansion along the last column, which is mostly that of the identity. */
inline double
Determinant(const Matrix & m)
{
  const double leading = m[3][3] * Determinant(m[0], m[1], m[2]);
  if (m[0][3] == 0 && m[1][3] == 0 && m[2][3] == 0)
  {
    return leading;
  }
  return leading - m[2][3] * Determinant(m[0], m[1], m[3]) + m[1][3] * Determinant(m[0], m[2], m[3]) -
         m[0][3] * Determinant(m[1], m[2], m[3]);
}
} // namespace ginterp::detail

#endif
