#ifndef ginterp_engine_metrics_ImageProbe_h
#define ginterp_engine_metrics_ImageProbe_h

#include "engine/geometry/Extent.h"
#include "engine/metrics/CentralDifferences.h"
#include "engine/sample/BatchReader.h"
#include "ginterp/detail/metrics/Comparison.h"

namespace ginterp::detail
{
/** The mapping, continued to the image's continuous indices. */
inline Mapping
ToIndices(const Mapping & toPhysical, const MetricImage & image)
{
  return toPhysical.Then(Mapping(image.grid.IndexToPhysical().Inverse()));
}

/** What a metric asks of one image at a batch of continuous indices, for one thread. The values come from its reader.
 * This adds what only ITK's metrics have: masks in physical space, and two substitutes for the gradient. */
class ImageProbe
{
public:
  ImageProbe(const MetricImage & image, unsigned int dimension);

  /** The points that lie within the image and its mask. */
  PointSet
  Inside(const PointBatch & indices);

  /** Points outside the image get a value too. */
  void
  Read(const PointBatch & indices, double * values)
  {
    m_Reader.ReadScalars(indices, values);
  }

  /** In physical space. `smoothed` is the SmoothedGradientOf the image, if `kind` needs it. */
  void
  ReadGradient(GradientKind kind, const Pixels & smoothed, const PointBatch & indices, PointBatch & gradients);

private:
  BatchReader         m_Reader;
  PointBatch          m_Moved;
  const MetricImage & m_Image;
  unsigned int        m_Dimension;
  Extent              m_Extent;
  Extent              m_MaskExtent;
  LinearRoutines      m_Linear;
  Affine              m_ToPhysical;
  Affine              m_ToIndex;
  Affine              m_ToMask;

  std::optional<CentralDifferences> m_Differences;
};
} // namespace ginterp::detail

#endif
