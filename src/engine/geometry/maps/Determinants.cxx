#include "engine/geometry/Coordinates.h"
#include "engine/geometry/Vectors.h"
#include "engine/geometry/maps/Displacement.h"

namespace ginterp::detail
{
namespace
{
/** The slope along an axis, from those just before and just after a point.
 *
 * Their mean is right where the map is smooth. On the rim of a
 * warp, beyond which nothing moves, one of them spans a jump. It is then far steeper, and the other is taken. */
Vector
SlopeBetween(const Vector & before, const Vector & after)
{
  constexpr double leastJump = 2;
  if (const Vector change = Difference(after, before); Dot(change, change) > leastJump * leastJump)
  {
    return Dot(before, before) < Dot(after, after) ? before : after;
  }
  return {
    (before[0] + after[0]) / 2, (before[1] + after[1]) / 2, (before[2] + after[2]) / 2, (before[3] + after[3]) / 2
  };
}

/** Null unless the map is that of a displacement field. */
const DisplacementLattice *
FieldBehind(const PointMap & map)
{
  if (const auto * paged = map.target<PagedMap>())
  {
    return &paged->lattice;
  }
  const auto * inMemory = map.target<LatticeMap>();
  return inMemory != nullptr && inMemory->lattice.taps == 2 ? &inMemory->lattice : nullptr;
}

/** Differences one map around a batch of points. For a field, the directions are the axes of its grid. */
class Differencer
{
public:
  Differencer(const PointMap & map, const PointBatch & points)
    : m_Map(map)
    , m_Points(points)
    , m_Centres(ImageOf({}))
    , m_Field(FieldBehind(map))
  {
    if (m_Field != nullptr)
    {
      m_Cell = m_Field->toCells.Inverse().matrix;
      ApplyAffine(m_Field->toCells, points, m_InCells);
    }
  }

  void
  FindDeterminants(unsigned int dimension, double probe, double * determinants) const
  {
    Matrix directions = IdentityMatrix;
    Matrix slopes[PointBatch::Capacity];
    std::fill_n(slopes, m_Points.count, IdentityMatrix);
    for (unsigned int axis = 0; axis < dimension; ++axis)
    {
      const Vector edge = Column(m_Cell, axis);
      directions[axis] = Scaled(edge, 1 / std::sqrt(Dot(edge, edge)));
      const PointSet onNodes = PointsOnNodes(axis);
      if (onNodes != FirstPoints(m_Points.count))
      {
        DifferenceNearby(axis, Scaled(directions[axis], probe), slopes);
      }
      if (onNodes != 0)
      {
        DifferenceNodes(axis, edge, onNodes, slopes);
      }
    }
    std::transform(
      slopes, slopes + m_Points.count, determinants, [ofDirections = Determinant(directions)](const Matrix & m) {
        return Determinant(m) / ofDirections;
      });
  }

private:
  PointBatch
  ImageOf(const Vector & shift) const
  {
    PointBatch moved;
    ApplyAffine({ IdentityMatrix, shift }, m_Points, moved);
    m_Map(moved);
    return moved;
  }

  /** Those on a plane of a field's samples across the axis, with two more such planes on each side. */
  PointSet
  PointsOnNodes(unsigned int axis) const
  {
    constexpr double roundOff = 1e-3; // of a header's floats
    PointSet         set = 0;
    for (int i = 0; m_Field != nullptr && static_cast<int>(axis) < m_Field->dimension && i < m_Points.count; ++i)
    {
      const double x = m_InCells.coordinate[axis][i];
      set |= PointSet{ x > 1.5 && x < m_Field->cells[axis] - 1.5 && DistanceToSample(x) < roundOff } << i;
    }
    return set;
  }

  void
  DifferenceNearby(unsigned int axis, const Vector & step, Matrix * slopes) const
  {
    const double     scale = 1 / std::sqrt(Dot(step, step));
    const PointBatch before = ImageOf(Scaled(step, -1));
    const PointBatch after = ImageOf(step);
    for (int i = 0; i < m_Points.count; ++i)
    {
      const Vector centre = m_Centres.Get(i);
      slopes[i][axis] =
        SlopeBetween(Scaled(Difference(centre, before.Get(i)), scale), Scaled(Difference(after.Get(i), centre), scale));
    }
  }

  /** A field has a kink there. The slope is that of the smooth warp behind its samples, by the difference of fourth
   * order. The mean of both sides would flatten every wave a little, and so change totals by 0.1% and more. */
  void
  DifferenceNodes(unsigned int axis, const Vector & edge, PointSet points, Matrix * slopes) const
  {
    const double     scale = 1 / (12 * std::sqrt(Dot(edge, edge)));
    const PointBatch around[]{
      ImageOf(Scaled(edge, -2)), ImageOf(Scaled(edge, -1)), ImageOf(edge), ImageOf(Scaled(edge, 2))
    };
    ForEachPoint(points, [&](int i) {
      const Vector inner = Difference(around[2].Get(i), around[1].Get(i));
      const Vector outer = Difference(around[3].Get(i), around[0].Get(i));
      slopes[i][axis] = Scaled(Difference(Scaled(inner, 8), outer), scale);
    });
  }

  const PointMap &            m_Map;
  const PointBatch &          m_Points;
  PointBatch                  m_Centres;
  PointBatch                  m_InCells;
  const DisplacementLattice * m_Field{};
  Matrix                      m_Cell{ IdentityMatrix }; // its columns are a cell's edges
};
} // namespace

std::uint64_t
Mapping::FindDeterminants(PointBatch & points, unsigned int dimension, double probe, double * determinants) const
{
  std::fill_n(determinants, points.count, Determinant(m_First.matrix));
  ApplyAffine(m_First, points, points);
  PointSet folded = 0;
  for (const Step & step : m_Steps)
  {
    // Differences of an inverse would magnify the error of its search, so the forward map gives that determinant.
    double own[PointBatch::Capacity];
    if (step.forward)
    {
      step.map(points);
      Differencer(step.forward, points).FindDeterminants(dimension, probe, own);
      std::transform(own, own + points.count, own, [](double determinant) { return 1 / determinant; });
    }
    else
    {
      Differencer(step.map, points).FindDeterminants(dimension, probe, own);
      step.map(points);
    }
    const double ofAffine = Determinant(step.after.matrix);
    for (int i = 0; i < points.count; ++i)
    {
      determinants[i] *= own[i] * ofAffine;
      folded |= PointSet{ own[i] < 0 } << i;
    }
    ApplyAffine(step.after, points, points);
  }
  return folded;
}
} // namespace ginterp::detail
