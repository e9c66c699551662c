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
Column(const Matrix & matrix, unsigned int column)
{
  return { matrix[0][column], matrix[1][column], matrix[2][column], matrix[3][column] };
}
} // namespace ginterp::detail

#endif
