#include "engine/fields/Tabulation.h"

#include "engine/geometry/Coordinates.h"
#include "engine/image/Convert.h"
#include "engine/image/Rows.h"

#include <algorithm>

namespace ginterp::detail
{
void
TabulateDisplacements(const Mapping & mapping, const Grid & grid, const OutputBuffer & field, const Executor & executor)
{
  const Affine           place = grid.IndexToPhysical();
  const auto             store = SelectRowConverters<double>(field.type).store;
  constexpr std::int64_t rowsPerTask = 256;
  const Tiling           tiling(field.box, { PointBatch::Capacity, rowsPerTask, 1, 1 });
  executor.Run(tiling.Count(), [&](std::int64_t n) {
    const int  count = static_cast<int>(tiling[n].size[0]);
    PointBatch before;
    PointBatch after;
    ForEachRow(tiling[n], [&](const Index & first) {
      MapRow(place, first, count, before);
      ApplyAffine(mapping.GetFirst(), before, after);
      mapping.ApplyRest(after);
      for (std::int64_t axis = 0; axis < field.channels; ++axis)
      {
        double * moved = after.coordinate[axis];
        std::transform(moved, moved + count, before.coordinate[axis], moved, std::minus<>());
        store(moved, count, field.At(first, axis), field.stride[0]);
      }
    });
  });
}
} // namespace ginterp::detail
