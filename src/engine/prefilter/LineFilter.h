#ifndef ginterp_engine_prefilter_LineFilter_h
#define ginterp_engine_prefilter_LineFilter_h

#include "base/Memory.h"
#include "ginterp/Boundary.h"
#include "kernels/RecursiveFilter.h"

#include <vector>

namespace ginterp::detail
{
/** A recursive filter, planned for lines of one length.
 *
 * Each line is extended by the boundary rule until the filter has forgotten where it started, so one method serves
 * every rule, length and set of poles. It yields the elements -margin ... size + margin - 1. */
struct LineFilter
{
  /** `tolerance` bounds the effect of the start, relative to the range of the samples. */
  LineFilter(const RecursiveFilter & recursion,
             std::int64_t            length,
             int                     extra,
             Boundary                boundary,
             double                  tolerance,
             bool                    truncatesStart = false);

  RecursiveFilter filter; // with at least one section in each direction
  std::int64_t    size;
  int             margin;
  int             horizon;

  /** The sample that each step of the first section reads. */
  std::vector<std::int64_t> sampleOfStep;

  /** The poles, largest first, if the recursions have a truncated start. */
  std::vector<double> truncatedPoles;
};

/** The recursion is serial along a line, so vector lanes run across a strip of this many lines. */
template <typename TReal>
constexpr int StripWidth = 2 * CacheLine / sizeof(TReal);

/** Beyond this length, a copy of a line or of its weights counts as much memory. */
constexpr std::int64_t LongLine = 1 << 15;

/** Whether lines are so long and so few that a strip's idle lanes would take most of the memory. */
constexpr bool
TakesLinesSingly(std::int64_t length, std::int64_t lineCount)
{
  return length > LongLine && lineCount < StripWidth<double>;
}

template <typename TReal>
struct LineRoutines
{
  /** Filters `count` lines. Element k of line i goes from source[k * sourceStride + i] to lines[k * stride + i], which
   * may be the same. */
  void (*filterColumns)(const LineFilter & plan,
                        const TReal *      source,
                        std::int64_t       sourceStride,
                        TReal *            lines,
                        std::int64_t       stride,
                        std::int64_t       count,
                        TReal *            scratch);

  /** Filters up to StripWidth lines. Element k of line i is sources[i][k]; the results may take their place. */
  void (*filterRows)(const LineFilter &    plan,
                     const TReal * const * sources,
                     TReal * const *       results,
                     int                   count,
                     TReal *               scratch);

  /** One step of a section, for `count` lines at once: y = gain x + a1 last + a2 beforeLast. It is written to
   * `beforeLast`, which in a first-order section may be `last`, and to `copy` unless that is null. */
  void (*step)(RecursiveFilter::Section section,
               double                   gain,
               const TReal *            x,
               const TReal *            last,
               TReal *                  beforeLast,
               TReal *                  copy,
               std::int64_t             count);

  /** The elements of aligned scratch space that either filter needs for `count` lines. */
  static std::int64_t
  ScratchSize(const LineFilter & plan, std::int64_t count)
  {
    return (static_cast<std::int64_t>(plan.sampleOfStep.size()) + plan.size) * (count == 1 ? 1 : StripWidth<TReal>);
  }
};

template <typename TReal>
LineRoutines<TReal>
SelectLineRoutines();
} // namespace ginterp::detail

#endif
