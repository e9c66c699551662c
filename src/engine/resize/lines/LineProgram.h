#ifndef ginterp_engine_resize_lines_LineProgram_h
#define ginterp_engine_resize_lines_LineProgram_h

#include "engine/geometry/Bounds.h"
#include "engine/prefilter/LineFilter.h"

#include <functional>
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

/** So many taps take little memory, whatever the image. */
constexpr double AffordableTaps = 1 << 20;

/** The rows of a band that would take far more memory than its lines. They are made each time that they are applied. */
struct StreamedRows
{
  /** Calls `apply` with bands of one row each, whose results add up to the given row's. */
  std::function<void(std::int64_t row, const std::function<void(const Band &)> & apply)> stream;

  /** For each row, the first one that equals it. */
  std::vector<std::int64_t> firstEqual;
};

/** A recursive filter, if any, and then a band. */
struct LineStep
{
  std::optional<LineFilter> recursion;
  Band                      band;

  /** In the place of the band. Only an analysis has them, and then a synthesis follows. */
  std::optional<StreamedRows> streamed;

  std::int64_t
  RowCount() const
  {
    return streamed ? static_cast<std::int64_t>(streamed->firstEqual.size()) : band.RowCount();
  }
};

/** What turns some samples of a line into some of its outputs. */
struct LineProgram
{
  Span samples;

  /** From the samples to the outputs or, in a projection, to the inner products. */
  LineStep analysis;

  /** From the inner products to the outputs. */
  std::optional<LineStep> synthesis;


  /** Then the samples of an image need no room in the work space. */
  bool
  IsOneBand() const
  {
    return !analysis.recursion && !synthesis;
  }
};
} // namespace ginterp::detail

#endif
