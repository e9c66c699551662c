#include "engine/labels/Pick.h"

#include "base/Saturate.h"
#include "engine/labels/LabelVote.h"
#include "engine/warp/Traversal.h"
#include "kernels/RecursiveFilter.h"

namespace ginterp::detail
{
namespace
{
using SampleCopier =
  void (*)(const void * input, const std::int64_t * offsets, int count, void * output, std::int64_t stride);

template <typename TFrom, typename TTo>
void
CopySamples(const void * input, const std::int64_t * offsets, int count, void * output, std::int64_t stride)
{
  for (int i = 0; i < count; ++i)
  {
    static_cast<TTo *>(output)[i * stride] = Saturate<TTo>(static_cast<const TFrom *>(input)[offsets[i]]);
  }
}

SampleCopier
SelectCopier(ScalarType from, ScalarType to)
{
  return VisitScalarType(from, [to](auto fromZero) {
    using From = decltype(fromZero);
    return VisitScalarType(to, [](auto toZero) -> SampleCopier { return &CopySamples<From, decltype(toZero)>; });
  });
}

class PickingWriter final : public SegmentWriter
{
public:
  PickingWriter(const InputBuffer & input, const OutputBuffer & output, const SampleChooser & choose)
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
CopyChosen(const ResampleJob &   job,
           const Mapping &       indexMapping,
           const SampleChooser & choose,
           const InputBuffer &   input,
           const OutputBuffer &  output,
           const Executor &      executor)
{
  Traverse(
    job, indexMapping, output, [&] { return std::make_unique<PickingWriter>(input, output, choose); }, executor);
}

void
Pick(const ResampleJob &  job,
     const Mapping &      indexMapping,
     const InputBuffer &  input,
     const OutputBuffer & output,
     const Executor &     executor)
{
  SampleChooser choose = [&](const Segment & segment, std::int64_t * offsets) {
    NearestOffsets(segment.points, segment.begin, segment.end, input, offsets);
  };
  if (job.labels && !PicksNearestSamples(job.model, input.box))
  {
    choose = [vote = LabelVote(input, job.mask, job.model)](const Segment & segment, std::int64_t * offsets) {
      vote.FindWinners(segment.points, segment.begin, segment.end, offsets);
    };
  }
  CopyChosen(job, indexMapping, choose, input, output, executor);
}

bool
PicksNearestSamples(const Model & model, const Box & box)
{
  bool nearest = true;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    nearest = nearest && (box.size[axis] == 1 || PicksNearestSample(model.kernels[axis]));
  }
  return nearest;
}
} // namespace ginterp::detail
