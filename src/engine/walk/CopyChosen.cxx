#include "engine/walk/CopyChosen.h"

#include "base/FetchAhead.h"
#include "engine/image/Copy.h"

#include <cmath>

namespace ginterp::detail
{
namespace
{
class CopyingWriter final : public SegmentWriter
{
public:
  CopyingWriter(const InputBuffer & input, const OutputBuffer & output, const SampleChooser & choose)
    : m_Input(input)
    , m_Output(output)
    , m_Choose(choose)
  {}

  void
  Write(const Segment & segment) override
  {
    const int    count = segment.end - segment.begin;
    std::int64_t offsets[PointBatch::Capacity];
    m_Choose(segment, offsets);
    // Every other point fetches ahead, and the rows take turns.
    m_Turn = 1 - m_Turn;
    for (int i = segment.begin + m_Turn; i < segment.end; i += 2)
    {
      FetchAhead(static_cast<const std::byte *>(m_Input.data), (offsets[i] + m_Ahead) * m_ScalarSize);
    }
    for (std::int64_t channel = 0; channel < m_Input.channels; ++channel)
    {
      const std::int64_t offset = channel * m_Output.channelStride + segment.begin * m_Output.stride[0];
      m_Copy(m_Input.Channel(channel).data,
             offsets + segment.begin,
             count,
             segment.output + offset * SizeOf(m_Output.type),
             m_Output.stride[0]);
    }
  }

  void
  LookAhead(const Vector & distance) override
  {
    m_Ahead = 0;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      if (std::abs(distance[axis]) < static_cast<double>(m_Input.box.size[axis]))
      {
        m_Ahead += std::llround(distance[axis] / 2) * m_Input.stride[axis]; // half will do, without a kernel's taps
      }
    }
  }

private:
  const InputBuffer &   m_Input;
  const OutputBuffer &  m_Output;
  const SampleChooser & m_Choose;
  const SampleCopier    m_Copy{ SelectCopier(m_Input.type, m_Output.type) };
  const std::int64_t    m_ScalarSize{ SizeOf(m_Input.type) };
  std::int64_t          m_Ahead{};
  int                   m_Turn{};
};
} // namespace

void
CopyChosen(const Mapping &       toIndices,
           const Coverage &      coverage,
           const SampleChooser & choose,
           const InputBuffer &   input,
           const OutputBuffer &  output,
           const Executor &      executor,
           const FlatBlocks *    flat)
{
  const auto makeWriter = [&] { return std::make_unique<CopyingWriter>(input, output, choose); };
  Traverse({ toIndices, coverage, output, makeWriter, flat }, executor);
}
} // namespace ginterp::detail
