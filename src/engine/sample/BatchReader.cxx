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
{
  const auto & coefficients = reader.GetCoefficients();
  if (coefficients && coefficients->GetType() == ScalarType::Float32)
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
}

bool
BatchReader::GivesFloats(const Reader & reader)
{
  const auto & coefficients = reader.GetCoefficients();
  return coefficients && coefficients->GetType() == ScalarType::Float32 && !reader.GetReading().transparentAlpha;
}

void
BatchReader::Locate(const PointBatch & indices, int begin, int end)
{
  m_Indices = &indices;
  m_Begin = begin;
  m_End = end;
  m_HasAlphas = false;
  if (m_Floats)
  {
    m_Floats->Locate(indices, begin, end);
  }
  else if (m_Doubles)
  {
    m_Doubles->Locate(indices, begin, end);
  }
  else if (m_Reader.CopiesSamples())
  {
    m_Reader.FindSamples(indices, begin, end, m_Offsets);
  }
}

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
}

void
BatchReader::Read(std::int64_t channel, double * values)
{
  const Reading &     reading = m_Reader.GetReading();
  const InputBuffer & samples = m_Reader.GetSource().samples;
  switch (reading.method)
  {
    case ReadingMethod::Coefficients:
      Sum(channel, values);
      if (const auto transparent = reading.transparentAlpha; transparent && channel + 1 < samples.channels)
      {
        if (!m_HasAlphas)
        {
          Sum(samples.channels - 1, m_Alphas);
          m_HasAlphas = true;
        }
        for (int i = m_Begin; i < m_End; ++i)
        {
          values[i] = DivideByAlpha(values[i], m_Alphas[i], *transparent);
        }
      }
      Clamp(channel, values);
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
    case ReadingMethod::Linear:
      m_Linear.sampleScalars(samples, *m_Indices, values);
      if (samples.type == ScalarType::Float32)
      {
        // ITK's metrics store the value as a pixel.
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
BatchReader::ReadGradients(const PointBatch & indices, const Matrix & indexByX, PointBatch & gradients) const
{
  gradients.count = indices.count;
  for (int i = 0; i < indices.count; ++i)
  {
    gradients.Set(i, ChainGradient<3>(m_Reader.ReadGradient(indices.Get(i).data(), 0), indexByX));
  }
}
} // namespace ginterp::detail
