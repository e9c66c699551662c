#include "engine/resize/Spoiled.h"

#include "engine/image/Convert.h"
#include "engine/image/Rows.h"
#include "engine/resize/Passes.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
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

} // namespace ginterp::detail
