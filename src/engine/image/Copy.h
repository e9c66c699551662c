#ifndef ginterp_engine_image_Copy_h
#define ginterp_engine_image_Copy_h

#include "ginterp/detail/image/Buffer.h"
#include "ginterp/detail/Executor.h"

namespace ginterp::detail
{
/** Copies `count` scalars, from `input` plus each offset to `stride` apart in `output`. */
using SampleCopier =
  void (*)(const void * input, const std::int64_t * offsets, int count, void * output, std::int64_t stride);

/** The copier converts as Saturate does, so an integer never passes through a real. */
SampleCopier
SelectCopier(ScalarType from, ScalarType to);

/** Fills `to` from the same box of `from`, and converts in the same way. */
GINTERP_EXPORT void
CopyPixels(const InputBuffer & from, const OutputBuffer & to, const Executor & executor = Executor());

/** Sets every pixel of `output`, of one channel, that is not in `kept`. */
void
FillAround(const Box & kept, double value, OutputBuffer output);

/** The value for one channel from a list that is empty (zero), or has one value for all channels, or one for each. */
inline double
ChannelValue(const std::vector<double> & values, std::int64_t channel)
{
  if (values.empty())
  {
    return 0;
  }
  return values.size() == 1 ? values.front() : values[channel];
}
} // namespace ginterp::detail

#endif
