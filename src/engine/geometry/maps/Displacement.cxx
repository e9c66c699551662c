#include "engine/geometry/maps/Displacement.h"

#include "base/FetchAhead.h"
#include "base/Memory.h"
#include "base/Simd.h"
#include "engine/geometry/Coordinates.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/geometry/maps/Displacement.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/** Coordinates and weights that differ by less than this differ by round-off alone. */
constexpr double RoundOff = 1e-11;

template <int VDimension, int VTaps, typename TNode>
class Displacer
{
public:
  static void
  Run(const DisplacementLattice & lattice, PointBatch & points)
  {
    thread_local PointBatch inCells; // clearing a new one would cost as much as filling it
    ApplyAffine(lattice.toCells, points, inCells);
    if (const PointSet inside = PointsWithin(inCells, lattice.low, lattice.high); inside != 0)
    {
      Displacer displacer(lattice, inCells.count);
      displacer.Move(inCells, inside, points);
    }
  }

private:
  static constexpr int Capacity = PointBatch::Capacity;
  static constexpr int LineCapacity = 2 * Capacity + VTaps;
  using Doubles = hn::CappedTag<double, 8>;
  static constexpr int Lanes = static_cast<int>(hn::MaxLanes(Doubles{}));

  /** A point's taps along axis 0, with their components, are one run in memory. */
  static constexpr int RunLength = VTaps * VDimension;
  using RunTag = hn::CappedTag<double, 4>;
  static constexpr int RunLanes = static_cast<int>(hn::MaxLanes(RunTag{}));

  Displacer(const DisplacementLattice & lattice, int count)
    : m_Lattice(lattice)
    , m_Count(count)
  {}

  void
  Move(const PointBatch & inCells, PointSet inside, PointBatch & points)
  {
    Locate(inCells, 0, m_Count);
    const int  first = std::min(m_Cell[0][0], m_Cell[0][m_Count - 1]);
    const int  length = std::abs(m_Cell[0][m_Count - 1] - m_Cell[0][0]) + VTaps;
    const bool byRow = length <= LineCapacity && LieOnOneRow(inCells);
    for (int axis = 1; axis < VDimension; ++axis)
    {
      Locate(inCells, axis, byRow ? 1 : m_Count);
    }

    const auto * nodes = static_cast<const TNode *>(m_Lattice.nodes);
    if (byRow)
    {
      // The points share their weights on the other axes, so those sums are done once for each node.
      const TNode *      row = nodes + std::int64_t{ first } * VDimension;
      alignas(64) double line[LineCapacity * VDimension];
      std::fill_n(line, length * VDimension, 0.0);
      AddRows<VDimension - 1>(row, 1, length * VDimension, line);
      MovePoints(inside, points, [&](int i, double *) { return line + (m_Cell[0][i] - first) * VDimension; });
      return;
    }
    MovePoints(inside, points, [&](int i, double * sums) HWY_ATTR {
      const TNode * corner = nodes;
      for (int axis = 0; axis < VDimension; ++axis)
      {
        corner += m_Cell[axis][i] * m_Lattice.stride[axis];
      }
      if constexpr (VTaps == 2)
      {
        // A field is too large for the cache. The walk goes on along axis 1.
        FetchAhead(corner, 3 * m_Lattice.stride[1] + (VDimension == 3 ? i % 2 * m_Lattice.stride[2] : 0));
      }
      for (int k = 0; k < RunLength; k += RunLanes)
      {
        const int at = std::min(k, RunLength - RunLanes); // the last vector overlaps the one before
        hn::StoreU(SumRuns<VDimension - 1>(corner + at, i), RunTag{}, sums + at);
      }
      return sums;
    });
  }

  /** Sets the cells and weights of the first `count` points along one axis. */
  void
  Locate(const PointBatch & inCells, int axis, int count)
  {
    const Doubles                           d;
    const hn::Rebind<std::int32_t, Doubles> dCell;
    const auto                              cells = hn::Set(d, m_Lattice.cells[axis]);
    for (int i = 0; i < count; i += Lanes)
    {
      auto u = hn::Load(d, inCells.coordinate[axis] + i);
      u = hn::Min(hn::IfThenElseZero(hn::Gt(u, hn::Zero(d)), u), cells); // NaN goes to 0
      const auto cell = hn::Min(hn::Floor(u), hn::Sub(cells, hn::Set(d, 1)));
      const auto t = hn::Sub(u, cell);
      hn::Store(hn::DemoteTo(dCell, cell), dCell, m_Cell[axis] + i);
      for (int tap = 0; tap < VTaps; ++tap)
      {
        auto weight = hn::Set(d, m_Lattice.polynomial[tap][VTaps - 1]);
        for (int power = VTaps - 2; power >= 0; --power)
        {
          weight = hn::MulAdd(weight, t, hn::Set(d, m_Lattice.polynomial[tap][power]));
        }
        hn::Store(weight, d, m_Weight[axis][tap] + i);
      }
    }
  }

  /** Whether all the points lie between the first and the last, on a line along axis 0. */
  bool
  LieOnOneRow(const PointBatch & inCells) const
  {
    Vector low = inCells.Get(0);
    if (!(std::abs(inCells.coordinate[1][m_Count - 1] - low[1]) <= RoundOff))
    {
      return false; // nearly every bent or turned row ends here
    }
    Vector high = low;
    low[0] = std::min(low[0], inCells.coordinate[0][m_Count - 1]);
    high[0] = std::max(high[0], inCells.coordinate[0][m_Count - 1]);
    for (unsigned int axis = 1; axis < MaximumDimension; ++axis)
    {
      low[axis] -= RoundOff;
      high[axis] += RoundOff;
    }
    return PointsWithin(inCells, low, high) == FirstPoints(m_Count);
  }

  /** Adds the first point's rows, over the axes 1 ... VAxis, to `line`. */
  template <int VAxis>
  HWY_INLINE void
  AddRows(const TNode * HWY_RESTRICT row, double weight, int count, double * HWY_RESTRICT line) const
  {
    if constexpr (VAxis == 0)
    {
      for (int k = 0; k < count; k += CacheLine / sizeof(TNode))
      {
        FetchAhead(row, 2 * m_Lattice.stride[1] + k);
      }
      for (int k = 0; k < count; ++k)
      {
        line[k] += weight * row[k];
      }
    }
    else
    {
      row += m_Cell[VAxis][0] * m_Lattice.stride[VAxis];
      HWY_UNROLL(1)
      for (int tap = 0; tap < VTaps; ++tap, row += m_Lattice.stride[VAxis])
      {
        // A field is usually sampled on its own grid, where one row of the four has all the weight.
        if (const double own = m_Weight[VAxis][tap][0]; own > RoundOff)
        {
          AddRows<VAxis - 1>(row, weight * own, count, line);
        }
      }
    }
  }

  /** Part of point i's run along axis 0, summed over the taps of the axes 1 ... VAxis. */
  template <int VAxis>
  HWY_INLINE hn::Vec<RunTag>
             SumRuns(const TNode * run, int i) const
  {
    const RunTag d;
    if constexpr (VAxis > 0)
    {
      auto sum = hn::Mul(hn::Set(d, m_Weight[VAxis][0][i]), SumRuns<VAxis - 1>(run, i));
      for (int tap = 1; tap < VTaps; ++tap)
      {
        const auto term = SumRuns<VAxis - 1>(run + tap * m_Lattice.stride[VAxis], i);
        sum = hn::MulAdd(hn::Set(d, m_Weight[VAxis][tap][i]), term, sum);
      }
      return sum;
    }
    else if constexpr (std::is_same_v<TNode, float>)
    {
      return hn::PromoteTo(d, hn::LoadU(hn::Rebind<float, RunTag>{}, run));
    }
    else
    {
      return hn::LoadU(d, run);
    }
  }

  /** Sums the taps of axis 0. runOf(i, scratch) yields point i's run, summed over the other axes. */
  template <typename TRunOf>
  HWY_INLINE void
  MovePoints(PointSet inside, PointBatch & points, TRunOf runOf) const
  {
    for (int i = 0; i < m_Count; ++i)
    {
      if (Contains(inside, i))
      {
        double         scratch[RunLength];
        const double * run = runOf(i, scratch);
        for (int c = 0; c < VDimension; ++c)
        {
          double displacement = m_Weight[0][0][i] * run[c];
          for (int tap = 1; tap < VTaps; ++tap)
          {
            displacement += m_Weight[0][tap][i] * run[tap * VDimension + c];
          }
          points.coordinate[c][i] += displacement;
        }
      }
    }
  }

  alignas(64) double m_Weight[VDimension][VTaps][Capacity];
  alignas(64) std::int32_t m_Cell[VDimension][Capacity];
  const DisplacementLattice & m_Lattice;
  const int                   m_Count;
};

template <int VDimension>
DisplacementRoutine
SelectByTaps(const DisplacementLattice & lattice)
{
  constexpr std::array byTaps{ &Displacer<VDimension, 2, double>::Run,
                               &Displacer<VDimension, 3, double>::Run,
                               &Displacer<VDimension, 4, double>::Run };
  return lattice.type == ScalarType::Float32 ? &Displacer<VDimension, 2, float>::Run : byTaps.at(lattice.taps - 2);
}

DisplacementRoutine
SelectDisplacer(const DisplacementLattice & lattice)
{
  return lattice.dimension == 2 ? SelectByTaps<2>(lattice) : SelectByTaps<3>(lattice);
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ginterp::detail
{
HWY_EXPORT(SelectDisplacer);

DisplacementRoutine
SelectDisplacementRoutine(const DisplacementLattice & lattice)
{
  return HWY_DYNAMIC_DISPATCH(SelectDisplacer)(lattice);
}
} // namespace ginterp::detail
#endif
