#include "engine/metrics/ImageProbe.h"

#include "engine/metrics/SmoothedGradient.h"
#include "engine/sample/Missing.h"
#include "engine/walk/Domain.h"

namespace ginterp::detail
{
ImageProbe::ImageProbe(const MetricImage & image, unsigned int dimension)
  : m_Reader(*image.reader)
  , m_Image(image)
  , m_Dimension(dimension)
  , m_Extent(ExtentOf(image.reader->GetReading(), image.GetSamples().box))
  , m_MaskExtent(image.mask.pixels.value_or(InputBuffer()).box, Rules::ItkExactly)
  , m_Linear(SelectLinearRoutines(dimension))
  , m_ToPhysical(image.grid.IndexToPhysical())
  , m_ToIndex(m_ToPhysical.Inverse())
  , m_ToMask(m_ToPhysical.Then(image.mask.toIndex))
{
  m_Reader.LookAhead(NextRows);
}

PointSet
ImageProbe::Inside(const PointBatch & indices)
{
  PointSet           inside = m_Extent.Inside(indices);
  const MetricMask & mask = m_Image.mask;
  if (mask.pixels && inside != 0)
  {
    ApplyAffine(m_ToMask, indices, m_Moved);
    inside &= m_MaskExtent.Inside(m_Moved) & ~PointsHiddenBy(*mask.pixels, m_Moved);
  }
  if (mask.contains)
  {
    ForEachPoint(inside, [&](int i) { inside &= ~(PointSet{ !mask.contains(m_ToPhysical(indices.Get(i))) } << i); });
  }
  return inside;
}

void
ImageProbe::ReadGradient(GradientKind kind, const Pixels & smoothed, const PointBatch & indices, PointBatch & gradients)
{
  gradients.count = indices.count;
  switch (kind)
  {
    case GradientKind::Smoothed:
      m_Linear.sampleVectors(GradientBuffer(smoothed, m_Image, m_Dimension), indices, gradients);
      break;
    case GradientKind::CentralDifferences:
      if (!m_Differences)
      {
        m_Differences.emplace(m_Image, m_Dimension);
      }
      m_Differences->Read(indices, gradients);
      break;
    case GradientKind::Exact:
      m_Reader.ReadGradients(indices, m_ToIndex.matrix, gradients);
  }
}
} // namespace ginterp::detail
