#include "engine/fields/Jacobian.h"

#include "engine/image/Copy.h"
#include "engine/walk/Domain.h"
#include "ginterp/detail/image/ValueRange.h"

namespace ginterp::detail
{
namespace
{
/** A hundredth of a pixel is far above round-off, and changes the slope of any warp that the grid resolves by little.
 */
double
ProbeFor(const Grid & grid, unsigned int dimension)
{
  double finest = HUGE_VAL;
  for (unsigned int axis = 0; axis < std::min(dimension, 3U); ++axis)
  {
    finest = std::min(finest, std::abs(grid.spacing[axis]));
  }
  return finest / 100;
}

Grid
PartOf(Grid grid, const Box & box)
{
  grid.box = box;
  return grid;
}
} // namespace

bool
TabulateDeterminants(const Mapping &      mapping,
                     const Grid &         grid,
                     unsigned int         dimension,
                     const OutputBuffer & map,
                     const Executor &     executor)
{
  const Domain      domain(PartOf(grid, map.box), std::nullopt);
  const double      probe = ProbeFor(grid, dimension);
  const auto        store = SelectRowConverters<double>(map.type).store;
  std::atomic<bool> folds{};
  ForEachBatch(domain, executor, [&] {
    return [&, points = PointBatch()](std::int64_t, const Box & batch) mutable {
      double determinants[PointBatch::Capacity];
      domain.Map(domain.ToPhysical(), batch, points);
      if (mapping.FindDeterminants(points, dimension, probe, determinants) != 0)
      {
        folds = true;
      }
      store(determinants, points.count, map.At(batch.start), map.stride[0]);
    };
  });
  return folds;
}

void
Modulate(const IndexMapping & mapping,
         unsigned int         dimension,
         const Coverage &     coverage,
         const InputBuffer &  values,
         const OutputBuffer & output,
         ModulationFindings & findings,
         const Executor &     executor)
{
  const Domain     domain(PartOf(mapping.output, output.box), std::nullopt);
  const double     probe = ProbeFor(mapping.output, dimension);
  const auto       load = SelectRowConverters<double>(values.type).load;
  const auto       store = SelectRowConverters<double>(output.type).store;
  const ValueRange storable = RangeOfType(output.type);

  const auto modulateBatch = [&](const Box & batch, PointBatch & points) {
    double determinants[PointBatch::Capacity];
    domain.Map(domain.ToPhysical(), batch, points);
    const PointSet folded = mapping.transform.FindDeterminants(points, dimension, probe, determinants);

    domain.Map(mapping.snapped, batch, points);
    const std::vector<double> * constants[PointBatch::Capacity]{};
    const PointSet withValue = coverage.Select(points, [&](PointSet excluded, const std::vector<double> & constant) {
      ForEachPoint(excluded, [&](int i) { constants[i] = &constant; });
    });
    bool           saturates = false;
    for (std::int64_t channel = 0; channel < output.channels; ++channel)
    {
      double row[PointBatch::Capacity];
      load(values.At(batch.start, channel), values.stride[0], points.count, row);
      for (int i = 0; i < points.count; ++i)
      {
        if (constants[i] != nullptr)
        {
          row[i] = ChannelValue(*constants[i], channel);
          continue;
        }
        // A kernel's overshoot saturates with or without the determinant, and is not its doing.
        const double factor = std::abs(determinants[i]);
        const double fromWithin = storable.Clamp(row[i]) * factor;
        saturates |= fromWithin > storable.highest + 0.5 || fromWithin < storable.lowest - 0.5;
        row[i] *= factor;
      }
      store(row, points.count, output.At(batch.start, channel), output.stride[0]);
    }
    if ((folded & withValue) != 0)
    {
      findings.folds = true;
    }
    if (saturates && IsInteger(output.type))
    {
      findings.saturates = true;
    }
  };
  ForEachBatch(domain, executor, [&] {
    return [&, points = PointBatch()](std::int64_t, const Box & batch) mutable { modulateBatch(batch, points); };
  });
}
} // namespace ginterp::detail
