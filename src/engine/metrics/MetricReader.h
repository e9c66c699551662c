#ifndef ginterp_engine_metrics_MetricReader_h
#define ginterp_engine_metrics_MetricReader_h

#include "engine/metrics/MetricRoutines.h"
#include "engine/sample/BatchSampler.h"
#include "ginterp/detail/MetricJob.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
/** The mapping, continued to the image's continuous indices. */
inline Mapping
ToIndices(const Mapping & toPhysical, const MetricImage & image)
{
  return toPhysical.Then(Mapping(image.grid.IndexToPhysical().Inverse()));
}

/** ITK's rule: from half a pixel before the first sample, up to but without half a pixel after the last. The box is
 * widened by `margin` on each side. */
PointSet
PointsInBox(const PointBatch & indices, const Box & box, double margin = 0);

void
ReadNearest(const InputBuffer & buffer, const PointBatch & indices, double * values);

/** Reads one image of a metric at batches of continuous indices, for one thread. */
class MetricReader
{
public:
  MetricReader(const MetricImage & image, unsigned int dimension);

  /** The points that lie within the image and its mask. */
  PointSet
  Inside(const PointBatch & indices);

  /** Points outside the image get a value too. */
  void
  Read(const PointBatch & indices, double * values);

  /** In physical space. `smoothed` is the SmoothedGradientOf the image, if `kind` needs it. */
  void
  ReadGradient(GradientKind kind, const Pixels & smoothed, const PointBatch & indices, PointBatch & gradients);

private:
  template <typename TReal>
  void
  Interpolate(std::optional<BatchSampler<TReal>> & sampler, const PointBatch & indices, double * values);

  void
  ReadCentralDifferences(const PointBatch & indices, PointBatch & gradients);

  void
  ReadExactGradient(const PointBatch & indices, PointBatch & gradients) const;

  std::optional<BatchSampler<float>>  m_FloatSampler;
  std::optional<BatchSampler<double>> m_DoubleSampler;
  PointBatch                          m_Moved;
  const MetricImage &                 m_Image;
  unsigned int                        m_Dimension;
  MetricRoutines                      m_Routines;
  Affine                              m_ToPhysical;
  Affine                              m_ToIndex;
  Affine                              m_ToMask;
};
} // namespace ginterp::detail

#endif
