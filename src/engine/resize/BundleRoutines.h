#ifndef ginterp_engine_resize_BundleRoutines_h
#define ginterp_engine_resize_BundleRoutines_h

#include "engine/resize/LineProgram.h"

namespace ginterp::detail
{
template <typename TReal>
struct BundleRoutines
{
  /** Applies some rows of a band to `count` lines, which is 1 or at least StripWidth. Element k of line i is
   * from[k * fromPitch + i], and its result for the r-th of the rows goes to to[r * toPitch + i]. */
  void (*combine)(const Band &  band,
                  const Span &  rows,
                  std::int64_t  count,
                  const TReal * from,
                  std::int64_t  fromPitch,
                  TReal *       to,
                  std::int64_t  toPitch);

  /** to[c * toPitch + r] = from[r * fromPitch + c]. */
  void (*transpose)(std::int64_t  rows,
                    std::int64_t  columns,
                    const TReal * from,
                    std::int64_t  fromPitch,
                    TReal *       to,
                    std::int64_t  toPitch);

  /** Writes two rows to `bounds` for each cell: the lowest and the highest sample of the window that starts there.
   * `count` is 1 or a multiple of StripWidth, and all rows are `pitch` apart. */
  void (*findBounds)(const RingingLimiter & limiter,
                     std::int64_t           count,
                     std::int64_t           pitch,
                     const TReal *          samples,
                     TReal *                bounds);

  /** Applies the limiter to `outputs`. Of the `results`, twice its distance at each end are not valid. */
  void (*limit)(const RingingLimiter & limiter,
                std::int64_t           count,
                std::int64_t           pitch,
                const TReal *          bounds,
                const TReal *          outputs,
                TReal *                results);
};

template <typename TReal>
BundleRoutines<TReal>
SelectBundleRoutines();
} // namespace ginterp::detail

#endif
