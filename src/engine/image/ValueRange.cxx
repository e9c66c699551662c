#include "ginterp/detail/image/ValueRange.h"

#include "engine/image/Convert.h"
#include "engine/image/Rows.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ginterp::detail
{
ValueRange
RangeOfType(ScalarType type)
{
  return VisitScalarType(type, [](auto zero) {
    using Limits = std::numeric_limits<decltype(zero)>;
    return ValueRange{ static_cast<double>(Limits::lowest()), static_cast<double>(Limits::max()) };
  });
}

std::vector<ValueRange>
ValueRangesOf(const InputBuffer & samples, const std::optional<InputBuffer> & mask)
{
  constexpr double        infinity = std::numeric_limits<double>::infinity();
  const auto              load = SelectRowConverters<double>(samples.type).load;
  std::vector<double>     row(samples.box.size[0]);
  std::vector<ValueRange> ranges;
  for (std::int64_t channel = 0; channel < samples.channels; ++channel)
  {
    ValueRange range{ infinity, -infinity };
    ForEachRow(samples.box, [&](const Index & index) {
      load(samples.At(index, channel), samples.stride[0], samples.box.size[0], row.data());
      const auto * keep = mask ? static_cast<const std::uint8_t *>(mask->At(index)) : nullptr;
      for (std::int64_t i = 0; i < samples.box.size[0]; ++i)
      {
        if ((row[i] < range.lowest || row[i] > range.highest) && std::isfinite(row[i]) &&
            (keep == nullptr || keep[i * mask->stride[0]] != 0))
        {
          range = { std::min(range.lowest, row[i]), std::max(range.highest, row[i]) };
        }
      }
    });
    ranges.push_back(range.lowest <= range.highest ? range : ValueRange{ -infinity, infinity });
  }
  return ranges;
}
} // namespace ginterp::detail
