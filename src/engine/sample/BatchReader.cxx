#include "engine/sample/BatchReader.h"

#include "engine/sample/Alpha.h"

namespace ginterp::detail
{
namespace
{
bool
LieOnSamples(const PointBatch & indices, unsigned int dimension)
{
  return std::all_of(indices.coordinate, indices.coordinate + dimension, [&](const double * x) {
    return std::all_of(x, x + indices.count, IsOnSample);
  });
}
} // namespace

BatchReader::BatchReader(const Reader & reader)
  : m_Reader(reader)
  , m_Extent(reader.GetSource().samples.box, Rules::ItkExactly)
{
  const auto & coefficients = reader.GetCoefficients();
  if (coefficients && coefficients->GetModel().slices.spline)
  {
    m_Slices = std::make_unique<SliceSampler>(*coefficients);
  }
  else if (coefficients && coefficients->GetType() == ScalarType::Float32)
  {
    m_Floats.emplace(*coefficients);
  }
  else if (coefficients)
  {
    m_Doubles.emplace(*coefficients);
  }
  else if (reader.GetReading().method == ReadingMethod::Linear)
  {
    m_Linear = SelectLinearRoutines(reader.GetReading().dimension);
  }
  else if (reader.GetReading().method == ReadingMethod::Weighted)
  {
    m_Weighted.emplace(reader);
  }

  // The other methods read point by point, or stay within the corners anyway.
  m_IsBounded = coefficients && reader.GetReading().bounded;
  if (m_IsBounded && GivesFloats(reader))
  {
    m_FloatCorners.emplace(reader.GetReading(), reader.GetSource(), !coefficients->MetNotFinite());
  }
  else if (m_IsBounded)
  {
    m_DoubleCorners.emplace(reader.GetReading(), reader.GetSource(), !coefficients->MetNotFinite());
  }
}

bool
BatchReader::GivesFloats(const Reader & reader)
{
  const auto & coefficients = reader.GetCoefficients();
  return coefficients && coefficients->GetType() == ScalarType::Float32 && !reader.GetReading().transparentAlpha &&
         !reader.GetReading().model.slices.spline;
}

void
BatchReader::Locate(const PointBatch & indices, int begin, int end)
{
  m_Indices = &indices;
  m_Line = nullptr;
  m_Begin = begin;
  m_End = end;
  m_HasAlphas = false;
  m_HasTaps = false;
  if (m_FloatCorners)
  {
    m_FloatCorners->Locate(indices, end);
  }
  else if (m_DoubleCorners)
  {
    m_DoubleCorners->Locate(indices, end);
  }
  else if (m_Reader.CopiesSamples())
  {
    m_Reader.FindSamples(indices, begin, end, m_Offsets);
  }
  else
  {
    LocateTaps(begin, end);
  }
}

void
BatchReader::LocateLineOtherwise(const PointLine & line, PointBatch & indices)
{
  if (m_FloatCorners && m_FloatCorners->TryToLocate(line, m_End))
  {
    m_Line = &line;
    m_RoomForLine = &indices;
    m_HasTaps = false;
    return;
  }
  MapLine(line, m_End, indices);
  Locate(indices, 0, m_End);
}

void
BatchReader::LocateTaps(int begin, int end)
{
  m_Begin = begin;
  m_End = end;
  m_HasTaps = true;
  if (m_Floats && m_Line != nullptr)
  {
    m_Floats->Locate(*m_Line, begin, end, *m_RoomForLine);
  }
  else if (m_Floats)
  {
    m_Floats->Locate(*m_Indices, begin, end);
  }
  else if (m_Doubles)
  {
    m_Doubles->Locate(*m_Indices, begin, end);
  }
  else if (m_Slices)
  {
    m_Slices->Locate(*m_Indices, begin, end);
  }
}

template <typename TReal>
void
BatchReader::ReadBounded(BatchCorners<TReal> & corners, std::int64_t channel, TReal * values)
{
  if (const PointSet varied = corners.FindRanges(channel) & ~FirstPoints(m_Begin); varied != 0)
  {
    if (!m_HasTaps)
    {
      // Other channels may vary at other points.
      const bool isScalar = m_Reader.GetSource().samples.channels == 1;
      LocateTaps(isScalar ? FirstOf(varied) : m_Begin, isScalar ? LastOf(varied) + 1 : m_End);
    }
    if constexpr (std::is_same_v<TReal, float>)
    {
      // NOLINTNEXTLINE(bugprone-unchecked-optional-access): GivesFloats has checked it.
      m_Floats->Sample(channel, values);
    }
    else
    {
      Interpolate(channel, values);
    }
  }
  corners.Hold(values);
}

template void
BatchReader::ReadBounded(BatchCorners<float> &, std::int64_t, float *);

void
BatchReader::LookAhead(const Vector & distance)
{
  if (m_Floats)
  {
    m_Floats->LookAhead(distance);
  }
  else if (m_Doubles)
  {
    m_Doubles->LookAhead(distance);
  }
  if (m_FloatCorners)
  {
    m_FloatCorners->LookAhead(distance);
  }
  else if (m_DoubleCorners)
  {
    m_DoubleCorners->LookAhead(distance);
  }
}

void
BatchReader::Gather(std::int64_t channel, double * values) const
{
  const InputBuffer & samples = m_Reader.GetSource().samples;
  VisitScalarType(samples.type, [&](auto zero) {
    const auto * scalars = static_cast<const decltype(zero) *>(samples.data) + channel * samples.channelStride;
    std::transform(m_Offsets + m_Begin, m_Offsets + m_End, values + m_Begin, [scalars](std::int64_t offset) {
      return static_cast<double>(scalars[offset]);
    });
  });
}

void
BatchReader::Sum(std::int64_t channel, double * values)
{
  if (m_Doubles)
  {
    m_Doubles->Sample(channel, values);
  }
  else if (m_Floats)
  {
    alignas(CacheLine) float floats[PointBatch::Capacity];
    m_Floats->Sample(channel, floats);
    std::copy(floats + m_Begin, floats + m_End, values + m_Begin);
  }
  else if (m_Slices)
  {
    m_Slices->Sample(channel, values);
  }
}

void
BatchReader::Interpolate(std::int64_t channel, double * values)
{
  Sum(channel, values);
  const Reading & reading = m_Reader.GetReading();
  const auto      alpha = AlphaFor(reading, m_Reader.GetSource().samples, channel);
  if (!alpha)
  {
    return;
  }
  if (!m_HasAlphas)
  {
    Sum(*alpha, m_Alphas);
    m_HasAlphas = true;
  }
  for (int i = m_Begin; i < m_End; ++i)
  {
    values[i] = DivideByAlpha(values[i], m_Alphas[i], reading.transparentAlpha.value_or(0));
  }
}

void
BatchReader::Read(std::int64_t channel, double * values)
{
  const Reading &     reading = m_Reader.GetReading();
  const InputBuffer & samples = m_Reader.GetSource().samples;
  switch (reading.method)
  {
    case ReadingMethod::Coefficients:
      if (m_FloatCorners)
      {
        alignas(CacheLine) float floats[PointBatch::Capacity];
        const int                begin = m_Begin;
        const int                end = m_End;
        ReadBounded(*m_FloatCorners, channel, floats);
        std::copy(floats + begin, floats + end, values + begin);
      }
      else if (m_DoubleCorners)
      {
        ReadBounded(*m_DoubleCorners, channel, values);
      }
      else
      {
        Interpolate(channel, values);
        Clamp(channel, values);
      }
      break;
    case ReadingMethod::NonSeparable:
      for (int i = m_Begin; i < m_End; ++i)
      {
        m_Reader.Read(m_Indices->Get(i).data(), channel, 1, values + i);
      }
      break;
    case ReadingMethod::Nearest:
    case ReadingMethod::Vote:
      Gather(channel, values);
      break;
    case ReadingMethod::Weighted:
      // NOLINTNEXTLINE(bugprone-unchecked-optional-access): the constructor has set it for this method.
      m_Weighted->Read(*m_Indices, m_Begin, m_End, channel, values);
      break;
    case ReadingMethod::Linear:
      m_Linear.sampleScalars(samples.Channel(channel), *m_Indices, values);
      if (reading.roundsToFloat)
      {
        std::transform(values, values + m_End, values, [](double value) { return static_cast<float>(value); });
      }
  }
}

void
BatchReader::ReadScalars(const PointBatch & indices, double * values)
{
  if (m_Reader.GetReading().returnsSamples && LieOnSamples(indices, m_Reader.GetReading().dimension))
  {
    m_Begin = 0;
    m_End = indices.count;
    NearestOffsets(indices, m_Begin, m_End, m_Reader.GetSource().samples, m_Offsets, 0.5);
    Gather(0, values);
    return;
  }
  Locate(indices, 0, indices.count);
  Read(0, values);
}

void
BatchReader::ReadAnywhere(const PointBatch & indices, std::int64_t firstChannel, std::int64_t count, Values * channels)
{
  Locate(indices, 0, indices.count);

  // A batch neither folds points by the boundary rule, nor looks for those that lie on a sample.
  const PointSet outside = FirstPoints(indices.count) & ~m_Extent.Inside(indices);
  const PointSet singles = outside | m_Reader.FindPointsOnSamples(indices);
  for (std::int64_t n = 0; n < count; ++n)
  {
    double * values = channels[n].ofPoint;
    Read(firstChannel + n, values);
    ForEachPoint(singles, [&](int i) { m_Reader.Read(indices.Get(i).data(), firstChannel + n, 1, values + i); });
  }
}

void
BatchReader::ReadGradients(const PointBatch & indices, const Matrix & indexByX, PointBatch & gradients) const
{
  gradients.count = indices.count;
  for (int i = 0; i < indices.count; ++i)
  {
    gradients.Set(i, ChainGradient<3>(m_Reader.ReadGradient(indices.Get(i).data(), 0), indexByX));
  }
}
} // namespace ginterp::detail
