#include "engine/sample/Corners.h"

#include "engine/geometry/Folding.h"
#include "engine/prefilter/Coefficients.h"

namespace ginterp::detail
{
namespace
{
/** The corners of one cell, as offsets into the samples and into the mask of the known ones. */
struct CornerList
{
  int          count{ 1 };
  std::int64_t sample[1 << MaximumDimension];
  std::int64_t known[1 << MaximumDimension];
};

CornerList
CornersAt(const Reading & reading, const Source & source, const double * index)
{
  const Model &       model = reading.model;
  const InputBuffer & samples = source.samples;
  const Index         knownStride = source.known ? source.known->stride : Index{};
  CornerList          corners;
  corners.sample[0] = 0;
  corners.known[0] = source.known ? source.known->OffsetOf(samples.box.start) : 0;
  for (unsigned int axis = 0; axis < reading.dimension; ++axis)
  {
    const std::int64_t size = samples.box.size[axis];
    const double       local = index[axis] - static_cast<double>(samples.box.start[axis]);
    const double       x = FoldCoordinate(local, size, model.boundary).position;
    const bool         hasTwo = Interpolates(model, samples.box, axis);

    // A folded position is at least -1, so truncating it after a shift rounds it down.
    const auto   floorOf = [](double position) { return static_cast<std::int64_t>(position + 2) - 2; };
    std::int64_t first = std::clamp<std::int64_t>(floorOf(x + model.NearestRounding()), 0, size - 1);
    if (hasTwo && DistanceToSample(x) >= HitTolerance(model))
    {
      first = FoldIndex(floorOf(x), size, model.boundary);
      const std::int64_t second = FoldIndex(floorOf(x) + 1, size, model.boundary);
      for (int i = 0; i < corners.count; ++i)
      {
        corners.sample[corners.count + i] = corners.sample[i] + (second - first) * samples.stride[axis];
        corners.known[corners.count + i] = corners.known[i] + (second - first) * knownStride[axis];
      }
      corners.count *= 2;
    }
    for (int i = 0; i < corners.count; ++i)
    {
      corners.sample[i] += first * samples.stride[axis];
      corners.known[i] += first * knownStride[axis];
    }
  }
  return corners;
}
} // namespace

ValueRange
RangeOfCorners(const Reading & reading, const Source & source, const double * index, std::int64_t channel)
{
  const InputBuffer &               samples = source.samples;
  const CornerList                  corners = CornersAt(reading, source, index);
  const std::optional<std::int64_t> alpha = AlphaFor(reading, samples, channel);
  const auto * known = source.known ? static_cast<const std::uint8_t *>(source.known->data) : nullptr;

  ValueRange range{ HUGE_VAL, -HUGE_VAL };
  bool       isFinite = true;
  VisitScalarType(samples.type, [&](auto zero) {
    for (int i = 0; i < corners.count; ++i)
    {
      const auto * pixel = static_cast<const decltype(zero) *>(samples.data) + corners.sample[i];
      if ((known != nullptr && known[corners.known[i]] == 0) || (alpha && pixel[*alpha * samples.channelStride] == 0))
      {
        continue;
      }
      const auto value = static_cast<double>(pixel[channel * samples.channelStride]);
      range = { std::min(range.lowest, value), std::max(range.highest, value) };
      isFinite = isFinite && std::isfinite(value);
    }
  });
  return isFinite ? range : ValueRange{ NAN, NAN };
}
} // namespace ginterp::detail
