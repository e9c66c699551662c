#include "engine/warp/Warp.h"

#include "base/FetchAhead.h"
#include "engine/Convert.h"
#include "engine/sample/BatchSampler.h"
#include "engine/warp/Traversal.h"

namespace ginterp::detail
{
namespace
{
template <typename TReal>
class InterpolatingWriter final : public SegmentWriter
{
public:
  InterpolatingWriter(const Coefficients &            coefficients,
                      const std::vector<ValueRange> & ranges,
                      const OutputBuffer &            output)
    : m_Sampler(coefficients)
    , m_Ranges(ranges)
    , m_Output(output)
  {}

  void
  Write(const Segment & segment) override
  {
    m_Sampler.Locate(segment.points, segment.begin, segment.end);
    WriteChannels(segment);
  }

  void
  WriteLine(const PointLine & line, Segment & segment) override
  {
    m_Sampler.Locate(line, segment.end, segment.points);
    WriteChannels(segment);
  }

  void
  LookAhead(const Vector & distance) override
  {
    m_Sampler.LookAhead(distance);
  }

private:
  void
  WriteChannels(const Segment & segment)
  {
    // The output's cache lines arrive while the values are computed.
    const std::int64_t pixelStep = m_Output.stride[0] * m_ScalarSize;
    for (int i = segment.begin; i < segment.end; i += m_PixelsPerLine)
    {
      FetchAhead(segment.output, i * pixelStep);
    }
    FetchAhead(segment.output, (segment.end - 1) * pixelStep);

    alignas(CacheLine) TReal values[PointBatch::Capacity];
    for (std::int64_t channel = 0; channel < m_Output.channels; ++channel)
    {
      m_Sampler.Sample(channel, values);
      for (int i = segment.begin; !m_Ranges.empty() && i < segment.end; ++i)
      {
        values[i] = m_Ranges[channel].Hold(values[i]);
      }
      const std::int64_t offset = channel * m_Output.channelStride + segment.begin * m_Output.stride[0];
      m_Store(values + segment.begin,
              segment.end - segment.begin,
              segment.output + offset * m_ScalarSize,
              m_Output.stride[0]);
    }
  }

  BatchSampler<TReal>             m_Sampler;
  const std::vector<ValueRange> & m_Ranges;
  const OutputBuffer &            m_Output;
  const std::int64_t              m_ScalarSize{ SizeOf(m_Output.type) };
  const int                       m_PixelsPerLine{ static_cast<int>(
    DivideUp(CacheLine, std::max<std::int64_t>(std::abs(m_Output.stride[0]), 1) * m_ScalarSize)) };
  const RowStorer<TReal>          m_Store{ SelectRowConverters<TReal>(m_Output.type).store };
};
} // namespace

void
Warp(const ResampleJob &  job,
     const Mapping &      indexMapping,
     const Coefficients & coefficients,
     const OutputBuffer & output,
     const Executor &     executor)
{
  const auto makeWriter = [&]() -> std::unique_ptr<SegmentWriter> {
    if (coefficients.GetType() == ScalarType::Float32)
    {
      return std::make_unique<InterpolatingWriter<float>>(coefficients, job.ranges, output);
    }
    return std::make_unique<InterpolatingWriter<double>>(coefficients, job.ranges, output);
  };
  Traverse(job, indexMapping, output, makeWriter, executor);
}
} // namespace ginterp::detail
