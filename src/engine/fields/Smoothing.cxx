#include "base/FlushDenormals.h"
#include "engine/image/Convert.h"
#include "engine/image/HalfFilter.h"
#include "engine/image/Rows.h"
#include "ginterp/detail/fields/FieldFilters.h"

namespace ginterp::detail
{
void
SmoothField(const InputBuffer &         field,
            unsigned int                axis,
            const std::vector<double> & taps,
            const OutputBuffer &        smoothed,
            const Executor &            executor)
{
  HalfFilter filter{ taps, 1 };
  filter.taps[0] /= 2;
  constexpr std::int64_t rowsPerTask = 64;
  const auto             store = SelectRowConverters<double>(smoothed.type).store;
  const std::int64_t     count = field.box.size[0] * field.channels;
  const auto             margin = static_cast<std::int64_t>(taps.size());
  const Tiling           tiles(field.box, { field.box.size[0], rowsPerTask, 1, 1 });

  const auto smoothTile = [&](auto zero, const Box & tile) {
    using Real = decltype(zero);
    std::vector<double> sums(count);
    std::vector<Real>   padded(count + 2 * margin * field.channels);
    ForEachRow(tile, [&](const Index & index) {
      const auto *       row = static_cast<const Real *>(field.At(index));
      const std::int64_t stride = field.stride[axis];
      if (axis == 0)
      {
        for (std::int64_t n = 0; n < margin; ++n)
        {
          std::copy_n(row, stride, &padded[n * stride]);
          std::copy_n(row + count - stride, stride, &padded[(margin + n) * stride + count]);
        }
        std::copy_n(row, count, &padded[margin * stride]);
        FilterAcross(filter, { padded.data(), stride, 2 * margin, count }, margin, sums.data());
      }
      else
      {
        const std::int64_t at = index[axis] - field.box.start[axis];
        FilterAcross(filter, { row - at * stride, stride, field.box.size[axis], count }, at, sums.data());
      }
      store(sums.data(), count, smoothed.At(index), 1);
    });
  };
  executor.Run(tiles.Count(), [&](std::int64_t n) {
    const FlushDenormals flush;
    if (field.type == ScalarType::Float32)
    {
      smoothTile(float{}, tiles[n]);
    }
    else
    {
      smoothTile(double{}, tiles[n]);
    }
  });
}
} // namespace ginterp::detail
