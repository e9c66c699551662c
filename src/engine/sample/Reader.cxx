#include "ginterp/detail/sample/Reader.h"

#include "engine/geometry/Folding.h"
#include "engine/image/Mask.h"
#include "engine/prefilter/NonSeparableCoefficients.h"
#include "engine/prefilter/Survey.h"
#include "engine/sample/Alpha.h"
#include "engine/sample/BatchReader.h"
#include "engine/sample/Corners.h"
#include "engine/sample/LabelVote.h"
#include "engine/sample/Missing.h"
#include "engine/sample/routines/BesideHoles.h"

namespace ginterp::detail
{
namespace
{
std::shared_ptr<const Coefficients>
CoefficientsOf(const Reading & reading, const Source & source, const Executor & executor)
{
  const InputBuffer & samples = source.samples;
  if (!reading.transparentAlpha)
  {
    return std::make_shared<Coefficients>(samples, reading.model, executor, source.known);
  }
  const Pixels weighted = Premultiplied(samples, CoefficientTypeOf(samples.type, samples.box.size, reading.model));
  return std::make_shared<Coefficients>(weighted.GetBuffer().ReadOnly(), reading.model, executor, source.known);
}

double
ScalarAt(const InputBuffer & samples, std::int64_t offset, std::int64_t channel)
{
  return VisitScalarType(samples.type, [&](auto zero) {
    return static_cast<double>(
      static_cast<const decltype(zero) *>(samples.data)[offset + channel * samples.channelStride]);
  });
}
} // namespace

Reader::Reader(Reading reading, Source source, const Executor & executor, const Reader * prepared)
  : m_Reading(std::move(reading))
  , m_Source(std::move(source))
{
  const InputBuffer & samples = m_Source.samples;
  if (prepared != nullptr && prepared->m_Reading.method == m_Reading.method &&
      prepared->m_Source.samples.box == samples.box)
  {
    m_Coefficients = prepared->m_Coefficients;
    m_NonSeparable = prepared->m_NonSeparable;
    if (prepared->m_Reading.model.spoilsSupport != m_Reading.model.spoilsSupport &&
        !(m_Coefficients && !m_Coefficients->MetNotFinite()))
    {
      m_Coefficients.reset();
      m_NonSeparable.reset();
    }
  }

  if (m_Reading.method == ReadingMethod::Coefficients)
  {
    Use(m_Coefficients ? m_Coefficients : CoefficientsOf(m_Reading, m_Source, executor));
  }
  else if (m_Reading.method == ReadingMethod::Vote)
  {
    m_Vote = std::make_shared<LabelVote>(samples, m_Source.known, m_Reading.model);
  }
  else if (m_Reading.method == ReadingMethod::Weighted && m_Reading.itkWeighting.kind != ItkWeighting::Kind::Linear)
  {
    for (unsigned int axis = 0; axis < m_Reading.dimension; ++axis)
    {
      m_WeightTables[axis] = std::make_shared<WeightTable>(m_Reading.itkWeighting, axis);
    }
  }
  else if (m_Reading.nonSeparable && !m_NonSeparable)
  {
    const Pixels weighted = m_Reading.transparentAlpha ? Premultiplied(samples, ScalarType::Float64) : Pixels();
    m_NonSeparable =
      std::make_shared<NonSeparableCoefficients>(m_Reading.transparentAlpha ? weighted.GetBuffer().ReadOnly() : samples,
                                                 *m_Reading.nonSeparable,
                                                 m_Reading.model.boundary,
                                                 executor,
                                                 m_Source.known,
                                                 m_Reading.model.spoilsSupport);
  }
}

Reader::Reader(Reading reading, Source source, std::shared_ptr<const Coefficients> coefficients)
  : m_Reading(std::move(reading))
  , m_Source(std::move(source))
{
  Use(std::move(coefficients));
}

void
Reader::Use(std::shared_ptr<const Coefficients> coefficients)
{
  m_Coefficients = std::move(coefficients);
  m_Array = m_Coefficients->GetArray();
  m_Routines = SelectPointRoutines(*m_Coefficients);
  m_IsPlain =
    !m_Reading.transparentAlpha && m_Source.ranges.empty() && !m_Reading.bounded && !m_Coefficients->IsSpoiled();
}

Kernel
Reader::GetKernel() const
{
  return KernelOf(m_Reading.model, m_Reading.dimension);
}

void
Reader::FindSamples(const PointBatch & indices, int begin, int end, std::int64_t * offsets) const
{
  if (m_Vote)
  {
    m_Vote->FindWinners(indices, begin, end, offsets);
  }
  else
  {
    NearestOffsets(indices, begin, end, m_Source.samples, offsets, m_Reading.model.NearestRounding());
  }
}

std::optional<std::int64_t>
Reader::FindSample(const double * index) const
{
  const Box & box = m_Source.samples.box;
  if (CopiesSamples())
  {
    Vector point{};
    for (unsigned int axis = 0; axis < m_Reading.dimension; ++axis)
    {
      const auto start = static_cast<double>(box.start[axis]);
      point[axis] = start + FoldCoordinate(index[axis] - start, box.size[axis], m_Reading.model.boundary).position;
    }
    return m_Vote ? m_Vote->FindWinner(point)
                  : m_Source.samples.OffsetOf(NearestIndex(point, box, m_Reading.model.NearestRounding()));
  }

  if (!m_Reading.returnsSamples)
  {
    return std::nullopt;
  }
  Index sample = box.start;
  for (unsigned int axis = 0; axis < m_Reading.dimension; ++axis)
  {
    const double shifted = index[axis] - static_cast<double>(box.start[axis]) + 0.5;
    if (!(IsOnSample(index[axis]) && shifted > 0 && shifted < static_cast<double>(box.size[axis])))
    {
      return std::nullopt;
    }
    sample[axis] += static_cast<std::int64_t>(shifted);
  }
  return Shows(m_Source.known, sample) ? std::optional(m_Source.samples.OffsetOf(sample)) : std::nullopt;
}

void
Reader::Interpolate(const double * index, std::int64_t firstChannel, std::int64_t count, double * values) const
{
  const auto sum = [&](std::int64_t first, std::int64_t channels, double * sums) {
    if (m_Coefficients)
    {
      m_Routines.value(m_Array, index, first, channels, sums);
      for (std::int64_t i = 0; i < channels; ++i)
      {
        sums[i] = RescueBesideHoles(sums[i], *m_Coefficients, index, first + i);
      }
      return;
    }
    GINTERP_ASSERT(m_NonSeparable != nullptr); // ITK's methods are only for a BatchReader
    for (std::int64_t i = 0; i < channels; ++i)
    {
      sums[i] = m_NonSeparable->Evaluate(index[0], index[1], first + i);
    }
  };
  sum(firstChannel, count, values);

  const std::int64_t alphaChannel = m_Source.samples.channels - 1;
  if (const auto transparent = m_Reading.transparentAlpha; transparent && firstChannel < alphaChannel)
  {
    const std::int64_t colours = std::min(count, alphaChannel - firstChannel);
    double             alpha = values[count - 1];
    if (colours == count)
    {
      sum(alphaChannel, 1, &alpha);
    }
    for (std::int64_t i = 0; i < colours; ++i)
    {
      values[i] = DivideByAlpha(values[i], alpha, *transparent);
    }
  }
}

double
Reader::Bounded(double value, const double * index, std::int64_t channel) const
{
  return m_Reading.bounded ? HeldWithin(RangeOfCorners(m_Reading, m_Source, index, channel), value) : value;
}

void
Reader::ReadInFull(const double * index, std::int64_t firstChannel, std::int64_t count, double * values) const
{
  if (const auto offset = FindSample(index))
  {
    for (std::int64_t i = 0; i < count; ++i)
    {
      values[i] = ScalarAt(m_Source.samples, *offset, firstChannel + i);
    }
  }
  else
  {
    Interpolate(index, firstChannel, count, values);
    for (std::int64_t i = 0; i < count; ++i)
    {
      values[i] = Bounded(values[i], index, firstChannel + i);
    }
  }
  if (!m_Source.ranges.empty())
  {
    for (std::int64_t i = 0; i < count; ++i)
    {
      values[i] = m_Source.ranges[firstChannel + i].Clamp(values[i]);
    }
  }
}

template <typename TJet>
void
Reader::Differentiate(PointRoutines::Routine<TJet> routine,
                      const double *               index,
                      std::int64_t                 channel,
                      TJet &                       jet) const
{
  if (!m_Coefficients)
  {
    jet = {};
    ReadInFull(index, channel, 1, &jet.value);
    return;
  }

  const std::int64_t alphaChannel = m_Source.samples.channels - 1;
  if (const auto transparent = m_Reading.transparentAlpha; transparent && channel < alphaChannel)
  {
    Jet colour;
    Jet alpha;
    m_Routines.hessian(m_Array, index, channel, 1, &colour);
    m_Routines.hessian(m_Array, index, alphaChannel, 1, &alpha);
    jet = static_cast<TJet>(DivideByAlpha(colour, alpha, *transparent));
  }
  else
  {
    routine(m_Array, index, channel, 1, &jet);
    jet.value = RescueBesideHoles(jet.value, *m_Coefficients, index, channel);
  }

  double held = 0;
  if (const auto offset = FindSample(index))
  {
    held = jet.value = ScalarAt(m_Source.samples, *offset, channel);
  }
  else
  {
    held = Bounded(jet.value, index, channel);
  }
  if (!m_Source.ranges.empty())
  {
    held = m_Source.ranges[channel].Clamp(held);
  }
  if (std::islessgreater(held, jet.value))
  {
    jet = {};
  }
  else if (std::isnan(held) && m_Reading.bounded)
  {
    jet.gradient.fill(NAN);
  }
  jet.value = held;
}

void
Reader::ReadInFull(const double * index, std::int64_t channel, Tangent & tangent) const
{
  Differentiate(m_Routines.gradient, index, channel, tangent);
}

void
Reader::ReadInFull(const double * index, std::int64_t channel, Jet & jet) const
{
  Differentiate(m_Routines.hessian, index, channel, jet);
}

void
Reader::Read(const PointBatch & indices, std::int64_t channel, double * values) const
{
  BatchReader::Values all;
  BatchReader(*this).ReadAnywhere(indices, channel, 1, &all);
  std::copy_n(all.ofPoint, indices.count, values);
}

PointSet
Reader::FindPointsOnSamples(const PointBatch & indices) const
{
  PointSet points = 0;
  if (m_Reading.returnsSamples)
  {
    for (int i = 0; i < indices.count; ++i)
    {
      points |= PointSet{ IsOnSample(indices.coordinate[0][i]) && FindSample(indices.Get(i).data()) } << i;
    }
  }
  return points;
}
} // namespace ginterp::detail
