#include "engine/sample/Missing.h"

#include "engine/image/Mask.h"

namespace ginterp::detail
{
PointSet
PointsHiddenBy(const InputBuffer & mask, const PointBatch & indices, double rounding)
{
  std::int64_t offsets[PointBatch::Capacity];
  NearestOffsets(indices, 0, indices.count, mask, offsets, rounding);
  PointSet hidden = 0;
  for (int i = 0; i < indices.count; ++i)
  {
    hidden |= PointSet{ static_cast<const std::uint8_t *>(mask.data)[offsets[i]] == 0 } << i;
  }
  return hidden;
}

Source
SourceOf(const InputBuffer & samples, const std::optional<InputBuffer> & mask, std::optional<double> padding)
{
  Source source{ samples, mask, mask };
  if (!padding)
  {
    return source;
  }
  const Pixels known(ScalarType::UInt8, samples.box);
  auto *       next = static_cast<std::uint8_t *>(known.GetBuffer().data);
  bool         found = false;
  ForEachScalar(samples, [&, paddingValue = *padding](auto value, const Index & index) {
    const bool isPadding = static_cast<double>(value) == paddingValue;
    found = found || isPadding;
    *next++ = !isPadding && Shows(mask, index);
  });
  if (found)
  {
    source.known = known.GetBuffer().ReadOnly();
    source.padding = padding;
    source.storage = { known };
  }
  return source;
}

Coverage
CoverageOf(const Reading & reading, const Box & image, const Source & source)
{
  Coverage     coverage{ ExtentOf(reading, image), reading.fill };
  const double rounding = reading.model.NearestRounding();
  const auto   exclude = [&](const InputBuffer & mask, const std::vector<double> & constant) {
    coverage.exclusions.push_back(
      { [mask, rounding](const PointBatch & indices) { return PointsHiddenBy(mask, indices, rounding); }, constant });
  };
  if (source.mask)
  {
    exclude(*source.mask, reading.fill);
  }
  if (source.padding && source.known)
  {
    exclude(*source.known, { *source.padding });
  }
  return coverage;
}
} // namespace ginterp::detail
