#include "engine/job/Background.h"

#include "base/Text.h"
#include "engine/geometry/TileBounds.h"
#include "engine/image/Convert.h"
#include "engine/image/Rows.h"

namespace ginterp::detail
{
namespace
{
/** Whether most corners hold Hounsfield's air, or the lower values with which scanners pad their circle. */
bool
HasAirInCorners(const InputBuffer & samples)
{
  constexpr double lowestPadding = -3100;
  constexpr double densestAir = -900;
  const auto       load = SelectRowConverters<double>(samples.type).load;
  int              inAir = 0;
  ForEachIndex({ {}, { 2, 2, 2, 1 } }, [&](Index corner) {
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      corner[axis] = samples.box.start[axis] + corner[axis] * (samples.box.size[axis] - 1);
    }
    double value{};
    load(samples.At(corner), 1, 1, &value);
    inAir += int{ value >= lowestPadding && value <= densestAir };
  });
  return samples.channels == 1 && inAir > 4;
}

/** A mapping that does not fold takes the outermost pixels farthest, so the box's faces are enough. */
bool
LeavesInput(const Job & job, const Box & box)
{
  const Mapping & mapping = job.mapping.snapped;
  Bounds          points = mapping.IsAffine() ? BoundsOfCorners(mapping.GetFirst(), box) : Bounds();
  for (unsigned int axis = 0; axis < 3 && !mapping.IsAffine(); ++axis)
  {
    for (const std::int64_t index : { box.start[axis], box.start[axis] + box.size[axis] - 1 })
    {
      Box face = box;
      SetSpan(face, axis, { index, 1 });
      points.Include(BoundsOfPixels(mapping, face));
    }
  }
  const Bounds extent = job.GetExtent().GetBounds();
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    if (points.low[axis] < extent.low[axis] || points.high[axis] > extent.high[axis])
    {
      return true;
    }
  }
  return false;
}
} // namespace

std::optional<Warning>
WarningOfBackground(const Request & request, const Job & job, const InputBuffer & samples, const Box & outputBox)
{
  if (request.product != Product::Image || !request.fill.empty() || job.reading.extend || request.labels ||
      request.sciPy || request.nnUNet || request.conventions.rules != Rules::Own)
  {
    return std::nullopt;
  }
  const auto withFill = std::find_if(
    request.transforms.begin(), request.transforms.end(), [](const TransformInfo & each) { return each.fill != 0; });
  const bool isStated = withFill != request.transforms.end();
  if (!(isStated || HasAirInCorners(samples)) || !LeavesInput(job, outputBox))
  {
    return std::nullopt;
  }
  constexpr double air = -1000;
  return Warning{ "background-differs",
                  Concatenate(isStated ? Concatenate(withFill->name, " has the DefaultPixelValue ", withFill->fill)
                                       : "The input looks like a CT, in which 0 is water",
                              ", but pixels outside the input get 0. Set ",
                              request.conventions.spellings.fill,
                              " to ",
                              isStated ? withFill->fill : air,
                              ", or to 0 if you mean that.") };
}
} // namespace ginterp::detail
