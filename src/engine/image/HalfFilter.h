#ifndef ginterp_engine_image_HalfFilter_h
#define ginterp_engine_image_HalfFilter_h

#include <algorithm>
#include <cstdint>
#include <vector>

namespace ginterp::detail
{
/** One side of an even or an odd filter, from the centre on. The centre's tap is halved, since both sides add it. */
struct HalfFilter
{
  std::vector<double> taps;
  double              sign;
};

/** sums[i] += weight (after[i] + sign before[i]). */
template <typename TScalar>
using TapAdder = void (*)(const TScalar * before,
                          const TScalar * after,
                          double          weight,
                          double          sign,
                          std::int64_t    count,
                          double *        sums);

struct TapAdders
{
  TapAdder<float>  ofFloats;
  TapAdder<double> ofDoubles;
};

/** Those for this processor. */
TapAdders
SelectTapAdders();

/** Element `at` of the filtered line of `length` elements, each of which is `count` scalars. The ends are repeated. */
template <typename TScalar>
void
FilterAcross(const HalfFilter & filter,
             TapAdder<TScalar>  add,
             const TScalar *    first,
             std::int64_t       stride,
             std::int64_t       length,
             std::int64_t       at,
             std::int64_t       count,
             double *           results)
{
  std::fill_n(results, count, 0.0);
  for (std::int64_t n = 0; n < static_cast<std::int64_t>(filter.taps.size()); ++n)
  {
    add(first + std::max<std::int64_t>(at - n, 0) * stride,
        first + std::min(at + n, length - 1) * stride,
        filter.taps[n],
        filter.sign,
        count,
        results);
  }
}
} // namespace ginterp::detail

#endif
