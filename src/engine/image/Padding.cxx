#include "engine/image/Padding.h"

#include "engine/image/Convert.h"
#include "engine/image/Copy.h"

#include <utility>


namespace ginterp::detail
{
Pixels
Padded(const InputBuffer & samples, ScalarType type, const Index & margin, std::optional<double> constant)
{
  const Box inner{ margin, samples.box.size };
  Box       whole;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    whole.size[axis] = inner.size[axis] + 2 * margin[axis];
  }
  Pixels               padded(type, whole);
  const OutputBuffer & buffer = padded.GetBuffer();
  PreferHugePages(buffer);
  InputBuffer moved = samples;
  moved.box = inner;
  CopyPixels(moved, buffer.Crop(inner));
  if (constant)
  {
    FillAround(inner, *constant, buffer);
    return padded;
  }

  // Each axis repeats what the earlier ones have filled, so that the corners are filled too.
  Box filled = inner;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (margin[axis] == 0)
    {
      continue;
    }
    const std::int64_t last = margin[axis] + inner.size[axis] - 1;
    for (const auto & [edge, first] : { std::pair{ margin[axis], std::int64_t{} }, std::pair{ last, last + 1 } })
    {
      Box slab = filled;
      SetSpan(slab, axis, { edge, 1 });
      InputBuffer repeated = buffer.ReadOnly().Crop(slab);
      SetSpan(slab, axis, { first, margin[axis] });
      repeated.box = slab;
      repeated.stride[axis] = 0;
      CopyPixels(repeated, buffer.Crop(slab));
    }
    SetSpan(filled, axis, SpanOf(whole, axis));
  }
  return padded;
}
} // namespace ginterp::detail
