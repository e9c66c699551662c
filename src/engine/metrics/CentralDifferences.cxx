#include "engine/metrics/CentralDifferences.h"

namespace ginterp::detail
{
namespace
{
/** Takes our own round-off out of an index. */
Vector
SnappedIndex(Vector index)
{
  std::for_each(index.begin(), index.end(), [](double & x) { x = SnappedToHalves(x, PointTolerance); });
  return index;
}

/** The points as a run of the box's samples along axis 0, if they are one. They are in each step of SyN. */
std::optional<Box>
RunOfSamples(const PointBatch & indices, const Box & box)
{
  const Vector first = indices.Get(0);
  if (!std::all_of(first.begin(), first.end(), IsOnSample) ||
      Extent(box, Rules::ItkExactly).Inside(indices) != FirstPoints(indices.count))
  {
    return std::nullopt;
  }
  const Box run{ NearestIndex(first, box, 0.5), { indices.count, 1, 1, 1 } };
  Vector    low;
  Vector    high;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    low[axis] = static_cast<double>(run.start[axis]) - PointTolerance;
    high[axis] = static_cast<double>(run.start[axis] + run.size[axis] - 1) + PointTolerance;
  }
  for (int i = 0; i < indices.count; ++i)
  {
    if (std::abs(indices.coordinate[0][i] - first[0] - i) > PointTolerance)
    {
      return std::nullopt;
    }
  }
  return PointsWithin(indices, low, high) == FirstPoints(indices.count) ? std::optional(run) : std::nullopt;
}
} // namespace

CentralDifferences::CentralDifferences(const MetricImage & image, unsigned int dimension)
  : m_Image(image)
  , m_Dimension(dimension)
  , m_SurelyInside(Extent(image.grid.box, Rules::ItkExactly).Widened(-PointTolerance))
  , m_PerhapsInside(m_SurelyInside.Widened(2 * PointTolerance))
  , m_Linear(SelectLinearRoutines(dimension))
  , m_Load(SelectRowConverters<double>(image.GetSamples().type).load)
{
  const Matrix toIndex = image.grid.IndexToPhysical().Inverse().matrix;
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    for (unsigned int row = 0; row < dimension; ++row)
    {
      m_Steps[axis][row] = toIndex[row][axis] * image.grid.spacing[axis];
      m_StepsToNeighbours &= std::abs(std::abs(m_Steps[axis][row]) - IdentityMatrix[axis][row]) < PointTolerance;
    }
  }
}

PointSet
CentralDifferences::ReadAtPoints(const PointBatch & indices, unsigned int axis, double * differences)
{
  double   ends[2][PointBatch::Capacity];
  PointSet inside = FirstPoints(indices.count);
  PointSet onRim = 0;
  for (const int end : { 0, 1 })
  {
    Affine shift;
    std::transform(m_Steps[axis].begin(), m_Steps[axis].end(), shift.offset.begin(), [end](double step) {
      return step * (end - 0.5);
    });
    ApplyAffine(shift, indices, m_Moved);
    if (const PointSet doubtful = inside & ~m_SurelyInside.Inside(m_Moved); doubtful != 0)
    {
      inside &= m_PerhapsInside.Inside(m_Moved);
      onRim |= doubtful;
    }
    m_Linear.sampleScalars(m_Image.GetSamples(), m_Moved, ends[end]);
  }
  std::transform(
    ends[1],
    ends[1] + indices.count,
    ends[0],
    differences,
    [scale = 1 / m_Image.grid.spacing[axis]](double after, double before) { return (after - before) * scale; });
  ZeroOutside(inside, indices.count, differences);
  return inside & onRim;
}

PointSet
CentralDifferences::ReadAtSamples(const Box & run, unsigned int axis, double * differences) const
{
  const InputBuffer & samples = m_Image.GetSamples();
  const std::int64_t  count = run.size[0];
  const std::int64_t  place = run.start[axis] - samples.box.start[axis];
  const bool          startsOnFace = place == 0;
  const bool          endsOnFace = place + run.size[axis] == samples.box.size[axis];

  // A sample on a face stands for its missing neighbour.
  const auto loadMoved = [&](std::int64_t by, std::int64_t skipped, std::int64_t length, double * values) {
    Index index = run.start;
    index[0] += skipped;
    index[axis] += by;
    m_Load(samples.At(index), 1, length, values + skipped);
  };
  double   before[PointBatch::Capacity];
  double   after[PointBatch::Capacity];
  PointSet onRim = 0;
  if (axis == 0)
  {
    loadMoved(startsOnFace ? 0 : -1, 0, 1, before);
    loadMoved(-1, 1, count - 1, before);
    loadMoved(endsOnFace ? 0 : 1, count - 1, 1, after);
    if (count > 1)
    {
      loadMoved(1, 0, count - 1, after);
    }
    onRim = PointSet{ startsOnFace } | PointSet{ endsOnFace } << (count - 1);
  }
  else
  {
    loadMoved(startsOnFace ? 0 : -1, 0, count, before);
    loadMoved(endsOnFace ? 0 : 1, 0, count, after);
    onRim = startsOnFace || endsOnFace ? FirstPoints(static_cast<int>(count)) : 0;
  }
  const double scale = std::copysign(0.5, m_Steps[axis][axis]) / m_Image.grid.spacing[axis];
  std::transform(after, after + count, before, differences, [scale](double a, double b) { return (a - b) * scale; });
  return onRim;
}

void
CentralDifferences::Read(const PointBatch & indices, PointBatch & gradients)
{
  const std::optional<Box> run = m_StepsToNeighbours ? RunOfSamples(indices, m_Image.grid.box) : std::nullopt;
  for (unsigned int axis = 0; axis < m_Dimension; ++axis)
  {
    double *       slopes = gradients.coordinate[axis];
    const PointSet onRim = run ? ReadAtSamples(*run, axis, slopes) : ReadAtPoints(indices, axis, slopes);
    ForEachPoint(m_Image.hasDifference ? onRim : 0, [&](int i) {
      if (slopes[i] != 0 && !m_Image.hasDifference(SnappedIndex(indices.Get(i)), axis))
      {
        slopes[i] = 0;
      }
    });
  }
}
} // namespace ginterp::detail
