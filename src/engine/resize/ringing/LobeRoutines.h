#ifndef ginterp_engine_resize_ringing_LobeRoutines_h
#define ginterp_engine_resize_ringing_LobeRoutines_h

#include <cstdint>

namespace ginterp::detail
{
/** The vector code of the limiter. Arrays of a tile are aligned to the cache line, and so are their lengths. */
template <typename TReal>
struct LobeRoutines
{
  /** Widens the ranges [low[i], high[i]] to include [fromLow[i], fromHigh[i]]. It ignores NaN, and takes any length. */
  void (*include)(const TReal * fromLow, const TReal * fromHigh, std::int64_t count, TReal * low, TReal * high);

  /** offsets[i] = values[i] - bounds[i], or 0 if that is not finite. Returns whether one has the sign of `outwards`. */
  bool (*subtract)(const TReal * values, const TReal * bounds, TReal outwards, std::int64_t count, TReal * offsets);

  /** Cancels the lobes of `offsets` that lie `stride` apart, and adds `weight` times the result to `sums`, or with
   * `starts` puts it there. All arrays have `stride` finite elements before and after; those of `flows` are zero. */
  void (*cancel)(const TReal * offsets,
                 std::int64_t  stride,
                 std::int64_t  count,
                 TReal *       flows,
                 TReal *       scales,
                 TReal         weight,
                 bool          starts,
                 TReal *       sums);

  /** values[i] += after[i] - before[i]. */
  void (*addChange)(const TReal * before, const TReal * after, std::int64_t count, TReal * values);
};

template <typename TReal>
LobeRoutines<TReal>
SelectLobeRoutines();
} // namespace ginterp::detail

#endif
