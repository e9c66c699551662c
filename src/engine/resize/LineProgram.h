#ifndef ginterp_engine_resize_LineProgram_h
#define ginterp_engine_resize_LineProgram_h

#include "engine/geometry/Bounds.h"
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
  std::optional<LineFilter> recursion;
  Band                      band;
};

/** Removes the ringing around a small structure, and keeps the line's total.
 *
 * An output is bounded by the lowest and the highest sample in the cells around it. What it has beyond a bound goes to
 * the two outputs in the neighbouring lobes, in proportion to the square root of their room to that bound. Those shares
 * cancel a tail that alternates and decays by any constant ratio r: a lobe of size 1 receives r / (1 + r) of the one of
 * size 1 / r, and 1 / (1 + r) of the one of size r. */
struct RingingLimiter
{
  /** The cells on each side of an output's own that bound it. */
  static constexpr int Reach = 8;

  /** From an output to the neighbouring lobe. The program computes twice as many extra outputs at each end. */
  std::int64_t distance{};

  /** Row c lists the samples of cell c, which is about as long as an output pixel and at least one sample. */
  Band cells;

  /** For each output, the first of the cells that bound it. */
  std::vector<std::int64_t> firstCells;
};

/** What turns some samples of a line into some of its outputs. */
struct LineProgram
{
  Span samples;

  /** From the samples to the outputs or, in a projection, to the inner products. */
  LineStep analysis;

  /** From the inner products to the outputs. */
  std::optional<LineStep> synthesis;

  std::optional<RingingLimiter> limiter;

  /** Then the samples of an image need no room in the work space. */
  bool
  IsOneBand() const
  {
    return !analysis.recursion && !synthesis && !limiter;
  }
};
} // namespace ginterp::detail

#endif
