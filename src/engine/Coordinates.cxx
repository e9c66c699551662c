#include "engine/Coordinates.h"

#include "engine/Simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/Coordinates.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;
using Doubles = hn::CappedTag<double, 8>;
constexpr int Lanes = static_cast<int>(hn::MaxLanes(Doubles{}));

void
MapRow(const Affine & affine, const Index & first, int count, PointBatch & points)
{
  const Doubles    d;
  hn::Vec<Doubles> origin[MaximumDimension];
  hn::Vec<Doubles> step[MaximumDimension];
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const Vector & row = affine.matrix[axis];
    origin[axis] = hn::Set(d,
                           affine.offset[axis] + row[1] * static_cast<double>(first[1]) +
                             row[2] * static_cast<double>(first[2]) + row[3] * static_cast<double>(first[3]));
    step[axis] = hn::Set(d, row[0]);
  }
  auto index = hn::Add(hn::Iota(d, 0), hn::Set(d, static_cast<double>(first[0])));
  for (int i = 0; i < count; i += Lanes)
  {
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      hn::Store(hn::MulAdd(index, step[axis], origin[axis]), d, points.coordinate[axis] + i);
    }
    index = hn::Add(index, hn::Set(d, Lanes));
  }
  points.count = count;
}

void
ApplyAffine(const Affine & affine, PointBatch & points)
{
  const Doubles d;
  for (int i = 0; i < points.count; i += Lanes)
  {
    hn::Vec<Doubles> point[MaximumDimension];
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      point[axis] = hn::Load(d, points.coordinate[axis] + i);
    }
    for (unsigned int row = 0; row < MaximumDimension; ++row)
    {
      auto sum = hn::Set(d, affine.offset[row]);
      for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
      {
        sum = hn::MulAdd(hn::Set(d, affine.matrix[row][axis]), point[axis], sum);
      }
      hn::Store(sum, d, points.coordinate[row] + i);
    }
  }
}

PointSet
PointsWithin(const PointBatch & points, const Vector & low, const Vector & high)
{
  const Doubles d;
  PointSet      set = 0;
  for (int i = 0; i < points.count; i += Lanes)
  {
    auto within = hn::FirstN(d, Lanes);
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const auto x = hn::Load(d, points.coordinate[axis] + i);
      within = hn::And(within, hn::And(hn::Ge(x, hn::Set(d, low[axis])), hn::Le(x, hn::Set(d, high[axis]))));
    }
    std::uint8_t bits[8]{};
    hn::StoreMaskBits(d, within, bits);
    set |= PointSet{ bits[0] } << i;
  }
  return set & FirstPoints(points.count);
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ginterp::detail
{
HWY_EXPORT(MapRow);
HWY_EXPORT(ApplyAffine);
HWY_EXPORT(PointsWithin);

void
MapRow(const Affine & affine, const Index & first, int count, PointBatch & points)
{
  HWY_DYNAMIC_DISPATCH(MapRow)(affine, first, count, points);
}

void
ApplyAffine(const Affine & affine, PointBatch & points)
{
  HWY_DYNAMIC_DISPATCH(ApplyAffine)(affine, points);
}

PointSet
PointsWithin(const PointBatch & points, const Vector & low, const Vector & high)
{
  return HWY_DYNAMIC_DISPATCH(PointsWithin)(points, low, high);
}
} // namespace ginterp::detail
#endif
