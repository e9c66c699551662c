#include "engine/sample/routines/LinearRoutines.h"

#include "base/FetchAhead.h"
#include "base/Memory.h"
#include "base/Simd.h"
#include "engine/geometry/Coordinates.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/sample/routines/LinearRoutines.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;
using Doubles = hn::CappedTag<double, 8>;
constexpr int Lanes = static_cast<int>(hn::MaxLanes(Doubles{}));
constexpr int Capacity = PointBatch::Capacity;

template <typename TVector>
HWY_INLINE TVector
Lerp(TVector a, TVector b, TVector t)
{
  return hn::MulAdd(hn::Sub(b, a), t, a);
}

/** The cell of each point: the offset of its first corner, and the point's place in it. */
template <int VDimension, typename TReal>
struct LinearCells
{
  LinearCells(const InputBuffer & buffer, const PointBatch & indices)
  {
    const Doubles                     d;
    const hn::RebindToSigned<Doubles> dOffset;
    const auto                        magic = hn::Set(d, IntegerMagic);
    hn::Vec<Doubles>                  start[VDimension];
    hn::Vec<Doubles>                  last[VDimension];
    hn::Vec<Doubles>                  stride[VDimension];
    for (int a = 0; a < VDimension; ++a)
    {
      start[a] = hn::Set(d, static_cast<double>(buffer.box.start[a]));
      last[a] = hn::Set(d, static_cast<double>(buffer.box.size[a] - 1));
      stride[a] = hn::Set(d, static_cast<double>(buffer.stride[a]));
    }
    for (int i = 0, count = indices.count; i < count; i += Lanes)
    {
      auto sum = magic;
      for (int a = 0; a < VDimension; ++a)
      {
        auto u = hn::Sub(hn::Load(d, indices.coordinate[a] + i), start[a]);
        u = hn::Min(hn::IfThenElseZero(hn::Gt(u, hn::Zero(d)), u), last[a]); // NaN goes to 0
        const auto cell = hn::Min(hn::Floor(u), hn::Sub(last[a], hn::Set(d, 1)));
        sum = hn::MulAdd(cell, stride[a], sum);
        if constexpr (std::is_same_v<TReal, float>)
        {
          const hn::Rebind<float, Doubles> dFloat;
          hn::Store(hn::DemoteTo(dFloat, hn::Sub(u, cell)), dFloat, fraction[a] + i);
        }
        else
        {
          hn::Store(hn::Sub(u, cell), d, fraction[a] + i);
        }
      }
      hn::Store(hn::Sub(hn::BitCast(dOffset, sum), hn::BitCast(dOffset, magic)), dOffset, offset + i);
    }
  }

  alignas(CacheLine) std::int64_t offset[Capacity];
  alignas(CacheLine) TReal fraction[VDimension][Capacity];
};

/** Copies the two corners along axis 0 of each row of each cell. */
template <int VDimension, typename TStored, typename TScalar>
HWY_INLINE void
GatherPairs(const InputBuffer & samples, const std::int64_t * offsets, int count, TScalar (*pairs)[2 * Capacity])
{
  const auto * origin = static_cast<const TStored *>(samples.data);
  const Index  stride = samples.stride;
  const auto   gather = [&](auto copyPair) HWY_ATTR {
    for (std::int64_t i = 0; i < count; ++i)
    {
      for (int row = 0; row < 1 << (VDimension - 1); ++row)
      {
        copyPair(origin + offsets[i] + row % 2 * stride[1] + row / 2 * stride[2], pairs[row] + 2 * i);
      }
    }
  };
  if (std::is_same_v<TStored, TScalar> && stride[0] == 1)
  {
    gather([](const TStored * from, TScalar * to) HWY_ATTR { std::memcpy(to, from, 2 * sizeof(TScalar)); });
  }
  else
  {
    gather([step = stride[0]](const TStored * from, TScalar * to) HWY_ATTR {
      to[0] = static_cast<TScalar>(from[0]);
      to[1] = static_cast<TScalar>(from[step]);
    });
  }
}

/** TScalar is float for float samples, and else double. */
template <int VDimension, typename TScalar>
HWY_INLINE void
SampleLinearAs(const InputBuffer & samples, const PointBatch & indices, double * values)
{
  const LinearCells<VDimension, double> cells(samples, indices);
  const int                             count = static_cast<int>(RoundUp(indices.count, Lanes));

  constexpr int              rows = 1 << (VDimension - 1);
  alignas(CacheLine) TScalar pairs[rows][2 * Capacity];
  if (!IsInteger(samples.type))
  {
    GatherPairs<VDimension, TScalar>(samples, cells.offset, count, pairs);
  }
  else if constexpr (std::is_same_v<TScalar, double>)
  {
    VisitScalarType(samples.type, [&](auto zero) HWY_ATTR {
      GatherPairs<VDimension, decltype(zero)>(samples, cells.offset, count, pairs);
    });
  }
  const Doubles                      d;
  const hn::Rebind<TScalar, Doubles> dScalar;
  for (std::int64_t i = 0; i < count; i += Lanes)
  {
    hn::Vec<Doubles> sums[rows];
    for (int row = 0; row < rows; ++row)
    {
      hn::Vec<decltype(dScalar)> a;
      hn::Vec<decltype(dScalar)> b;
      hn::LoadInterleaved2(dScalar, pairs[row] + 2 * i, a, b);
      if constexpr (std::is_same_v<TScalar, float>)
      {
        sums[row] = Lerp(hn::PromoteTo(d, a), hn::PromoteTo(d, b), hn::Load(d, cells.fraction[0] + i));
      }
      else
      {
        sums[row] = Lerp(a, b, hn::Load(d, cells.fraction[0] + i));
      }
    }
    auto sum = Lerp(sums[0], sums[1], hn::Load(d, cells.fraction[1] + i));
    if constexpr (VDimension == 3)
    {
      sum = Lerp(sum, Lerp(sums[2], sums[3], hn::Load(d, cells.fraction[1] + i)), hn::Load(d, cells.fraction[2] + i));
    }
    hn::StoreU(sum, d, values + i);
  }
}

template <int VDimension>
void
SampleLinear(const InputBuffer & samples, const PointBatch & indices, double * values)
{
  if (samples.type == ScalarType::Float32)
  {
    SampleLinearAs<VDimension, float>(samples, indices, values);
  }
  else
  {
    SampleLinearAs<VDimension, double>(samples, indices, values);
  }
}

/** The lanes run across a node's components. Those beyond them hold the next node's, and are dropped. */
template <int VDimension>
void
SampleVectors(const InputBuffer & vectors, const PointBatch & indices, PointBatch & results)
{
  const LinearCells<VDimension, float> cells(vectors, indices);
  const auto *                         origin = static_cast<const float *>(vectors.data);
  const int                            count = static_cast<int>(RoundUp(indices.count, Lanes));
  const Index                          stride = vectors.stride;

  const hn::CappedTag<float, 4> dNode;
  alignas(CacheLine) float      nodes[4 * Capacity];
  for (std::int64_t i = 0; i < count; ++i)
  {
    FetchAhead(origin, cells.offset[i] + 3 * stride[1] + (VDimension == 3 ? i % 2 * stride[2] : 0));
    for (int c = 0; c < 4; c += static_cast<int>(hn::MaxLanes(dNode)))
    {
      const auto alongRow = [&](const float * corner) HWY_ATTR {
        return Lerp(
          hn::LoadU(dNode, corner), hn::LoadU(dNode, corner + VDimension), hn::Set(dNode, cells.fraction[0][i]));
      };
      const auto inPlane = [&](const float * corner) HWY_ATTR {
        return Lerp(alongRow(corner), alongRow(corner + stride[1]), hn::Set(dNode, cells.fraction[1][i]));
      };
      const float * corner = origin + cells.offset[i] + c;
      auto          sum = inPlane(corner);
      if constexpr (VDimension == 3)
      {
        sum = Lerp(sum, inPlane(corner + stride[2]), hn::Set(dNode, cells.fraction[2][i]));
      }
      hn::Store(sum, dNode, nodes + 4 * i + c);
    }
  }
  const Doubles                    d;
  const hn::Rebind<float, Doubles> dFloat;
  for (std::int64_t i = 0; i < count; i += Lanes)
  {
    hn::Vec<decltype(dFloat)> components[4];
    hn::LoadInterleaved4(dFloat, nodes + 4 * i, components[0], components[1], components[2], components[3]);
    for (int a = 0; a < VDimension; ++a)
    {
      hn::Store(hn::PromoteTo(d, components[a]), d, results.coordinate[a] + i);
    }
  }
}

LinearRoutines
LinearRoutinesFor(unsigned int dimension)
{
  if (dimension == 2)
  {
    return { &SampleLinear<2>, &SampleVectors<2> };
  }
  return { &SampleLinear<3>, &SampleVectors<3> };
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ginterp::detail
{
HWY_EXPORT(LinearRoutinesFor);

LinearRoutines
SelectLinearRoutines(unsigned int dimension)
{
  return HWY_DYNAMIC_DISPATCH(LinearRoutinesFor)(dimension);
}
} // namespace ginterp::detail
#endif
