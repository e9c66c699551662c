#ifndef ginterp_engine_Coordinates_h
#define ginterp_engine_Coordinates_h

#include "ginterp/detail/Mapping.h"

#include <cstdint>

namespace ginterp::detail
{
/** A set of a batch's points: bit i stands for point i. */
using PointSet = std::uint64_t;
static_assert(PointBatch::Capacity == 64);

constexpr PointSet
FirstPoints(int count)
{
  return count == PointBatch::Capacity ? ~PointSet{} : (PointSet{ 1 } << count) - 1;
}

constexpr bool
Contains(PointSet set, int i)
{
  return (set >> i & 1) != 0;
}

/** The images of `count` consecutive indices along axis 0. Each depends on its own index alone, not on `first`. */
void
MapRow(const Affine & affine, const Index & first, int count, PointBatch & points);

void
ApplyAffine(const Affine & affine, PointBatch & points);

/** The points with low <= coordinate <= high on every axis. NaN is outside. */
PointSet
PointsWithin(const PointBatch & points, const Vector & low, const Vector & high);
} // namespace ginterp::detail

#endif
