#ifndef ginterp_engine_metrics_CentralDifferences_h
#define ginterp_engine_metrics_CentralDifferences_h

#include "engine/geometry/Extent.h"
#include "engine/image/Convert.h"
#include "engine/sample/routines/LinearRoutines.h"
#include "ginterp/detail/metrics/Comparison.h"

namespace ginterp::detail
{
/** What itk::CentralDifferenceImageFunction gives at points, for one thread. It interpolates linearly, half a step to
 * each side along each physical axis. The step is the spacing of the image's axis of the same number. */
class CentralDifferences
{
public:
  CentralDifferences(const MetricImage & image, unsigned int dimension);

  /** At continuous indices, in physical space. */
  void
  Read(const PointBatch & indices, PointBatch & gradients);

private:
  /** Each of these two sets the differences along one axis, and returns the points that have an end on the rim. */
  PointSet
  ReadAtPoints(const PointBatch & indices, unsigned int axis, double * differences);

  PointSet
  ReadAtSamples(const Box & run, unsigned int axis, double * differences) const;

  const MetricImage & m_Image;
  unsigned int        m_Dimension;
  Extent              m_SurelyInside;
  Extent              m_PerhapsInside;
  LinearRoutines      m_Linear;
  RowLoader<double>   m_Load;
  PointBatch          m_Moved;

  /** For each physical axis, its step in indices. */
  Matrix m_Steps{};

  /** Whether each step leads to the next sample along the image's axis of that number, or to the one before. */
  bool m_StepsToNeighbours{ true };
};
} // namespace ginterp::detail

#endif
