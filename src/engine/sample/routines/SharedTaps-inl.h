// The sampler for points that lie along a row of the coefficients, and hit its samples, as under a turn about that
// axis. They all have the same weights, so the lanes run across the points, and every load is contiguous.
//
// Compiled once for each Highway target, hence the toggled guard.
#if defined(ginterp_engine_sample_routines_SharedTaps_inl_h) == defined(HWY_TARGET_TOGGLE)
#  ifdef ginterp_engine_sample_routines_SharedTaps_inl_h
#    undef ginterp_engine_sample_routines_SharedTaps_inl_h
#  else
#    define ginterp_engine_sample_routines_SharedTaps_inl_h
#  endif

#  include "engine/sample/routines/Cells-inl.h"

#  include <utility>

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
/** The taps of one or two interpolated axes. A second axis that is not interpolated has one, of weight 1. */
template <typename TReal>
struct SharedTaps
{
  int          count[2]{ 1, 1 };
  std::int64_t stride[2]{};
  TReal        weights[2][TapCapacity]{ { 1 }, { 1 } };
};

/** Sets sums[i] to the value whose first tap is first[i], for at least `count` of PointBatch::Capacity elements. */
template <typename TReal>
HWY_INLINE void
SumSharedTaps(const SharedTaps<TReal> & taps, const TReal * first, int count, TReal * sums)
{
  const PointTag<TReal> d;
  constexpr int         lanes = PointLanes<TReal>;
  constexpr int         vectors = 4;
  for (int i = 0; i < count; i += vectors * lanes)
  {
    hn::Vec<decltype(d)> totals[vectors]{ hn::Zero(d), hn::Zero(d), hn::Zero(d), hn::Zero(d) };
    for (int outer = 0; outer < taps.count[1]; ++outer)
    {
      hn::Vec<decltype(d)> parts[vectors]{ hn::Zero(d), hn::Zero(d), hn::Zero(d), hn::Zero(d) };
      for (int inner = 0; inner < taps.count[0]; ++inner)
      {
        const TReal * row = first + outer * taps.stride[1] + inner * taps.stride[0] + i;
        for (int v = 0; v < vectors; ++v)
        {
          parts[v] = hn::MulAdd(hn::Set(d, taps.weights[0][inner]), hn::LoadU(d, row + v * lanes), parts[v]);
        }
      }
      for (int v = 0; v < vectors; ++v)
      {
        totals[v] = hn::MulAdd(hn::Set(d, taps.weights[1][outer]), parts[v], totals[v]);
      }
    }
    for (int v = 0; v < vectors; ++v)
    {
      hn::Store(totals[v], d, sums + i + v * lanes);
    }
  }
}

/** As FindCells, for the three axes of such an array. If the points are consecutive samples of a row, the first speaks
 * for all. */
template <typename TReal, typename TPoints>
void
FindCellsAlongRow(const CoefficientArray<TReal> & array, const TPoints & points, BatchStencil<TReal> & stencil)
{
  stencil.isRun = false;
  if constexpr (std::is_same_v<TPoints, PointLine>)
  {
    stencil.isRun = points.step[0] == 1 && DistanceToSample(points.origin[0]) == 0;
  }
  if (!stencil.isRun)
  {
    FindCells<3>(array, points, stencil);
    return;
  }
  const int begin = std::exchange(stencil.begin, 0);
  const int end = std::exchange(stencil.end, 1);
  FindCells<3>(array, points, stencil);
  stencil.begin = begin;
  stencil.end = end;
}

template <typename TReal>
void
SampleAlongRow(const CoefficientArray<TReal> & array,
               std::int64_t                    channel,
               BatchStencil<TReal> &           stencil,
               TReal *                         values)
{
  const hn::CappedTag<TReal, 4> d;
  SharedTaps<TReal>             taps;
  for (int a = 0; a < array.interpolatedCount; ++a)
  {
    const CoefficientAxis<TReal> & axis = array.axes[a];
    const auto                     t = hn::Set(d, stencil.fraction[a][stencil.isRun ? 0 : stencil.begin]);
    taps.count[a] = axis.taps;
    taps.stride[a] = axis.stride;
    for (int tap = 0; tap < axis.taps; tap += static_cast<int>(hn::MaxLanes(d)))
    {
      auto weights = hn::Zero(d);
      for (int power = axis.degree; power >= 0; --power)
      {
        weights = hn::MulAdd(weights, t, hn::Load(d, axis.polynomial[0][power] + tap));
      }
      hn::StoreU(weights, d, taps.weights[a] + tap);
    }
  }

  const TReal *        origin = array.origin + channel * array.channelStride;
  const std::int64_t * offsets = stencil.offset;
  const int            end = stencil.end;
  if (stencil.isRun)
  {
    SumSharedTaps(taps, origin + offsets[0], end, values);
    return;
  }

  // The points may skip samples or run backwards. Each run of them picks its values from one stretch of the row.
  alignas(CacheLine) TReal sums[PointBatch::Capacity];
  for (int begin = stencil.begin; begin < end;)
  {
    std::int64_t lowest = offsets[begin];
    std::int64_t highest = lowest;
    int          next = begin;
    while (next < end && std::max(highest, offsets[next]) - std::min(lowest, offsets[next]) < PointBatch::Capacity)
    {
      lowest = std::min(lowest, offsets[next]);
      highest = std::max(highest, offsets[next++]);
    }
    SumSharedTaps(taps, origin + lowest, static_cast<int>(highest - lowest) + 1, sums);
    for (; begin < next; ++begin)
    {
      values[begin] = sums[offsets[begin] - lowest];
    }
  }
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
