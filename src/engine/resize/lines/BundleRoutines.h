#ifndef ginterp_engine_resize_lines_BundleRoutines_h
#define ginterp_engine_resize_lines_BundleRoutines_h

#include "engine/resize/lines/LineProgram.h"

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
};

template <typename TReal>
BundleRoutines<TReal>
SelectBundleRoutines();
} // namespace ginterp::detail

#endif
