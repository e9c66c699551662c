#ifndef ginterp_engine_image_HalfFilter_h
#define ginterp_engine_image_HalfFilter_h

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

/** Lines that lie side by side. Each of their `length` elements is `count` consecutive scalars. */
template <typename TScalar>
struct SideBySide
{
  const TScalar * first;
  std::int64_t    stride;
  std::int64_t    length;
  std::int64_t    count;
};

/** Element `at` of the filtered lines, whose ends are repeated. The results must not overlap them. */
void
FilterAcross(const HalfFilter & filter, const SideBySide<float> & lines, std::int64_t at, double * results);

void
FilterAcross(const HalfFilter & filter, const SideBySide<double> & lines, std::int64_t at, double * results);
} // namespace ginterp::detail

#endif
