// Compiled once for each Highway target, hence the toggled guard.
#if defined(ginterp_engine_sample_routines_Cells_inl_h) == defined(HWY_TARGET_TOGGLE)
#  ifdef ginterp_engine_sample_routines_Cells_inl_h
#    undef ginterp_engine_sample_routines_Cells_inl_h
#  else
#    define ginterp_engine_sample_routines_Cells_inl_h
#  endif

#  include "engine/sample/routines/BatchSampler.h"
#  include "base/FetchAhead.h"

#  include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

template <typename TReal>
using PointTag = hn::CappedTag<TReal, CacheLine / sizeof(TReal)>;

template <typename TReal>
constexpr int PointLanes = static_cast<int>(hn::MaxLanes(PointTag<TReal>{}));

/** Splits each coordinate into a cell and a fraction, and sums the cells into the offset of the first tap.
 * TPoints is a PointBatch or a PointLine. */
template <int VAxisCount, typename TReal, typename TPoints>
void
FindCells(const CoefficientArray<TReal> & array, const TPoints & points, BatchStencil<TReal> & stencil)
{
  using Doubles = hn::Vec<PointTag<double>>;
  constexpr bool                             onLine = std::is_same_v<TPoints, PointLine>;
  const PointTag<double>                     d;
  const hn::Rebind<TReal, PointTag<double>>  dReal;
  const hn::RebindToSigned<PointTag<double>> dOffset;

  double                          firstTap = IntegerMagic;
  [[maybe_unused]] const double * coordinates[VAxisCount];
  [[maybe_unused]] Doubles        step[VAxisCount];
  Doubles                         shift[VAxisCount];
  Doubles                         low[VAxisCount];
  Doubles                         high[VAxisCount];
  Doubles                         stride[VAxisCount];
  for (int a = 0; a < VAxisCount; ++a)
  {
    const CoefficientAxis<TReal> & axis = array.axes[a];
    const double                   half = axis.toCell;
    if constexpr (onLine)
    {
      step[a] = hn::Set(d, points.step[axis.imageAxis]);
      shift[a] = hn::Set(d, points.origin[axis.imageAxis] + (half - axis.start));
    }
    else
    {
      coordinates[a] = points.coordinate[axis.imageAxis];
      shift[a] = hn::Set(d, half - axis.start);
    }
    low[a] = hn::Set(d, axis.low + half);
    high[a] = hn::Set(d, axis.high + half);
    stride[a] = hn::Set(d, static_cast<double>(axis.stride));
    firstTap -= static_cast<double>((axis.taps - 1) * axis.stride);
  }

  // In a ring, each lap that the first tap has completed takes the ring's length off the offset.
  const int  ringAxis = array.ringAxis;
  const auto lapsPerCell = hn::Set(d, array.lapsPerCell);
  const auto lapsAtZero = hn::Set(d, array.lapsAtZero);
  const auto lapLength = hn::Set(d, -array.lapLength);

  const int             begin = stencil.begin / PointLanes<TReal> * PointLanes<TReal>;
  [[maybe_unused]] auto index = hn::Iota(d, begin);
  if constexpr (onLine)
  {
    index = hn::Add(index, hn::Set(d, points.first));
  }
  const int end = static_cast<int>(RoundUp(stencil.end, PointLanes<TReal>));
  for (int i = begin; i < end; i += PointLanes<double>)
  {
    auto offset = hn::Set(d, firstTap);
    for (int a = 0; a < VAxisCount; ++a)
    {
      Doubles u;
      if constexpr (onLine)
      {
        u = hn::Max(hn::MulAdd(index, step[a], shift[a]), low[a]);
      }
      else
      {
        u = hn::Add(hn::Load(d, coordinates[a] + i), shift[a]);
        u = hn::IfThenElse(hn::Ge(u, low[a]), u, low[a]); // NaN too goes to low
      }
      u = hn::Min(u, high[a]);
      const auto cell = hn::Floor(u);
      offset = hn::MulAdd(cell, stride[a], offset);
      if (a == ringAxis)
      {
        offset = hn::MulAdd(hn::Floor(hn::MulAdd(cell, lapsPerCell, lapsAtZero)), lapLength, offset);
      }
      if constexpr (std::is_same_v<TReal, float>)
      {
        hn::Store(hn::DemoteTo(dReal, hn::Sub(u, cell)), dReal, stencil.fraction[a] + i);
      }
      else
      {
        hn::Store(hn::Sub(u, cell), dReal, stencil.fraction[a] + i);
      }
    }
    hn::Store(hn::Sub(hn::BitCast(dOffset, offset), hn::BitCast(dOffset, hn::Set(d, IntegerMagic))),
              dOffset,
              stencil.offset + i);
    index = hn::Add(index, hn::Set(d, PointLanes<double>));
  }
}

/** Every fourth point fetches ahead. They take turns, or a row across the input's rows would leave gaps. */
template <typename TReal>
HWY_INLINE unsigned int
NextTurn(BatchStencil<TReal> & stencil)
{
  return ++stencil.turn % 4;
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
