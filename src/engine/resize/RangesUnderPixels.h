#ifndef ginterp_engine_resize_RangesUnderPixels_h
#define ginterp_engine_resize_RangesUnderPixels_h

#include "engine/resize/Schedule.h"
#include "ginterp/detail/Executor.h"

#include <optional>

namespace ginterp::detail
{
/** The lowest and the highest value that each sample stands for. They are the same buffer if it stands for itself. */
struct SampleRanges
{
  InputBuffer low;
  InputBuffer high;

  /** A sample does not count where one of these is zero. They may have any type. */
  std::vector<InputBuffer> masks{};

  /** Whether they are the ranges of cells, in which only NaN stands for a sample that is not finite. */
  bool areOfCells{};
};

/** The samples that count for a box of outputs. */
Box
SamplesUnderPixels(const AxisFilters & filters, const Box & outputs);

/** Sets the two channels of `ranges`, in double, to the lowest and the highest value under each output pixel.
 *
 * Along an axis that is projected, the samples count whose pixels overlap the output's. Along any other, or where the
 * output's pixels are the smaller ones, those count to which `linear` gives weight. If one is not finite, both bounds
 * are NaN. If none counts, the lowest is above the highest. */
void
FindRangesUnderPixels(const AxisFilters &  filters,
                      const SampleRanges & samples,
                      const OutputBuffer & ranges,
                      const Executor &     executor);
} // namespace ginterp::detail

#endif
