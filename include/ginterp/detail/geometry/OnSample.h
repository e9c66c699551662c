#ifndef ginterp_detail_geometry_OnSample_h
#define ginterp_detail_geometry_OnSample_h

#include <cmath>

namespace ginterp::detail
{
/** The round-off of arithmetic in doubles, in pixels. */
constexpr double PointTolerance = 1e-9;

/** Added to an integer below 2^51, this leaves it in the low bits. Few processors convert doubles to int64. */
constexpr double IntegerMagic = 0x1.8p52;

/** How far a continuous index is from the nearest whole one. The magic number rounds it, without a call. */
inline double
DistanceToSample(double x)
{
  return std::abs(x - ((x + IntegerMagic) - IntegerMagic));
}

/** Whether one coordinate of a single point is that of a sample, but for the round-off of arithmetic in doubles. A
 * whole grid, whose header may hold floats, is judged by IndexMapping::HitsSamples. */
inline bool
IsOnSample(double x)
{
  return DistanceToSample(x) < PointTolerance;
}

/** Whether a coordinate is that of a sample, or lies halfway between two. Kernels have their knots there. */
inline bool
IsOnHalf(double x, double tolerance)
{
  return DistanceToSample(2 * x) <= 2 * tolerance;
}

/** Moves such a coordinate exactly there, so that round-off does not decide on which side it falls. */
inline double
SnappedToHalves(double x, double tolerance)
{
  return IsOnHalf(x, tolerance) ? std::round(2 * x) / 2 : x;
}
} // namespace ginterp::detail

#endif
