#include "engine/warp/Warp.h"

#include "base/FetchAhead.h"
#include "engine/image/Convert.h"
#include "engine/prefilter/Holes.h"
#include "engine/sample/BatchReader.h"
#include "engine/walk/CopyChosen.h"

namespace ginterp::detail
{
namespace
{
template <typename TReal>
class InterpolatingWriter final : public SegmentWriter
{
public:
  InterpolatingWriter(const Reader & reader, const OutputBuffer & output)
    : m_Reader(reader)
    , m_Output(output)
  {}

  void
  Write(const Segment & segment) override
  {
    m_Reader.Locate(segment.points, segment.begin, segment.end);
    WriteChannels(segment);
  }

  void
  WriteLine(const PointLine & line, Segment & segment) override
  {
    m_Reader.Locate(line, segment.end, segment.points);
    WriteChannels(segment);
  }

  void
  LookAhead(const Vector & distance) override
  {
    m_Reader.LookAhead(distance);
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
      m_Reader.Read(channel, values);
      const std::int64_t offset = channel * m_Output.channelStride + segment.begin * m_Output.stride[0];
      m_Store(values + segment.begin,
              segment.end - segment.begin,
              segment.output + offset * m_ScalarSize,
              m_Output.stride[0]);
    }
  }

  BatchReader            m_Reader;
  const OutputBuffer &   m_Output;
  const std::int64_t     m_ScalarSize{ SizeOf(m_Output.type) };
  const int              m_PixelsPerLine{ static_cast<int>(
    DivideUp(CacheLine, std::max<std::int64_t>(std::abs(m_Output.stride[0]), 1) * m_ScalarSize)) };
  const RowStorer<TReal> m_Store{ SelectRowConverters<TReal>(m_Output.type).store };
};

class RangeWriter final : public SegmentWriter
{
public:
  RangeWriter(const Reading & reading, const Source & source, std::int64_t channel, const OutputBuffer & ranges)
    : m_Corners(reading, source, IsInteger(source.samples.type))
    , m_Channel(channel)
    , m_ToHigh(ranges.channelStride)
  {}

  void
  Write(const Segment & segment) override
  {
    m_Corners.Locate(segment.points, segment.end);
    m_Corners.FindRanges(m_Channel);
    auto * const low = reinterpret_cast<double *>(segment.output);
    std::copy(m_Corners.GetLow() + segment.begin, m_Corners.GetLow() + segment.end, low + segment.begin);
    std::copy(m_Corners.GetHigh() + segment.begin, m_Corners.GetHigh() + segment.end, low + m_ToHigh + segment.begin);
  }

private:
  BatchCorners<double> m_Corners;
  std::int64_t         m_Channel;
  std::int64_t         m_ToHigh;
};
} // namespace

void
WarpRanges(const Mapping &      toIndices,
           const Coverage &     coverage,
           const Reading &      reading,
           const Source &       source,
           std::int64_t         channel,
           const OutputBuffer & ranges,
           const Executor &     executor)
{
  const auto makeWriter = [&] { return std::make_unique<RangeWriter>(reading, source, channel, ranges); };
  Traverse({ toIndices, coverage, ranges, makeWriter }, executor);
}

decltype(Walk::makeWriter)
InterpolatingWriters(const Reader & reader, const OutputBuffer & output)
{
  return [&]() -> std::unique_ptr<SegmentWriter> {
    if (BatchReader::GivesFloats(reader))
    {
      return std::make_unique<InterpolatingWriter<float>>(reader, output);
    }
    return std::make_unique<InterpolatingWriter<double>>(reader, output);
  };
}

std::optional<FlatBlocks>
FlatBlocksFor(const Reading &     reading,
              const Mapping &     toIndices,
              const Coverage &    coverage,
              const InputBuffer & samples,
              const Box &         outputBox,
              const Executor &    executor)
{
  // Reading a pixel takes about as long as comparing this many samples.
  constexpr std::int64_t samplesPerPixel = 8;
  const bool keepsFlat = (reading.bounded && !reading.transparentAlpha) || reading.method == ReadingMethod::Vote;
  if (!WalksByLines(toIndices, coverage) || !FlatBlocks::Suit(samples) ||
      samples.box.Count() > samplesPerPixel * outputBox.Count())
  {
    return std::nullopt;
  }
  if (keepsFlat)
  {
    return FlatBlocks(samples, reading.model.boundary, FlatBlocks::Values::Any, executor.Part(0));
  }
  if (reading.method == ReadingMethod::Coefficients && !reading.transparentAlpha && !IsInteger(samples.type) &&
      ShowsHoles(samples))
  {
    return FlatBlocks(samples, reading.model.boundary, FlatBlocks::Values::NotANumber, executor.Part(0));
  }
  return std::nullopt;
}

void
Warp(const Mapping &      toIndices,
     const Coverage &     coverage,
     const Reader &       reader,
     const OutputBuffer & output,
     const Executor &     executor)
{
  const InputBuffer & samples = reader.GetSource().samples;
  const auto          flat = FlatBlocksFor(reader.GetReading(), toIndices, coverage, samples, output.box, executor);
  if (reader.CopiesSamples())
  {
    const auto choose = [&reader](const Segment & segment, std::int64_t * offsets) {
      reader.FindSamples(segment.points, segment.begin, segment.end, offsets);
    };
    CopyChosen(toIndices, coverage, choose, samples, output, executor, flat ? &*flat : nullptr);
    return;
  }
  Traverse({ toIndices, coverage, output, InterpolatingWriters(reader, output), flat ? &*flat : nullptr }, executor);
}
} // namespace ginterp::detail
