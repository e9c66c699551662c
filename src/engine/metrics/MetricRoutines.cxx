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

void
PlaceInBins(const JointHistogram & histogram,
            const double *         fixed,
            const double *         moving,
            int                    count,
            BinPlaces &            places)
{
  const Doubles                           d;
  const hn::Rebind<std::int32_t, Doubles> dBin;
  const auto                              bins = static_cast<double>(histogram.bins);
  const auto                              placeOn = [d](const auto & axis, const double * values) HWY_ATTR {
    return hn::Sub(hn::Div(hn::Load(d, values), hn::Set(d, axis.width)), hn::Set(d, axis.offset));
  };
  const auto binOf = [d, bins](hn::Vec<Doubles> place)
                       HWY_ATTR { return hn::Floor(hn::Min(hn::Max(place, hn::Set(d, 2)), hn::Set(d, bins - 3))); };
  for (int i = 0; i < count; i += Lanes)
  {
    const auto place = placeOn(histogram.moving, moving + i);
    const auto movingBin = binOf(place);
    const auto fixedBin = binOf(placeOn(histogram.fixed, fixed + i));
    const auto first = hn::MulAdd(hn::Sub(movingBin, hn::Set(d, 1)), hn::Set(d, bins), fixedBin);
    hn::Store(hn::DemoteTo(dBin, first), dBin, places.first + i);
    hn::Store(hn::Sub(place, movingBin), d, places.fraction + i);
  }
}

/** The lanes that hold those of the points i ... i + Lanes - 1 that are in the set. */
HWY_INLINE hn::Mask<Doubles>
           LanesOf(PointSet points, int i)
{
  const std::uint8_t bits[8]{ static_cast<std::uint8_t>(points >> i & FirstPoints(Lanes)) };
  return hn::LoadMaskBits(Doubles{}, bits);
}

/** The reverse. */
HWY_INLINE PointSet
PointsOf(hn::Mask<Doubles> lanes, int i)
{
  std::uint8_t bits[8]{};
  hn::StoreMaskBits(Doubles{}, lanes, bits);
  return PointSet{ bits[0] } << i;
}

void
AddToBins(const BinPlaces & places, PointSet points, std::int64_t bins, double * counts)
{
  // A batch mostly starts in the background. Its many points would each wait for the last one's addition in memory.
  const std::int32_t                      common = places.first[FirstOf(points)];
  const Doubles                           d;
  const hn::Rebind<std::int32_t, Doubles> dBin;
  hn::Vec<Doubles>                        ofCommon[4];
  std::fill_n(ofCommon, 4, hn::Zero(d));
  alignas(64) double weights[4][PointBatch::Capacity];
  PointSet           others = points;
  for (int i = 0, last = LastOf(points); i <= last; i += Lanes)
  {
    const auto t = hn::Load(d, places.fraction + i);
    const auto isCommon =
      hn::And(LanesOf(points, i), hn::Eq(hn::PromoteTo(d, hn::Load(dBin, places.first + i)), hn::Set(d, common)));
    others &= ~PointsOf(isCommon, i);
    for (int k = 0; k < 4; ++k)
    {
      auto weight = hn::Set(d, ParzenWindow[3][k]);
      for (int power = 2; power >= 0; --power)
      {
        weight = hn::MulAdd(weight, t, hn::Set(d, ParzenWindow[power][k]));
      }
      hn::Store(weight, d, weights[k] + i);
      ofCommon[k] = hn::Add(ofCommon[k], hn::IfThenElseZero(isCommon, weight));
    }
  }
  for (int k = 0; k < 4; ++k)
  {
    counts[common + k * bins] += hn::GetLane(hn::SumOfLanes(d, ofCommon[k]));
  }

  // The four bins lie apart. A vector of them would wait for any earlier store that it partly overlaps.
  for (; others != 0; others &= others - 1)
  {
    const int i = FirstOf(others);
    for (int k = 0; k < 4; ++k)
    {
      counts[places.first[i] + k * bins] += weights[k][i];
    }
  }
}

PointSet
ValuesWithin(const double * values, int count, const ValueRange & range)
{
  const Doubles d;
  PointSet      set = 0;
  for (int i = 0; i < count; i += Lanes)
  {
    const auto x = hn::Load(d, values + i);
    set |= PointsOf(hn::And(hn::Ge(x, hn::Set(d, range.lowest)), hn::Le(x, hn::Set(d, range.highest))), i);
  }
  return set;
}

void
SumRows(const std::vector<const double *> & rows, std::int64_t count, double * sums)
{
  const Doubles          d;
  constexpr std::int64_t vectors = 4;
  std::int64_t           i = 0;
  for (; i + vectors * Lanes <= count; i += vectors * Lanes)
  {
    hn::Vec<Doubles> block[vectors];
    std::fill_n(block, vectors, hn::Zero(d));
    for (const double * row : rows)
    {
      for (std::int64_t k = 0; k < vectors; ++k)
      {
        block[k] = hn::Add(block[k], hn::LoadU(d, row + i + k * Lanes));
      }
    }
    for (std::int64_t k = 0; k < vectors; ++k)
    {
      hn::StoreU(block[k], d, sums + i + k * Lanes);
    }
  }
  std::fill(sums + i, sums + count, 0.0);
  for (const double * row : rows)
  {
    std::transform(sums + i, sums + count, row + i, sums + i, std::plus<>());
  }
}

bool
KeepOnly(PointSet points, int count, double * values)
{
  const Doubles d;
  auto          differences = hn::Zero(d); // x - x is zero for a finite x, and NaN for any other
  for (int i = 0; i < count; i += Lanes)
  {
    const auto x = hn::IfThenElseZero(LanesOf(points, i), hn::Load(d, values + i));
    hn::Store(x, d, values + i);
    differences = hn::Or(differences, hn::Sub(x, x));
  }
  return hn::AllTrue(d, hn::Eq(differences, hn::Zero(d)));
}

template <int VDimension>
constexpr MetricRoutines RoutinesOfDimension{
  &AddMoments<VDimension>, &AddToNodes<VDimension>, &PlaceInBins, &AddToBins, &ValuesWithin, &SumRows, &KeepOnly
};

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
