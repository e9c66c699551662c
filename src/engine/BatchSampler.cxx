#include "engine/BatchSampler.h"

#include "engine/Simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/BatchSampler.cxx"
#include <hwy/foreach_target.h>

#include "engine/Contraction-inl.h"

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
constexpr int Capacity = PointBatch::Capacity;

template <typename TReal>
using PointTag = hn::CappedTag<TReal, CacheLine / sizeof(TReal)>;

template <typename TReal>
constexpr int PointLanes = static_cast<int>(hn::MaxLanes(PointTag<TReal>{}));

/** Splits each coordinate into a cell and a fraction, and sums the cells into the offset of the first tap. */
template <int VAxisCount, typename TReal>
HWY_INLINE void
FindCells(const CoefficientArray<TReal> & array, const PointBatch & points, BatchStencil<TReal> & stencil)
{
  using Doubles = hn::Vec<PointTag<double>>;
  const PointTag<double>                     d;
  const hn::Rebind<TReal, PointTag<double>>  dReal;
  const hn::RebindToSigned<PointTag<double>> dOffset;

  // Added to an integer below 2^51, this leaves it in the low bits. Few processors convert doubles to int64.
  constexpr double magic = 0x1.8p52;
  double           firstTap = magic;
  const double *   coordinates[VAxisCount];
  Doubles          shift[VAxisCount];
  Doubles          low[VAxisCount];
  Doubles          high[VAxisCount];
  Doubles          stride[VAxisCount];
  for (int a = 0; a < VAxisCount; ++a)
  {
    const CoefficientAxis<TReal> & axis = array.axes[a];
    const double                   half = axis.taps / 2.0;
    coordinates[a] = points.coordinate[axis.imageAxis];
    shift[a] = hn::Set(d, half - axis.start);
    low[a] = hn::Set(d, axis.low + half);
    high[a] = hn::Set(d, axis.high + half);
    stride[a] = hn::Set(d, static_cast<double>(axis.stride));
    firstTap -= static_cast<double>((axis.taps - 1) * axis.stride);
  }

  const int end = static_cast<int>(RoundUp(stencil.end, PointLanes<TReal>));
  for (int i = stencil.begin / PointLanes<TReal> * PointLanes<TReal>; i < end; i += PointLanes<double>)
  {
    auto offset = hn::Set(d, firstTap);
    for (int a = 0; a < VAxisCount; ++a)
    {
      auto u = hn::Add(hn::Load(d, coordinates[a] + i), shift[a]);
      u = hn::Min(hn::IfThenElse(hn::Ge(u, low[a]), u, low[a]), high[a]); // NaN goes to low
      const auto cell = hn::Floor(u);
      offset = hn::MulAdd(cell, stride[a], offset);
      if constexpr (std::is_same_v<TReal, float>)
      {
        hn::Store(hn::DemoteTo(dReal, hn::Sub(u, cell)), dReal, stencil.fraction[a] + i);
      }
      else
      {
        hn::Store(hn::Sub(u, cell), dReal, stencil.fraction[a] + i);
      }
    }
    hn::Store(
      hn::Sub(hn::BitCast(dOffset, offset), hn::BitCast(dOffset, hn::Set(d, magic))), dOffset, stencil.offset + i);
  }
}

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

template <int VAxisCount, typename TReal>
void
Locate(const CoefficientArray<TReal> & array, const PointBatch & points, BatchStencil<TReal> & stencil)
{
  FindCells<VAxisCount>(array, points, stencil);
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
  for (std::int64_t i = stencil.begin; i < end; ++i)
  {
    point.weights = &stencil.weights[0][0][0] + i;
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
auto
SelectByTaps(int taps)
{
  if constexpr (Specialises && (VDimension == 2 || VDimension == 3))
  {
    constexpr std::array byTaps{ &Sample<VDimension, 2, TReal>,
                                 &Sample<VDimension, 3, TReal>,
                                 &Sample<VDimension, 4, TReal>,
                                 &Sample<VDimension, 5, TReal>,
                                 &Sample<VDimension, 6, TReal> };
    if (taps >= 2 && taps <= 6)
    {
      return byTaps.at(taps - 2);
    }
  }
  return &Sample<VDimension, 0, TReal>;
}

template <typename TReal>
BatchRoutines<TReal>
SelectRoutines(const CoefficientArray<TReal> & array)
{
  constexpr std::array locate{ &Locate<1, TReal>, &Locate<2, TReal>, &Locate<3, TReal>, &Locate<4, TReal> };
  constexpr std::array selectSample{
    &SelectByTaps<1, TReal>, &SelectByTaps<2, TReal>, &SelectByTaps<3, TReal>, &SelectByTaps<4, TReal>
  };
  return { locate.at(array.axisCount - 1), selectSample.at(array.interpolatedCount - 1)(array.CommonTaps()) };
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
