#ifndef ginterp_detail_image_ValueRange_h
#define ginterp_detail_image_ValueRange_h

#include "ginterp/detail/image/Buffer.h"

#include <optional>
#include <vector>

namespace ginterp::detail
{
struct ValueRange
{
  double lowest;
  double highest;

  /** The nearest value within the range. NaN stays NaN. */
  template <typename TReal>
  TReal
  Clamp(TReal value) const
  {
    const auto low = static_cast<TReal>(lowest);
    const auto high = static_cast<TReal>(highest);
    return value < low ? low : (value > high ? high : value);
  }
};

/** The lowest and the highest value of the type. */
GINTERP_EXPORT ValueRange
RangeOfType(ScalarType type);

/** For each channel, the range of its finite values where the uint8 `mask` is not zero; unbounded if there is none. */
GINTERP_EXPORT std::vector<ValueRange>
               ValueRangesOf(const InputBuffer & samples, const std::optional<InputBuffer> & mask);
} // namespace ginterp::detail

#endif
