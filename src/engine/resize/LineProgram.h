#ifndef ginterp_engine_resize_LineProgram_h
#define ginterp_engine_resize_LineProgram_h

#include "engine/Footprint.h"
#include "engine/prefilter/LineFilter.h"

#include <optional>
#include <vector>

namespace ginterp::detail
{
/** A sparse matrix: element r of its result is the sum of taps[starts[r]] ... taps[starts[r+1] - 1]. */
struct Band
{
  struct Tap
  {
    double       weight;
    float        roundedWeight;
    std::int32_t element;
  };

  std::vector<Tap>          taps;
  std::vector<std::int64_t> starts{ 0 };

  std::int64_t
  RowCount() const
  {
    return static_cast<std::int64_t>(starts.size()) - 1;
  }
};

/** A recursive filter, if any, and then a band. */
struct LineStep
{
  std::optional<LinePlan> recursion;
  Band                    band;
};

/** What turns some samples of a line into some of its outputs. */
struct LineProgram
{
  Span samples;

  /** From the samples to the outputs or, in a projection, to the inner products. */
  LineStep analysis;

  /** From the inner products to the outputs. */
  std::optional<LineStep> synthesis;
};
} // namespace ginterp::detail

#endif
