#include "engine/sample/routines/BatchSampler.h"

#include "base/Simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/sample/routines/BatchSampler.cxx"
#include <hwy/foreach_target.h>

#include "engine/sample/routines/Cells-inl.h"
#include "engine/sample/routines/Contraction-inl.h"
#include "engine/sample/routines/FourTaps-inl.h"
#include "engine/sample/routines/SharedTaps-inl.h"

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
constexpr int Capacity = PointBatch::Capacity;

/** Horner's rule, on several vectors of points and taps at once to hide its latency. */
template <typename TReal>
HWY_INLINE void
ComputeWeights(const CoefficientAxis<TReal> & axis,
               const TReal *                  fraction,
               int                            begin,
               int                            end,
               TReal (*weights)[Capacity])
{
  const PointTag<TReal> d;
  constexpr int         lanes = PointLanes<TReal>;
  constexpr int         vectors = 4;
  constexpr int         taps = 2;
  const auto &          polynomial = axis.polynomial[0];
  for (int i = begin / (vectors * lanes) * (vectors * lanes); i < end; i += vectors * lanes)
  {
    hn::Vec<decltype(d)> t[vectors];
    for (int v = 0; v < vectors; ++v)
    {
      t[v] = hn::Load(d, fraction + i + v * lanes);
    }
    for (int tap = 0; tap < axis.taps; tap += taps)
    {
      hn::Vec<decltype(d)> sums[taps][vectors];
      for (int n = 0; n < taps * vectors; ++n)
      {
        sums[n / vectors][n % vectors] = hn::Set(d, polynomial[axis.degree][tap + n / vectors]);
      }
      for (int power = axis.degree - 1; power >= 0; --power)
      {
        for (int n = 0; n < taps * vectors; ++n)
        {
          auto & sum = sums[n / vectors][n % vectors];
          sum = hn::MulAdd(sum, t[n % vectors], hn::Set(d, polynomial[power][tap + n / vectors]));
        }
      }
      for (int n = 0; n < taps * vectors; ++n)
      {
        hn::Store(sums[n / vectors][n % vectors], d, weights[tap + n / vectors] + i + n % vectors * lanes);
      }
    }
  }
}

template <typename TReal>
void
Weigh(const CoefficientArray<TReal> & array, BatchStencil<TReal> & stencil)
{
  for (int a = 0; a < array.interpolatedCount; ++a)
  {
    ComputeWeights(array.axes[a], stencil.fraction[a], stencil.begin, stencil.end, stencil.weights[a]);
  }
}

/** For each point, sums the taps of axes 1 and up, with the lanes across the taps of axis 0. */
template <int VDimension, int VTaps, typename TReal>
HWY_INLINE void
SumOuterAxes(const CoefficientArray<TReal> & array, const TReal * origin, BatchStencil<TReal> & stencil)
{
  using Tag = TapTag<TReal, VTaps>;
  const Tag     d;
  constexpr int lanes = static_cast<int>(hn::MaxLanes(d));

  Stencil<TReal, Kernel::MaximumSupport * Capacity, 0, Capacity> point{};
  for (int a = 0; a < VDimension; ++a)
  {
    point.stride[a] = array.axes[a].stride;
    point.taps[a] = VTaps > 0 ? VTaps : array.axes[a].taps;
  }
  const std::int64_t end = stencil.end;
  const unsigned int turn = NextTurn(stencil);
  for (std::int64_t i = stencil.begin; i < end; ++i)
  {
    point.weights = &stencil.weights[0][0][0] + i;
    if ((i + turn) % 4 == 0)
    {
      FetchAhead(origin, stencil.offset[i] + stencil.ahead);
    }
    for (int tap = 0; tap < point.taps[0]; tap += lanes)
    {
      Sums<Tag> sums;
      Contract<0, VDimension - 1, VTaps>(d, point, origin + stencil.offset[i] + tap, sums);
#if HWY_TARGET != HWY_SCALAR
      if constexpr (lanes == 8)
      {
        const hn::Half<Tag> half;
        hn::Store(hn::LowerHalf(half, sums.value), half, stencil.partial[tap / 4] + 4 * i);
        hn::Store(hn::UpperHalf(half, sums.value), half, stencil.partial[tap / 4 + 1] + 4 * i);
        continue;
      }
#endif
      hn::Store(sums.value, d, stencil.partial[tap / 4] + 4 * i + tap % 4);
    }
  }
}

/** Sums the taps of axis 0, with the lanes across the points. */
template <int VTaps, typename TReal>
HWY_INLINE void
SumFirstAxis(int runTimeTaps, const BatchStencil<TReal> & stencil, TReal * values)
{
  const PointTag<TReal> d;
  const int             taps = VTaps > 0 ? VTaps : runTimeTaps;
  for (int i = stencil.begin / PointLanes<TReal> * PointLanes<TReal>; i < stencil.end; i += PointLanes<TReal>)
  {
    auto sum = hn::Zero(d);
    for (int tap = 0; tap < taps; tap += 4)
    {
      hn::Vec<decltype(d)> terms[4];
      hn::LoadInterleaved4(d, stencil.partial[tap / 4] + 4 * i, terms[0], terms[1], terms[2], terms[3]);
      for (int k = 0; k < 4; ++k)
      {
        sum = tap + k < taps ? hn::MulAdd(terms[k], hn::Load(d, stencil.weights[0][tap + k] + i), sum) : sum;
      }
    }
    hn::Store(sum, d, values + i);
  }
}

template <int VDimension, int VTaps, typename TReal>
void
Sample(const CoefficientArray<TReal> & array, std::int64_t channel, BatchStencil<TReal> & stencil, TReal * values)
{
  SumOuterAxes<VDimension, VTaps>(array, array.origin + channel * array.channelStride, stencil);
  SumFirstAxis<VTaps>(array.axes[0].taps, stencil, values);
}

template <int VDimension, typename TReal>
void
SelectByKernel(const CoefficientArray<TReal> & array, BatchRoutines<TReal> & routines)
{
  routines.weigh = &Weigh<TReal>;
  routines.sample = &Sample<VDimension, 0, TReal>;
  if constexpr (Specialises && (VDimension == 2 || VDimension == 3))
  {
    constexpr std::array byTaps{ &Sample<VDimension, 2, TReal>,
                                 &Sample<VDimension, 3, TReal>,
                                 &Sample<VDimension, 4, TReal>,
                                 &Sample<VDimension, 5, TReal>,
                                 &Sample<VDimension, 6, TReal> };
    if (const int taps = array.CommonTaps(); taps >= 2 && taps <= 6)
    {
      routines.sample = byTaps.at(taps - 2);
    }
#if HWY_TARGET != HWY_SCALAR
    if constexpr (std::is_same_v<TReal, float>)
    {
      SelectFourTaps<VDimension>(array, routines);
    }
#endif
  }
}

template <typename TReal, typename TPoints>
constexpr std::array FindCellsByAxisCount{ &FindCells<1, TReal, TPoints>,
                                           &FindCells<2, TReal, TPoints>,
                                           &FindCells<3, TReal, TPoints>,
                                           &FindCells<4, TReal, TPoints> };

template <typename TReal>
BatchRoutines<TReal>
SelectRoutines(const CoefficientArray<TReal> & array)
{
  constexpr std::array byDimension{
    &SelectByKernel<1, TReal>, &SelectByKernel<2, TReal>, &SelectByKernel<3, TReal>, &SelectByKernel<4, TReal>
  };
  BatchRoutines<TReal> routines{};
  routines.findCells = FindCellsByAxisCount<TReal, PointBatch>.at(array.axisCount - 1);
  routines.findCellsOnLine = FindCellsByAxisCount<TReal, PointLine>.at(array.axisCount - 1);
  if (array.axes[0].stride != 1)
  {
    return {
      &FindCellsAlongRow<TReal, PointBatch>, &FindCellsAlongRow<TReal, PointLine>, nullptr, &SampleAlongRow<TReal>
    };
  }
  byDimension.at(array.interpolatedCount - 1)(array, routines);
  return routines;
}

BatchRoutines<float>
FloatBatchRoutines(const CoefficientArray<float> & array)
{
  return SelectRoutines(array);
}

BatchRoutines<double>
DoubleBatchRoutines(const CoefficientArray<double> & array)
{
  return SelectRoutines(array);
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ginterp::detail
{
HWY_EXPORT(FloatBatchRoutines);
HWY_EXPORT(DoubleBatchRoutines);

template <>
BatchRoutines<float>
SelectBatchRoutines(const CoefficientArray<float> & array)
{
  return HWY_DYNAMIC_DISPATCH(FloatBatchRoutines)(array);
}

template <>
BatchRoutines<double>
SelectBatchRoutines(const CoefficientArray<double> & array)
{
  return HWY_DYNAMIC_DISPATCH(DoubleBatchRoutines)(array);
}
} // namespace ginterp::detail
#endif
