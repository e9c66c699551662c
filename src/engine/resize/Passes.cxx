#include "engine/resize/Passes.h"

#include "base/FlushDenormals.h"
#include "engine/image/Rows.h"
#include "engine/resize/lines/Bundle.h"

#include <algorithm>
#include <atomic>
#include <tuple>
#include <utility>

namespace ginterp::detail
{
namespace
{
/** The axis along which the lines of a bundle follow each other: long enough for the lanes, and close in memory. */
unsigned int
LaneAxisOf(unsigned int axis, const InputBuffer & from, const OutputBuffer & to)
{
  const auto rank = [&](unsigned int other) {
    return std::tuple(other == axis,
                      -std::min<std::int64_t>(to.box.size[other], 8),
                      std::min(std::abs(from.stride[other]), std::abs(to.stride[other])));
  };
  constexpr std::array axes{ 0U, 1U, 2U, 3U };
  return *std::min_element(axes.begin(), axes.end(), [&](auto a, auto b) { return rank(a) < rank(b); });
}

/** How many of `lines` to bundle. Rows are transposed a strip at a time; columns are best read in long runs. */
template <typename TReal>
std::int64_t
BundleWidth(const InputBuffer & from,
            unsigned int        axis,
            unsigned int        laneAxis,
            const LineProgram & program,
            std::int64_t        lines)
{
  const bool         inPlace = program.IsOneBand() && from.type == ScalarTypeOf<TReal>() && from.stride[laneAxis] == 1;
  const std::int64_t bytes = inPlace ? 1 << 20 : 192 << 10;
  const std::int64_t length = program.samples.count;
  if (TakesLinesSingly(length, lines))
  {
    return 1;
  }
  const bool         rows = std::abs(from.stride[axis]) < std::abs(from.stride[laneAxis]);
  const std::int64_t most =
    RoundUp(rows ? 1 : bytes / SizeOf(ScalarTypeOf<TReal>()) / (length + 64) + 1, StripWidth<TReal>);
  return std::min(lines, RoundUp(DivideUp(lines, DivideUp(lines, most)), StripWidth<TReal>));
}

/** If both buffers have no gap between their rows, makes each of their planes one row, which gives longer runs. */
void
JoinRows(InputBuffer & from, OutputBuffer & to)
{
  const auto isDense = [](const auto & buffer) { return buffer.stride[1] == buffer.box.size[0] * buffer.stride[0]; };
  if (isDense(from) && isDense(to))
  {
    from.box.size[0] *= std::exchange(from.box.size[1], 1);
    to.box.size[0] *= std::exchange(to.box.size[1], 1);
  }
}

template <typename TVoid>
Lines<TVoid>
LinesOf(const BasicBuffer<TVoid> & buffer, const Index & first, unsigned int axis, unsigned int laneAxis)
{
  return { buffer.At(first), buffer.type, buffer.stride[axis], buffer.stride[laneAxis] };
}
} // namespace

ResizePasses::ResizePasses(AxisFilters filters, const Box & outputs)
  : m_Filters(std::move(filters))
  , m_Outputs(outputs)
  , m_Stages(ScheduleOf(m_Filters, outputs))
{
  const auto compile = [&](unsigned int axis) {
    Segments &         segments = m_Segments[axis];
    const std::int64_t count = outputs.size[axis];
    segments.length = m_Filters[axis].SegmentLength(count);
    if (!KeepsWeights(m_Filters, outputs, axis))
    {
      return;
    }
    for (std::int64_t done = 0; done < count; done += segments.length)
    {
      InterruptScope::Check();
      segments.programs.push_back(
        m_Filters[axis].Compile({ outputs.start[axis] + done, std::min(segments.length, count - done) }, false));
    }
  };
  for (const Stage & stage : m_Stages)
  {
    compile(stage.axis);
    if (stage.innerAxis)
    {
      compile(*stage.innerAxis);
    }
  }
}

const LineProgram &
ResizePasses::ProgramAt(unsigned int axis, const Index & index, LineProgram & storage) const
{
  const Segments &   segments = m_Segments[axis];
  const std::int64_t segment = (index[axis] - m_Outputs.start[axis]) / segments.length;
  if (!segments.programs.empty())
  {
    return segments.programs[segment];
  }
  const std::int64_t done = segment * segments.length;
  storage = m_Filters[axis].Compile(
    { m_Outputs.start[axis] + done, std::min(segments.length, m_Outputs.size[axis] - done) }, true);
  return storage;
}

InputBuffer
ResizePasses::Strided(const InputBuffer & source, const Box & box) const
{
  InputBuffer samples = source.Crop(SamplesFor(m_Filters, box));
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (Skips(axis))
    {
      const Span outputs = SpanOf(box, axis);
      Index      first = samples.box.start;
      first[axis] = m_Filters[axis].SamplesFor({ outputs.first, 1 }).first;
      samples.data = samples.At(first);
      samples.stride[axis] *= outputs.count > 1 ? static_cast<std::int64_t>(m_Filters[axis].GetMap().step) : 1;
      SetSpan(samples.box, axis, outputs);
    }
  }
  return samples;
}

template <typename TReal>
bool
ResizePasses::RunStage(const Stage &        stage,
                       const InputBuffer &  from,
                       const OutputBuffer & to,
                       const ValueRange *   range,
                       const Executor &     executor) const
{
  const unsigned int  axis = stage.axis;
  const unsigned int  laneAxis = stage.innerAxis ? *stage.innerAxis : LaneAxisOf(axis, from, to);
  LineProgram         firstStorage;
  const LineProgram & firstProgram = ProgramAt(axis, to.box.start, firstStorage);
  const std::int64_t  length = firstProgram.samples.count;

  // A tile is one bundle, or a stack of them if they are small.
  Index shape{ 1, 1, 1, 1 };
  shape[axis] = m_Segments[axis].length;
  shape[laneAxis] = stage.innerAxis ? m_Segments[laneAxis].length
                                    : BundleWidth<TReal>(from, axis, laneAxis, firstProgram, to.box.size[laneAxis]);
  std::int64_t stack = (1 << 17) / (std::max(length, shape[axis]) * shape[laneAxis]);
  for (unsigned int other = 0; other < MaximumDimension; ++other)
  {
    if (other != axis && other != laneAxis)
    {
      shape[other] = std::clamp<std::int64_t>(stack, 1, to.box.size[other]);
      stack /= shape[other];
    }
  }

  const Tiling      tiling(to.box, shape);
  std::atomic<bool> finite{ true };
  executor.Run(tiling.Count(), [&](std::int64_t n) {
    const FlushDenormals flush;
    Box                  tile = tiling[n];
    const std::int64_t   lines = tile.size[laneAxis];
    LineProgram          storage;
    LineProgram          innerStorage;
    const LineProgram &  program = ProgramAt(axis, tile.start, storage);
    tile.size[axis] = tile.size[laneAxis] = 1;

    Bundle<TReal>                bundle(program, shape[laneAxis]);
    std::optional<Bundle<TReal>> inner;
    const LineProgram *          innerProgram = nullptr;
    std::int64_t                 innerWidth = 0;
    if (stage.innerAxis)
    {
      innerProgram = &ProgramAt(laneAxis, tile.start, innerStorage);
      innerWidth = BundleWidth<TReal>(from, laneAxis, axis, *innerProgram, program.samples.count);
      inner.emplace(*innerProgram, innerWidth);
    }
    const auto filter = [&](const Index & first) {
      Index source = first;
      source[axis] = program.samples.first;
      bundle.Start(lines);
      if (!inner)
      {
        bundle.Load(LinesOf(from, source, axis, laneAxis));
      }
      else
      {
        for (std::int64_t k = 0; k < program.samples.count; k += innerWidth, source[axis] += innerWidth)
        {
          source[laneAxis] = innerProgram->samples.first;
          inner->Start(std::min(innerWidth, program.samples.count - k));
          inner->Load(LinesOf(from, source, laneAxis, axis));
          if (!inner->Finish(bundle.SamplesFrom(k), nullptr))
          {
            return false;
          }
        }
      }
      return bundle.Finish(LinesOf(to, first, axis, laneAxis), &stage == &m_Stages.back() ? range : nullptr);
    };
    ForEachIndex(tile, [&](const Index & first) {
      if (finite && !filter(first))
      {
        finite = false;
      }
    });
  });
  return finite;
}

bool
ResizePasses::Run(ScalarType           realType,
                  const InputBuffer &  samples,
                  const OutputBuffer & output,
                  const ValueRange *   range,
                  const Executor &     executor) const
{
  const auto runStage =
    realType == ScalarType::Float32 ? &ResizePasses::RunStage<float> : &ResizePasses::RunStage<double>;

  InputBuffer             from = Strided(samples, output.box);
  AlignedArray<std::byte> held;
  double                  remaining = 1;
  for (const Stage & stage : m_Stages)
  {
    const bool last = &stage == &m_Stages.back();
    Box        result = stage.result;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      SetSpan(result, axis, SpanOf(Skips(axis) ? output.box : result, axis));
    }
    auto       storage = AllocateAligned<std::byte>(last ? 0 : result.Count() * SizeOf(realType));
    const auto to = last ? output : OutputBuffer::Dense(storage.get(), realType, result);
    remaining -= stage.share;
    OutputBuffer target = to;
    if (stage.axis >= 2)
    {
      JoinRows(from, target);
    }
    if (!(this->*runStage)(stage, from, target, range, executor.Part(stage.share)))
    {
      executor.Part(std::max(remaining, 0.0)).Run(1, [](std::int64_t) {}); // the progress still sums to 1
      return false;
    }
    from = to.ReadOnly();
    held = std::move(storage);
  }
  return true;
}
} // namespace ginterp::detail
