#include "engine/metrics/MetricRoutines.h"

#include "base/Simd.h"
#include "engine/geometry/Coordinates.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/metrics/MetricRoutines.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;
using Doubles = hn::CappedTag<double, 8>;
constexpr int Lanes = static_cast<int>(hn::MaxLanes(Doubles{}));


template <int VDimension>
void
AddMoments(const PointBatch & points, const PointBatch & vectors, double * sums)
{
  const Doubles d;
  for (int axis = 0; axis < VDimension; ++axis)
  {
    hn::Vec<Doubles> moments[VDimension + 1];
    std::fill_n(moments, VDimension + 1, hn::Zero(d));
    for (int i = 0; i < points.count; i += Lanes)
    {
      const auto exists = hn::FirstN(d, std::min(Lanes, points.count - i));
      const auto vector = hn::IfThenElseZero(exists, hn::Load(d, vectors.coordinate[axis] + i));
      moments[0] = hn::Add(moments[0], vector);
      for (int k = 0; k < VDimension; ++k)
      {
        moments[k + 1] =
          hn::MulAdd(vector, hn::IfThenElseZero(exists, hn::Load(d, points.coordinate[k] + i)), moments[k + 1]);
      }
    }
    for (int k = 0; k <= VDimension; ++k)
    {
      sums[k * VDimension + axis] += hn::GetLane(hn::SumOfLanes(d, moments[k]));
    }
  }
}

template <int VDimension, int VTaps>
HWY_INLINE void
AddPointToNodes(const DisplacementLattice & lattice, const Vector & inCells, const Vector & vector, double * nodes)
{
  double weights[VDimension][VTaps];
  for (int a = 0; a < VDimension; ++a)
  {
    const double u = std::clamp(inCells[a], 0.0, lattice.cells[a]);
    const double cell = std::min(std::floor(u), lattice.cells[a] - 1);
    nodes += static_cast<std::int64_t>(cell) * lattice.stride[a];
    for (int tap = 0; tap < VTaps; ++tap)
    {
      weights[a][tap] = lattice.polynomial[tap][VTaps - 1];
      for (int power = VTaps - 2; power >= 0; --power)
      {
        weights[a][tap] = weights[a][tap] * (u - cell) + lattice.polynomial[tap][power];
      }
    }
  }
  // The taps along axis 0, with their components, are one run in memory.
  double run[VTaps * VDimension];
  for (int k = 0; k < VTaps * VDimension; ++k)
  {
    run[k] = weights[0][k / VDimension] * vector[k % VDimension];
  }
  constexpr int planes = VDimension == 3 ? VTaps : 1;
  for (int z = 0; z < planes; ++z)
  {
    for (int y = 0; y < VTaps; ++y)
    {
      const double weight = weights[1][y] * (VDimension == 3 ? weights[VDimension - 1][z] : 1);
      double *     row = nodes + y * lattice.stride[1] + z * lattice.stride[2];
      for (int k = 0; k < VTaps * VDimension; ++k)
      {
        row[k] += weight * run[k];
      }
    }
  }
}

template <int VDimension>
void
AddToNodes(const DisplacementLattice & lattice, const PointBatch & points, const PointBatch & vectors, double * nodes)
{
  PointBatch inCells;
  ApplyAffine(lattice.toCells, points, inCells);
  const PointSet inside = PointsWithin(inCells, lattice.low, lattice.high);
  const auto     add = lattice.taps == 4   ? &AddPointToNodes<VDimension, 4>
                       : lattice.taps == 3 ? &AddPointToNodes<VDimension, 3>
                                           : &AddPointToNodes<VDimension, 2>;
  for (int i = 0; i < points.count; ++i)
  {
    if (const Vector vector = vectors.Get(i); Contains(inside, i) && vector != Vector{})
    {
      add(lattice, inCells.Get(i), vector, nodes);
    }
  }
}

template <int VDimension>
constexpr MetricRoutines RoutinesOfDimension{ &AddMoments<VDimension>, &AddToNodes<VDimension> };

MetricRoutines
MetricRoutinesFor(unsigned int dimension)
{
  return dimension == 2 ? RoutinesOfDimension<2> : RoutinesOfDimension<3>;
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ginterp::detail
{
HWY_EXPORT(MetricRoutinesFor);

MetricRoutines
SelectMetricRoutines(unsigned int dimension)
{
  return HWY_DYNAMIC_DISPATCH(MetricRoutinesFor)(dimension);
}
} // namespace ginterp::detail
#endif
