#include "engine/metrics/ImageProbe.h"

#include "engine/metrics/SmoothedGradient.h"
#include "engine/sample/Missing.h"
#include "engine/walk/Domain.h"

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
} // namespace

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
ImageProbe::ReadCentralDifferences(const PointBatch & indices, PointBatch & gradients)
{
  for (unsigned int axis = 0; axis < m_Dimension; ++axis)
  {
    // ITK steps along the physical axis, by the spacing of the image's axis of the same number.
    const double step = m_Image.grid.spacing[axis];
    double       ends[2][PointBatch::Capacity];
    PointSet     inside = FirstPoints(indices.count);
    PointSet     onRim = 0;
    for (const int end : { 0, 1 })
    {
      Affine shift;
      for (unsigned int row = 0; row < m_Dimension; ++row)
      {
        shift.offset[row] = m_ToIndex.matrix[row][axis] * step * (end - 0.5);
      }
      ApplyAffine(shift, indices, m_Moved);
      if (const PointSet doubtful = inside & ~m_SurelyInside.Inside(m_Moved); doubtful != 0)
      {
        inside &= m_PerhapsInside.Inside(m_Moved);
        onRim |= doubtful;
      }
      m_Linear.sampleScalars(m_Image.GetSamples(), m_Moved, ends[end]);
    }
    double * slopes = gradients.coordinate[axis];
    std::transform(ends[1], ends[1] + indices.count, ends[0], slopes, [scale = 1 / step](double after, double before) {
      return (after - before) * scale;
    });
    ZeroOutside(inside, indices.count, slopes);
    ForEachPoint(m_Image.hasDifference ? inside & onRim : 0, [&](int i) {
      if (slopes[i] != 0 && !m_Image.hasDifference(SnappedIndex(indices.Get(i)), axis))
      {
        slopes[i] = 0;
      }
    });
  }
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
      ReadCentralDifferences(indices, gradients);
      break;
    case GradientKind::Exact:
      m_Reader.ReadGradients(indices, m_ToIndex.matrix, gradients);
  }
}
} // namespace ginterp::detail
