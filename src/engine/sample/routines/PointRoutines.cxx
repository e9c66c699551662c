#include "engine/sample/routines/PointRoutines.h"

#include "base/FetchAhead.h"
#include "base/Simd.h"
#include "engine/geometry/Folding.h"
#include "engine/prefilter/CoefficientArray.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/sample/routines/PointRoutines.cxx"
#include <hwy/foreach_target.h>

#include "engine/sample/routines/Contraction-inl.h"

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
template <int VOrder>
using ResultOf = std::conditional_t<VOrder == 0, double, std::conditional_t<VOrder == 1, Tangent, Jet>>;

template <typename TReal>
using PointStencil = Stencil<TReal, 3 * TapCapacity, TapCapacity, 1>;

/** The weights of the taps of VAxes axes at the offsets t, and their derivatives, by Horner's rule. The axes share one
 * loop, which the zeros above each one's degree allow. */
template <int VOrder, int VAxes, int VTaps, typename TReal>
HWY_INLINE void
ComputeWeights(const CoefficientAxis<TReal> * axes, const TReal * t, TReal (*weights)[3][TapCapacity])
{
  const TapTag<TReal, VTaps> d;
  constexpr int              orders = VOrder + 1;
  std::int64_t               degree = axes[0].degree;
  for (int a = 1; a < VAxes; ++a)
  {
    degree = std::max<std::int64_t>(degree, axes[a].degree);
  }
  const int taps = VTaps > 0 ? VTaps : axes[0].taps;
  for (int tap = 0; tap < taps; tap += static_cast<int>(hn::MaxLanes(d)))
  {
    hn::Vec<decltype(d)> sums[VAxes * orders];
    for (int n = 0; n < VAxes * orders; ++n)
    {
      sums[n] = hn::Load(d, axes[n / orders].polynomial[n % orders][degree] + tap);
    }
    for (std::int64_t power = degree - 1; power >= 0; --power)
    {
      for (int n = 0; n < VAxes * orders; ++n)
      {
        const auto term = hn::Load(d, axes[n / orders].polynomial[n % orders][power] + tap);
        sums[n] = hn::MulAdd(sums[n], hn::Set(d, t[n / orders]), term);
      }
    }
    for (int n = 0; n < VAxes * orders; ++n)
    {
      hn::Store(sums[n], d, weights[n / orders][n % orders] + tap);
    }
  }
}

/** Sums the taps of every axis. Derivatives are by storage axis, and only hessian[a][b] with a <= b is set. */
template <int VOrder, int VDimension, int VTaps, typename TReal>
HWY_INLINE void
SumTaps(const PointStencil<TReal> & stencil,
        const TReal *               first,
        TReal &                     value,
        TReal (&gradient)[VDimension],
        TReal (&hessian)[VDimension][VDimension])
{
  using Tag = TapTag<TReal, VTaps>;
  const Tag     d;
  constexpr int lanes = static_cast<int>(hn::MaxLanes(d));
  const int     taps = VTaps > 0 ? VTaps : stencil.taps[0];
  for (int tap = 0; tap < taps; tap += lanes)
  {
    Sums<Tag> sums;
    Contract<VOrder, VDimension - 1, VTaps>(d, stencil, first + tap, sums);
    const auto add = [&](int order, hn::Vec<Tag> term, TReal & sum) HWY_ATTR {
      term = hn::Mul(term, hn::Load(d, stencil.weights + order * TapCapacity + tap));
      if constexpr (VTaps == 0 || VTaps % lanes != 0)
      {
        term = hn::IfThenElseZero(hn::FirstN(d, taps - tap), term); // a zero weight would let a NaN through
      }
      const TReal total = hn::GetLane(hn::SumOfLanes(d, term));
      sum = tap == 0 ? total : sum + total;
    };
    add(0, sums.value, value);
    if constexpr (VOrder >= 1)
    {
      add(1, sums.value, gradient[0]);
      for (int a = 1; a < VDimension; ++a)
      {
        add(0, sums.gradient[a], gradient[a]);
      }
    }
    if constexpr (VOrder >= 2)
    {
      add(2, sums.value, hessian[0][0]);
      for (int a = 1; a < VDimension; ++a)
      {
        add(1, sums.gradient[a], hessian[0][a]);
        for (int b = a; b < VDimension; ++b)
        {
          add(0, sums.hessian[a][b], hessian[a][b]);
        }
      }
    }
  }
}

/** The routine behind Reader::Read. With VTaps > 0 it serves the common case, a point
 * within the margins and on no jump, where every axis is interpolated, and hands any other to VTaps = 0. */
template <int VOrder, int VDimension, int VTaps, typename TReal>
HWY_NOINLINE void
SamplePoint(const void *       erased,
            const double *     index,
            std::int64_t       channel,
            std::int64_t       count,
            ResultOf<VOrder> * results)
{
  const auto &             array = *static_cast<const CoefficientArray<TReal> *>(erased);
  alignas(CacheLine) TReal weights[VDimension][3][TapCapacity];
  PointStencil<TReal>      stencil{ &weights[0][0][0], {}, {} };
  double                   slope[VDimension]{};
  TReal                    offset[VDimension]{};
  const TReal *            first = array.origin + channel * array.channelStride;

  const int axisCount = VTaps > 0 ? VDimension : array.axisCount;
  HWY_UNROLL(4)
  for (int a = 0; a < axisCount; ++a)
  {
    const CoefficientAxis<TReal> & axis = array.axes[a];
    FoldedCoordinate               x{ index[axis.imageAxis] - axis.start, 1 };
    if constexpr (VTaps == 0)
    {
      x = FoldCoordinate(x.position, axis.size, array.boundary);
      x.position = std::clamp(x.position, axis.low, axis.high);
    }
    else if (HWY_UNLIKELY(!(x.position >= axis.low && x.position <= axis.high)))
    {
      return SamplePoint<VOrder, VDimension, 0, TReal>(erased, index, channel, count, results);
    }

    const int taps = VTaps > 0 ? VTaps : axis.taps;
    // A fraction in float is too coarse to show the tolerance, so the common case need not take that off again.
    constexpr bool keepsTolerance = VTaps > 0 && std::is_same_v<TReal, float>;
    const double   pastJumps = x.position + axis.toCellPastJumps[VOrder];
    const double   cell = std::floor(pastJumps);
    const double   u = keepsTolerance ? pastJumps : x.position + axis.toCell;
    const bool     onJump = HWY_UNLIKELY(!(u - cell > (keepsTolerance ? 2 * PointTolerance : array.tieTolerance))) &&
                        axis.regularity < VOrder;
    if (VTaps > 0 && HWY_UNLIKELY(onJump))
    {
      return SamplePoint<VOrder, VDimension, 0, TReal>(erased, index, channel, count, results);
    }
    first += (static_cast<std::int64_t>(cell) - taps + (onJump ? 0 : 1)) * (a == 0 ? 1 : axis.stride);
    if (a < VDimension)
    {
      slope[a] = x.slope;
      offset[a] = static_cast<TReal>(u - cell);
      stencil.stride[a] = axis.stride;
      stencil.taps[a] = taps + (onJump ? 1 : 0);
      if (onJump)
      {
        std::copy_n(&axis.atJump[0][0], (VOrder + 1) * TapCapacity, &weights[a][0][0]);
      }
      else if constexpr (VTaps == 0)
      {
        ComputeWeights<VOrder, 1, 0>(&axis, offset + a, weights + a);
      }
    }
  }
  if constexpr (VTaps > 0)
  {
    // Callers mostly go in scan order, and would wait half their time for the taps that each row adds to the last.
    constexpr int planes = VDimension == 3 ? VTaps : 1;
    for (int plane = 0; plane < planes; ++plane)
    {
      FetchAhead(first, VTaps * stencil.stride[1] + plane * stencil.stride[VDimension - 1]);
    }
    ComputeWeights<VOrder, VDimension, VTaps>(array.axes, offset, weights);
  }

  // Derivatives are of one channel, and without the loop their weights stay in registers.
  if constexpr (VOrder > 0)
  {
    count = 1;
  }
  for (; count > 0; --count, ++results, first += array.channelStride)
  {
    TReal value{};
    TReal gradient[VDimension]{};
    TReal hessian[VDimension][VDimension]{};
    SumTaps<VOrder, VDimension, VTaps>(stencil, first, value, gradient, hessian);
    if constexpr (VOrder == 0)
    {
      *results = value;
    }
    else
    {
      results->value = value;
      if constexpr (VOrder == 1 && VTaps > 0)
      {
        // Whole stores reach the caller sooner than single ones at places that are known only now.
        if (array.axes[VDimension - 1].imageAxis == VDimension - 1)
        {
          results->gradient = { gradient[0], gradient[1], VDimension > 2 ? gradient[VDimension - 1] : 0, 0 };
          return;
        }
      }
      results->gradient = {};
      if constexpr (VOrder == 2)
      {
        results->hessian = {};
      }
      for (int a = 0; a < VDimension; ++a)
      {
        const unsigned int row = array.axes[a].imageAxis;
        results->gradient[row] = slope[a] * gradient[a];
        if constexpr (VOrder == 2)
        {
          for (int b = a; b < VDimension; ++b)
          {
            const unsigned int column = array.axes[b].imageAxis;
            results->hessian[row][column] = results->hessian[column][row] = slope[a] * slope[b] * hessian[a][b];
          }
        }
      }
    }
  }
}

template <int VDimension, int VTaps, typename TReal>
constexpr PointRoutines RoutinesFor{ &SamplePoint<0, VDimension, VTaps, TReal>,
                                     &SamplePoint<1, VDimension, VTaps, TReal>,
                                     &SamplePoint<2, VDimension, VTaps == 4 ? 4 : 0, TReal> };

template <int VDimension, typename TReal>
PointRoutines
SelectByTaps(const CoefficientArray<TReal> & array)
{
  if constexpr (Specialises && (VDimension == 2 || VDimension == 3))
  {
    const int taps = array.axisCount == VDimension ? array.CommonTaps() : 0;
    if (taps == 4 || taps == 6)
    {
      return taps == 4 ? RoutinesFor<VDimension, 4, TReal> : RoutinesFor<VDimension, 6, TReal>;
    }
  }
  return RoutinesFor<VDimension, 0, TReal>;
}

template <typename TReal>
PointRoutines
SelectByDimension(const CoefficientArray<TReal> & array)
{
  constexpr std::array byDimension{
    &SelectByTaps<1, TReal>, &SelectByTaps<2, TReal>, &SelectByTaps<3, TReal>, &SelectByTaps<4, TReal>
  };
  return byDimension.at(array.interpolatedCount - 1)(array);
}

PointRoutines
FloatPointRoutines(const CoefficientArray<float> & array)
{
  return SelectByDimension(array);
}

PointRoutines
DoublePointRoutines(const CoefficientArray<double> & array)
{
  return SelectByDimension(array);
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ginterp::detail
{
HWY_EXPORT(FloatPointRoutines);
HWY_EXPORT(DoublePointRoutines);

PointRoutines
SelectPointRoutines(const Coefficients & coefficients)
{
  if (coefficients.GetType() == ScalarType::Float32)
  {
    return HWY_DYNAMIC_DISPATCH(FloatPointRoutines)(ArrayOf<float>(coefficients));
  }
  return HWY_DYNAMIC_DISPATCH(DoublePointRoutines)(ArrayOf<double>(coefficients));
}
} // namespace ginterp::detail
#endif
