#include "engine/geometry/Coordinates.h"

#include "base/Simd.h"
#include "engine/image/Convert.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/geometry/Coordinates.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;
using Doubles = hn::CappedTag<double, 8>;
constexpr int Lanes = static_cast<int>(hn::MaxLanes(Doubles{}));

void
MapLine(const PointLine & line, int count, PointBatch & points)
{
  const Doubles    d;
  hn::Vec<Doubles> origin[MaximumDimension];
  hn::Vec<Doubles> step[MaximumDimension];
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    origin[axis] = hn::Set(d, line.origin[axis]);
    step[axis] = hn::Set(d, line.step[axis]);
  }
  auto index = hn::Add(hn::Iota(d, 0), hn::Set(d, line.first));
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

/** A whole batch of ITK's 3-D points, whose coordinates are floats. */
void
LoadTriples(const float * triples, PointBatch & points)
{
  const Doubles                    d;
  const hn::Rebind<float, Doubles> dFloat;
  for (std::int64_t i = 0; i < PointBatch::Capacity; i += Lanes)
  {
    hn::Vec<decltype(dFloat)> parts[3];
    hn::LoadInterleaved3(dFloat, triples + 3 * i, parts[0], parts[1], parts[2]);
    for (int axis = 0; axis < 3; ++axis)
    {
      hn::Store(hn::PromoteTo(d, parts[axis]), d, points.coordinate[axis] + i);
    }
  }
}

/** Moves the first VAxisCount coordinates. With three, the whole map fits in registers. */
template <unsigned int VAxisCount>
HWY_INLINE void
ApplyToAxes(const Affine & affine, const PointBatch & points, PointBatch & moved)
{
  const Doubles    d;
  hn::Vec<Doubles> matrix[VAxisCount][VAxisCount];
  hn::Vec<Doubles> offset[VAxisCount];
  for (unsigned int row = 0; row < VAxisCount; ++row)
  {
    offset[row] = hn::Set(d, affine.offset[row]);
    for (unsigned int axis = 0; axis < VAxisCount; ++axis)
    {
      matrix[row][axis] = hn::Set(d, affine.matrix[row][axis]);
    }
  }
  const int count = moved.count = points.count;
  for (int i = 0; i < count; i += Lanes)
  {
    hn::Vec<Doubles> point[VAxisCount];
    for (unsigned int axis = 0; axis < VAxisCount; ++axis)
    {
      point[axis] = hn::Load(d, points.coordinate[axis] + i);
    }
    for (unsigned int row = 0; row < VAxisCount; ++row)
    {
      auto sum = offset[row];
      for (unsigned int axis = 0; axis < VAxisCount; ++axis)
      {
        sum = hn::MulAdd(matrix[row][axis], point[axis], sum);
      }
      hn::Store(sum, d, moved.coordinate[row] + i);
    }
  }
}

void
ApplyAffine(const Affine & affine, const PointBatch & points, PointBatch & moved)
{
  const Matrix & m = affine.matrix;
  if (m[3] != IdentityMatrix[3] || affine.offset[3] != 0 || m[0][3] != 0 || m[1][3] != 0 || m[2][3] != 0)
  {
    ApplyToAxes<4>(affine, points, moved);
    return;
  }
  ApplyToAxes<3>(affine, points, moved);
  if (&moved != &points)
  {
    std::copy_n(points.coordinate[3], PointBatch::Capacity, moved.coordinate[3]);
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

void
IncludePoints(const PointBatch & points, Vector & low, Vector & high)
{
  const Doubles d;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    auto lowest = hn::Set(d, low[axis]);
    auto highest = hn::Set(d, high[axis]);
    for (int i = 0; i < points.count; i += Lanes)
    {
      const auto x = hn::Load(d, points.coordinate[axis] + i);
      const auto isPoint = hn::FirstN(d, points.count - i);
      lowest = hn::IfThenElse(hn::And(isPoint, hn::Lt(x, lowest)), x, lowest);
      highest = hn::IfThenElse(hn::And(isPoint, hn::Gt(x, highest)), x, highest);
    }
    low[axis] = hn::GetLane(hn::MinOfLanes(d, lowest));
    high[axis] = hn::GetLane(hn::MaxOfLanes(d, highest));
  }
}

void
NearestOffsets(const PointBatch &  points,
               int                 begin,
               int                 end,
               const InputBuffer & buffer,
               std::int64_t *      offsets,
               double              rounding)
{
  const Doubles                     d;
  const hn::RebindToSigned<Doubles> dOffset;
  const auto                        magic = hn::Set(d, IntegerMagic);
  const Box                         box = buffer.box;
  const Index                       stride = buffer.stride;
  for (int i = begin / Lanes * Lanes; i < end; i += Lanes)
  {
    auto offset = magic;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      auto x = hn::Sub(hn::Load(d, points.coordinate[axis] + i), hn::Set(d, static_cast<double>(box.start[axis])));
      x = hn::Add(x, hn::Set(d, rounding));
      x = hn::Min(hn::IfThenElseZero(hn::Gt(x, hn::Zero(d)), x), hn::Set(d, static_cast<double>(box.size[axis] - 1)));
      offset = hn::MulAdd(hn::Floor(x), hn::Set(d, static_cast<double>(stride[axis])), offset);
    }
    hn::StoreU(hn::Sub(hn::BitCast(dOffset, offset), hn::BitCast(dOffset, magic)), dOffset, offsets + i);
  }
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ginterp::detail
{
HWY_EXPORT(MapLine);
HWY_EXPORT(ApplyAffine);
HWY_EXPORT(PointsWithin);
HWY_EXPORT(IncludePoints);
HWY_EXPORT(NearestOffsets);
HWY_EXPORT(LoadTriples);

void
LoadPoints(const InputBuffer & list, const Box & run, PointBatch & points)
{
  points.count = static_cast<int>(run.size[0]);
  if (points.count == PointBatch::Capacity && list.type == ScalarType::Float32 && list.channels == 3 &&
      list.stride[0] == 3 && list.channelStride == 1)
  {
    HWY_DYNAMIC_DISPATCH(LoadTriples)(static_cast<const float *>(list.At(run.start)), points);
    return;
  }
  const auto load = SelectRowConverters<double>(list.type).load;
  for (std::int64_t axis = 0; axis < list.channels; ++axis)
  {
    load(list.At(run.start, axis), list.stride[0], points.count, points.coordinate[axis]);
  }
}

void
IncludePoints(const PointBatch & points, Vector & low, Vector & high)
{
  HWY_DYNAMIC_DISPATCH(IncludePoints)(points, low, high);
}

void
MapLine(const PointLine & line, int count, PointBatch & points)
{
  HWY_DYNAMIC_DISPATCH(MapLine)(line, count, points);
}

void
ApplyAffine(const Affine & affine, const PointBatch & points, PointBatch & moved)
{
  HWY_DYNAMIC_DISPATCH(ApplyAffine)(affine, points, moved);
}

PointSet
PointsWithin(const PointBatch & points, const Vector & low, const Vector & high)
{
  return HWY_DYNAMIC_DISPATCH(PointsWithin)(points, low, high);
}

void
NearestOffsets(const PointBatch &  points,
               int                 begin,
               int                 end,
               const InputBuffer & buffer,
               std::int64_t *      offsets,
               double              rounding)
{
  HWY_DYNAMIC_DISPATCH(NearestOffsets)(points, begin, end, buffer, offsets, rounding);
}
} // namespace ginterp::detail
#endif
