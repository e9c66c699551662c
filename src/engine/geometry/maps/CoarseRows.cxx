#include "engine/geometry/maps/CoarseRows.h"

#include "base/Simd.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/geometry/maps/CoarseRows.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/** In cells. With longer steps, a cell has too few points to pay for its polynomial. */
constexpr double LongestCoarseStep = 0.25;

/** A line along the first axis of a lattice, in cells. Point i lies at start + i step on that axis. */
struct CoarseRow
{
  Vector start;
  double step;
  int    count;
};

template <int VDimension, int VTaps, typename TNode>
class CoarseRowDisplacer
{
public:
  CoarseRowDisplacer(const DisplacementLattice & lattice, const CoarseRow & row)
    : m_Lattice(lattice)
    , m_Row(row)
  {}

  /** Adds the matrix times each point's displacement. */
  void
  AddTo(const Matrix & matrix, PointBatch & points)
  {
    const int first = CellOf(m_Row.start[0], 0);
    const int last = CellOf(m_Row.start[0] + (m_Row.count - 1) * m_Row.step, 0);
    const int lowest = std::min(first, last);
    FindNodes(matrix, lowest, std::abs(last - first) + VTaps);

    // The displacement is continuous, so it does not matter which cell gets a point on their border.
    const bool   ascends = m_Row.step > 0;
    const double pointsPerCell = 1 / m_Row.step;
    for (int cell = first, begin = 0; begin < m_Row.count; cell += ascends ? 1 : -1)
    {
      const double border = (cell + int{ ascends } - m_Row.start[0]) * pointsPerCell;
      const int    end = cell == last ? m_Row.count : std::clamp(static_cast<int>(border) + 1, begin, m_Row.count);
      AddInCell(cell, m_Nodes + (cell - lowest), begin, end, points);
      begin = end;
    }
  }

private:
  using Doubles = hn::CappedTag<double, 8>;
  static constexpr int Lanes = static_cast<int>(hn::MaxLanes(Doubles{}));
  static constexpr int MostNodes = static_cast<int>(PointBatch::Capacity * LongestCoarseStep) + 2 + VTaps;

  int
  CellOf(double u, int axis) const
  {
    return static_cast<int>(std::clamp(u, 0.0, m_Lattice.cells[axis] - 1));
  }

  /** The nodes along the row: the sums over the other axes, times the matrix. */
  void
  FindNodes(const Matrix & matrix, int first, int count)
  {
    const TNode * corner = static_cast<const TNode *>(m_Lattice.nodes) + std::int64_t{ first } * VDimension;
    double        weights[3][VTaps]{ {}, {}, { VDimension == 2 ? 1.0 : 0.0 } };
    for (int axis = 1; axis < VDimension; ++axis)
    {
      const int    cell = CellOf(m_Row.start[axis], axis);
      const double t = std::clamp(m_Row.start[axis] - cell, 0.0, 1.0);
      corner += cell * m_Lattice.stride[axis];
      for (int tap = 0; tap < VTaps; ++tap)
      {
        for (int power = VTaps - 1; power >= 0; --power)
        {
          weights[axis][tap] = weights[axis][tap] * t + m_Lattice.polynomial[tap][power];
        }
      }
    }
    for (int n = 0; n < count; ++n, corner += VDimension)
    {
      double sum[VDimension]{};
      for (int k = 0; k < (VDimension == 2 ? 1 : VTaps); ++k)
      {
        for (int j = 0; j < VTaps; ++j)
        {
          const TNode * node = corner + j * m_Lattice.stride[1] + k * m_Lattice.stride[2];
          for (int c = 0; c < VDimension; ++c)
          {
            sum[c] += weights[1][j] * weights[2][k] * node[c];
          }
        }
      }
      for (int axis = 0; axis < 3; ++axis)
      {
        m_Nodes[n][axis] = 0;
        for (int c = 0; c < VDimension; ++c)
        {
          m_Nodes[n][axis] += matrix[axis][c] * sum[c];
        }
      }
    }
  }

  HWY_INLINE void
  AddInCell(int cell, const double (*nodes)[3], int begin, int end, PointBatch & points) const
  {
    const Doubles    d;
    hn::Vec<Doubles> polynomial[3][VTaps];
    for (int axis = 0; axis < 3; ++axis)
    {
      for (int power = 0; power < VTaps; ++power)
      {
        double coefficient = 0;
        for (int tap = 0; tap < VTaps; ++tap)
        {
          coefficient += m_Lattice.polynomial[tap][power] * nodes[tap][axis];
        }
        polynomial[axis][power] = hn::Set(d, coefficient);
      }
    }
    for (int i = begin / Lanes * Lanes; i < end; i += Lanes)
    {
      const auto index = hn::Add(hn::Iota(d, 0), hn::Set(d, i));
      const auto inCell = hn::And(hn::Ge(index, hn::Set(d, begin)), hn::Lt(index, hn::Set(d, end)));
      auto       t = hn::MulAdd(index, hn::Set(d, m_Row.step), hn::Set(d, m_Row.start[0] - cell));
      t = hn::Min(hn::Max(t, hn::Zero(d)), hn::Set(d, 1));
      for (int axis = 0; axis < 3; ++axis)
      {
        auto sum = polynomial[axis][VTaps - 1];
        for (int power = VTaps - 2; power >= 0; --power)
        {
          sum = hn::MulAdd(sum, t, polynomial[axis][power]);
        }
        double * x = points.coordinate[axis] + i;
        hn::Store(hn::Add(hn::Load(d, x), hn::IfThenElseZero(inCell, sum)), d, x);
      }
    }
  }

  const DisplacementLattice & m_Lattice;
  const CoarseRow &           m_Row;
  double                      m_Nodes[MostNodes][3];
};

template <int VDimension, int VTaps, typename TNode>
bool
MapCoarseRow(const DisplacementLattice & lattice,
             const Affine &              after,
             const PointLine &           line,
             int                         count,
             PointBatch &                points)
{
  constexpr double roundOff = 1e-11;
  const PointLine  inCells = line.MovedBy(lattice.toCells);
  CoarseRow        row{ {}, inCells.step[0], count };
  for (int axis = 0; axis < VDimension; ++axis)
  {
    const double start = row.start[axis] = inCells.origin[axis] + line.first * inCells.step[axis];
    const double length = (count - 1) * inCells.step[axis];
    const auto   isWithin = [&](double u) { return u >= lattice.low[axis] && u <= lattice.high[axis]; };
    if (!isWithin(start) || !isWithin(start + length) || (axis > 0 && std::abs(length) > roundOff))
    {
      return false;
    }
  }
  ginterp::detail::MapLine(line.MovedBy(after), count, points);
  CoarseRowDisplacer<VDimension, VTaps, TNode>(lattice, row).AddTo(after.matrix, points);
  return true;
}

template <int VDimension>
constexpr std::array CoarseRowsByTaps{ &MapCoarseRow<VDimension, 2, float>,
                                       &MapCoarseRow<VDimension, 2, double>,
                                       &MapCoarseRow<VDimension, 3, double>,
                                       &MapCoarseRow<VDimension, 4, double> };

bool
TryCoarseRow(const DisplacementLattice & lattice,
             const Affine &              after,
             const PointLine &           line,
             int                         count,
             PointBatch &                points)
{
  const Vector &   toCells = lattice.toCells.matrix[0];
  const double     step = toCells[0] * line.step[0] + toCells[1] * line.step[1] + toCells[2] * line.step[2];
  const bool       movesInTime = after.matrix[3][0] != 0 || after.matrix[3][1] != 0 || after.matrix[3][2] != 0;
  constexpr double shortestStep = 1e-9;
  if (!(std::abs(step) <= LongestCoarseStep) || std::abs(step) < shortestStep || movesInTime)
  {
    return false;
  }
  const auto & routines = lattice.dimension == 2 ? CoarseRowsByTaps<2> : CoarseRowsByTaps<3>;
  return routines[lattice.type == ScalarType::Float32 ? 0 : lattice.taps - 1](lattice, after, line, count, points);
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ginterp::detail
{
HWY_EXPORT(TryCoarseRow);

bool
TryToMapCoarseRow(const DisplacementLattice & lattice,
                  const Affine &              after,
                  const PointLine &           line,
                  int                         count,
                  PointBatch &                points)
{
  return HWY_DYNAMIC_DISPATCH(TryCoarseRow)(lattice, after, line, count, points);
}
} // namespace ginterp::detail
#endif
