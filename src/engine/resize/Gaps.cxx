#include "engine/resize/Gaps.h"

#include "engine/Convert.h"
#include "engine/geometry/Rows.h"
#include "engine/resize/Passes.h"
#include "engine/warp/Traversal.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
namespace
{
class IdleWriter final : public SegmentWriter
{
public:
  void
  Write(const Segment &) override
  {}
};
} // namespace

void
FillOutside(const ResampleJob & job, const OutputBuffer & output, const Executor & executor)
{
  Traverse(
    job, IndexMappingOf(job), output, [] { return std::make_unique<IdleWriter>(); }, executor);
}

void
FillAround(const Box & kept, double value, OutputBuffer output)
{
  const auto store = SelectRowConverters<double>(output.type).store;
  const auto fill = [&](unsigned int axis, std::int64_t begin, std::int64_t end) {
    Box slab = output.box;
    SetSpan(slab, axis, { begin, end - begin });
    if (slab.Count() > 0)
    {
      const std::vector<double> row(slab.size[0], value);
      ForEachRow(slab,
                 [&](const Index & index) { store(row.data(), slab.size[0], output.At(index), output.stride[0]); });
    }
  };
  if (kept.Count() == 0)
  {
    fill(0, output.box.start[0], output.box.start[0] + output.box.size[0]);
    return;
  }
  for (unsigned int axis = MaximumDimension; axis-- > 0;)
  {
    Box rest = output.box;
    fill(axis, rest.start[axis], kept.start[axis]);
    fill(axis, kept.start[axis] + kept.size[axis], rest.start[axis] + rest.size[axis]);
    SetSpan(rest, axis, SpanOf(kept, axis));
    output = output.Crop(rest);
  }
}

void
MarkSpoiled(const AxisFilters &                filters,
            const InputBuffer &                samples,
            const std::optional<InputBuffer> & mask,
            const OutputBuffer &               output,
            const Executor &                   executor)
{
  const auto                load = SelectRowConverters<double>(samples.type).load;
  std::vector<double>       row(samples.box.size[0]);
  std::vector<std::uint8_t> holes(samples.box.Count());
  auto                      hole = holes.begin();
  ForEachRow(samples.box, [&](const Index & index) {
    load(samples.At(index), samples.stride[0], samples.box.size[0], row.data());
    const auto * keep = mask ? static_cast<const std::uint8_t *>(mask->At(index)) : nullptr;
    for (std::int64_t i = 0; i < samples.box.size[0]; ++i)
    {
      *hole++ = !std::isfinite(row[i]) && (keep == nullptr || keep[i * mask->stride[0]] != 0);
    }
  });
  if (std::find(holes.begin(), holes.end(), 1) == holes.end())
  {
    return;
  }

  AxisFilters spoiling;
  for (const AxisFilter & filter : filters)
  {
    spoiling.push_back(filter.Spoiling());
  }
  std::vector<std::uint8_t> counts(output.box.Count());
  static_cast<void>(ResizePasses(spoiling, output.box) // has no recursion that could fail
                      .Run(ScalarType::Float32,
                           InputBuffer::Dense(holes.data(), ScalarType::UInt8, samples.box),
                           OutputBuffer::Dense(counts.data(), ScalarType::UInt8, output.box),
                           nullptr,
                           executor));

  const auto   store = SelectRowConverters<double>(output.type).store;
  const double notANumber = std::nan("");
  auto         count = counts.begin();
  ForEachIndex(output.box, [&](const Index & index) {
    if (*count++ != 0)
    {
      store(&notANumber, 1, output.At(index), 1);
    }
  });
}

std::int64_t
BytesToFillHoles(const InputBuffer & samples, bool masked, ScalarType realType)
{
  const bool mayHaveHoles = masked || samples.type == ScalarType::Float32 || samples.type == ScalarType::Float64;
  return mayHaveHoles ? (SizeOf(realType) + 2) * samples.box.Count() : 0;
}
} // namespace ginterp::detail
