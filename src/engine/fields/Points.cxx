#include "engine/walk/Domain.h"
#include "ginterp/detail/fields/FieldFilters.h"

namespace ginterp::detail
{
void
MovePoints(const InputBuffer & points, const Mapping & mapping, const OutputBuffer & moved, const Executor & executor)
{
  const Domain domain({}, points);
  const auto   store = SelectRowConverters<double>(moved.type).store;
  ForEachBatch(domain, executor, [&] {
    return [&](std::int64_t, const Box & box) {
      PointBatch batch;
      domain.Map(mapping, box, batch);
      for (std::int64_t axis = 0; axis < moved.channels; ++axis)
      {
        store(batch.coordinate[axis], batch.count, moved.At(box.start, axis), moved.stride[0]);
      }
    };
  });
}
} // namespace ginterp::detail
