#ifndef ginterp_engine_resize_ringing_LobeRoutines_h
#define ginterp_engine_resize_ringing_LobeRoutines_h

#include "base/Memory.h"

#include <cstdint>
#include <vector>

namespace ginterp::detail
{
/** The limiter works on blocks of this many elements, and only on those where something happens. */
template <typename TReal>
constexpr std::int64_t LobeBlock = CacheLine / sizeof(TReal);

/** Some blocks of aligned arrays, by the offsets of their first elements. */
using BlockList = std::vector<std::int64_t>;

/** The vector code of the limiter. */
template <typename TReal>
struct LobeRoutines
{
  /** Widens the ranges [low[i], high[i]] to include [fromLow[i], fromHigh[i]]. It ignores NaN, and takes any length. */
  void (*include)(const TReal * fromLow, const TReal * fromHigh, std::int64_t count, TReal * low, TReal * high);

  /** For each of some consecutive blocks, a bit for each value that lies more than `negligible` beyond its bound.
   * `outwards` is -1 for a lower bound and 1 for an upper one. Returns whether there is any. */
  bool (*findExcess)(const TReal *   values,
                     const TReal *   bounds,
                     TReal           outwards,
                     TReal           negligible,
                     std::int64_t    blocks,
                     std::uint16_t * bits);

  /** For one block: how far each value lies beyond its bound, which is negative within it. A negligible excess counts
   * as 0, and so does one that is not finite. */
  void (*measure)(const TReal * values, const TReal * bounds, TReal outwards, TReal negligible, TReal * excess);

  /** Cancels the lobes of `excess` that lie `stride` apart, and adds `weight` times the result to `sums`, or with
   * `starts` puts it there. Within `stride` of the blocks, all other elements of all arrays are zero. */
  void (*cancel)(const BlockList & blocks,
                 const TReal *     excess,
                 std::int64_t      stride,
                 TReal *           flows,
                 TReal *           scales,
                 TReal             weight,
                 bool              starts,
                 TReal *           sums);

  /** values[i] += outwards (after[i] - before[i]). */
  void (
    *addChange)(const BlockList & blocks, const TReal * before, const TReal * after, TReal outwards, TReal * values);
};

template <typename TReal>
LobeRoutines<TReal>
SelectLobeRoutines();
} // namespace ginterp::detail

#endif
