#include "engine/metrics/MetricReader.h"

#include "engine/metrics/SmoothedGradient.h"

namespace ginterp::detail
{
namespace
{
bool
LieOnSamples(const PointBatch & indices, unsigned int dimension)
{
  const auto whole = [](double x) { return std::abs(x + IntegerMagic - IntegerMagic - x) < 1e-9; };
  return std::all_of(indices.coordinate, indices.coordinate + dimension, [&](const double * x) {
    return std::all_of(x, x + indices.count, whole);
  });
}
} // namespace

PointSet
PointsInBox(const PointBatch & indices, const Box & box, double margin)
{
  Vector low;
  Vector high;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    low[axis] = static_cast<double>(box.start[axis]) - 0.5 - margin;
    high[axis] = static_cast<double>(box.start[axis] + box.size[axis]) - 0.5 + margin;
    high[axis] -= std::abs(high[axis]) * 0x1p-53 * 1.5; // the next double down
  }
  return PointsWithin(indices, low, high);
}

void
ReadNearest(const InputBuffer & buffer, const PointBatch & indices, double * values)
{
  alignas(CacheLine) std::int64_t offsets[PointBatch::Capacity];
  NearestOffsets(indices, 0, indices.count, buffer, offsets);
  VisitScalarType(buffer.type, [&](auto zero) {
    const auto * scalars = static_cast<const decltype(zero) *>(buffer.data);
    std::transform(offsets, offsets + indices.count, values, [scalars](std::int64_t offset) {
      return static_cast<double>(scalars[offset]);
    });
  });
}

MetricReader::MetricReader(const MetricImage & image, unsigned int dimension)
  : m_Image(image)
  , m_Dimension(dimension)
  , m_Routines(SelectMetricRoutines(dimension))
  , m_ToPhysical(image.grid.IndexToPhysical())
  , m_ToIndex(m_ToPhysical.Inverse())
  , m_ToMask(m_ToPhysical.Then(image.mask.toIndex))
{}

PointSet
MetricReader::Inside(const PointBatch & indices)
{
  PointSet           inside = PointsInBox(indices, m_Image.samples.box);
  const MetricMask & mask = m_Image.mask;
  if (mask.pixels && inside != 0)
  {
    double values[PointBatch::Capacity];
    ApplyAffine(m_ToMask, indices, m_Moved);
    ReadNearest(*mask.pixels, m_Moved, values);
    inside &= PointsInBox(m_Moved, mask.pixels->box);
    for (int i = 0; i < indices.count; ++i)
    {
      inside &= ~(PointSet{ values[i] == 0 } << i);
    }
  }
  for (int i = 0; mask.contains && i < indices.count; ++i)
  {
    inside &= ~(PointSet{ Contains(inside, i) && !mask.contains(m_ToPhysical(indices.Get(i))) } << i);
  }
  return inside;
}

template <typename TReal>
void
MetricReader::Interpolate(std::optional<BatchSampler<TReal>> & sampler, const PointBatch & indices, double * values)
{
  if (!sampler)
  {
    // Most registrations turn the image only a little, so later rows lie further along axis 1.
    sampler.emplace(*m_Image.coefficients).LookAhead({ 0, 4, 0, 0 });
  }
  alignas(CacheLine) TReal reals[PointBatch::Capacity];
  sampler->Locate(indices, 0, indices.count);
  sampler->Sample(0, reals);
  const ValueRange range = m_Image.range.value_or(ValueRange{ -HUGE_VAL, HUGE_VAL });
  std::transform(reals, reals + indices.count, values, [range](TReal value) { return range.Hold(value); });
}

void
MetricReader::Read(const PointBatch & indices, double * values)
{
  const bool inFloat = m_Image.samples.type == ScalarType::Float32;
  if (LieOnSamples(indices, m_Dimension))
  {
    ReadNearest(m_Image.samples, indices, values);
  }
  else if (!m_Image.coefficients)
  {
    m_Routines.sampleLinear(m_Image.samples, indices, values);
    // ITK's metrics store the value as a pixel.
    std::transform(
      values, values + (inFloat ? indices.count : 0), values, [](double value) { return static_cast<float>(value); });
  }
  else if (m_Image.coefficients->GetType() == ScalarType::Float32)
  {
    Interpolate(m_FloatSampler, indices, values);
  }
  else
  {
    Interpolate(m_DoubleSampler, indices, values);
  }
}

void
MetricReader::ReadCentralDifferences(const PointBatch & indices, PointBatch & gradients)
{
  for (unsigned int axis = 0; axis < m_Dimension; ++axis)
  {
    // ITK steps along the physical axis, by the spacing of the image's axis of the same number.
    const double step = m_Image.grid.spacing[axis];
    double       ends[2][PointBatch::Capacity];
    PointSet     inside = FirstPoints(indices.count);
    for (const int end : { 0, 1 })
    {
      Affine shift;
      for (unsigned int row = 0; row < m_Dimension; ++row)
      {
        shift.offset[row] = m_ToIndex.matrix[row][axis] * step * (end - 0.5);
      }
      ApplyAffine(shift, indices, m_Moved);
      inside &= PointsInBox(m_Moved, m_Image.samples.box);
      m_Routines.sampleLinear(m_Image.samples, m_Moved, ends[end]);
    }
    double * slopes = gradients.coordinate[axis];
    std::transform(ends[1], ends[1] + indices.count, ends[0], slopes, [scale = 1 / step](double after, double before) {
      return (after - before) * scale;
    });
    ZeroOutside(inside, indices.count, slopes);
  }
}

void
MetricReader::ReadExactGradient(const PointBatch & indices, PointBatch & gradients) const
{
  for (int i = 0; i < indices.count; ++i)
  {
    Tangent tangent;
    m_Image.coefficients->EvaluateGradient(indices.Get(i), tangent);
    const bool held =
      m_Image.range && (tangent.value < m_Image.range->lowest || tangent.value > m_Image.range->highest);
    gradients.Set(i, held ? Vector{} : ChainGradient<3>(tangent.gradient, m_ToIndex.matrix));
  }
}

void
MetricReader::ReadGradient(GradientKind       kind,
                           const Pixels &     smoothed,
                           const PointBatch & indices,
                           PointBatch &       gradients)
{
  gradients.count = indices.count;
  switch (kind)
  {
    case GradientKind::Smoothed:
      m_Routines.sampleVectors(GradientBuffer(smoothed, m_Image, m_Dimension), indices, gradients);
      break;
    case GradientKind::CentralDifferences:
      ReadCentralDifferences(indices, gradients);
      break;
    case GradientKind::Exact:
      ReadExactGradient(indices, gradients);
  }
}
} // namespace ginterp::detail
