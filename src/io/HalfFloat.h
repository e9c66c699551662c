#ifndef ginterp_io_HalfFloat_h
#define ginterp_io_HalfFloat_h

#include <cmath>
#include <cstdint>

namespace ginterp::io
{
inline double
FromHalf(double bits)
{
  const auto   word = static_cast<int>(bits);
  const int    exponent = word >> 10 & 31;
  const int    fraction = word & 1023;
  const double finite = exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
  return (word >> 15 != 0 ? -1 : 1) * (exponent < 31 ? finite : (fraction == 0 ? INFINITY : NAN));
}
} // namespace ginterp::io

#endif
