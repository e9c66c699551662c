#ifndef ginterp_engine_image_Mask_h
#define ginterp_engine_image_Mask_h

#include "engine/image/Rows.h"

#include <cmath>
#include <optional>

namespace ginterp::detail
{
/** Whether a uint8 mask shows the sample at `index`. Without a mask, all samples are shown. */
inline bool
Shows(const std::optional<InputBuffer> & mask, const Index & index)
{
  return !mask || *static_cast<const std::uint8_t *>(mask->At(index)) != 0;
}

/** A mask of any type as uint8: 0 where it is zero or NaN, and 1 elsewhere. */
inline Pixels
BinaryMaskOf(const InputBuffer & mask)
{
  Pixels binary(ScalarType::UInt8, mask.box);
  auto * next = static_cast<std::uint8_t *>(binary.GetBuffer().data);
  ForEachScalar(mask, [&next](auto value, const Index &) { *next++ = std::abs(static_cast<double>(value)) > 0; });
  return binary;
}
} // namespace ginterp::detail

#endif
