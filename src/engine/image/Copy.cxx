#include "engine/image/Copy.h"

#include "base/Saturate.h"
#include "engine/image/Convert.h"
#include "engine/image/Rows.h"

namespace ginterp::detail
{
namespace
{
template <typename TFrom, typename TTo>
void
CopySamples(const void * input, const std::int64_t * offsets, int count, void * output, std::int64_t stride)
{
  for (int i = 0; i < count; ++i)
  {
    static_cast<TTo *>(output)[i * stride] = Saturate<TTo>(static_cast<const TFrom *>(input)[offsets[i]]);
  }
}
} // namespace

SampleCopier
SelectCopier(ScalarType from, ScalarType to)
{
  return VisitScalarType(from, [to](auto fromZero) {
    using From = decltype(fromZero);
    return VisitScalarType(to, [](auto toZero) -> SampleCopier { return &CopySamples<From, decltype(toZero)>; });
  });
}


void
CopyPixels(const InputBuffer & from, const OutputBuffer & to, const Executor & executor)
{
  constexpr std::int64_t runLength = 512;
  constexpr std::int64_t rowsPerTask = 256;
  std::int64_t           offsets[runLength];
  for (std::int64_t i = 0; i < runLength; ++i)
  {
    offsets[i] = i * from.stride[0];
  }
  PreferHugePages(to);
  const SampleCopier copy = SelectCopier(from.type, to.type);
  const Tiling       tiles(to.box, { runLength, rowsPerTask, 1, 1 });
  executor.Run(tiles.Count(), [&](std::int64_t n) {
    const auto count = static_cast<int>(tiles[n].size[0]);
    ForEachRow(tiles[n], [&](const Index & first) {
      for (std::int64_t channel = 0; channel < to.channels; ++channel)
      {
        copy(from.At(first, channel), offsets, count, to.At(first, channel), to.stride[0]);
      }
    });
  });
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
} // namespace ginterp::detail
