#include "engine/walk/CopyChosen.h"

#include "engine/image/Copy.h"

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

private:
  const InputBuffer &   m_Input;
  const OutputBuffer &  m_Output;
  const SampleChooser & m_Choose;
  const SampleCopier    m_Copy{ SelectCopier(m_Input.type, m_Output.type) };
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
