#include "engine/sample/routines/CornerRoutines.h"

#include "base/Simd.h"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/sample/routines/CornerRoutines.cxx"
#include <hwy/foreach_target.h>

#include "engine/sample/routines/Cells-inl.h"

HWY_BEFORE_NAMESPACE();
namespace ginterp::detail::HWY_NAMESPACE
{
/** The lanes of a mask, as the points from `first` on. */
template <typename TTag>
HWY_INLINE PointSet
PointsOf(TTag d, hn::Mask<TTag> mask, int first)
{
  std::uint8_t bits[8]{};
  hn::StoreMaskBits(d, mask, bits);
  return (PointSet{ bits[0] } | PointSet{ bits[1] } << 8) << first;
}

template <typename TTag>
HWY_INLINE hn::Mask<TTag>
           MaskOf(TTag d, PointSet points, int first)
{
  const PointSet     lanes = points >> first & FirstPoints(static_cast<int>(hn::MaxLanes(d)));
  const std::uint8_t bits[8]{ static_cast<std::uint8_t>(lanes), static_cast<std::uint8_t>(lanes >> 8) };
  return hn::LoadMaskBits(d, bits);
}

/** `u` counts from the buffer's first sample. NaN goes to that one. */
HWY_INLINE hn::Vec<PointTag<double>>
           FirstCorner(hn::Vec<PointTag<double>> u, hn::Vec<PointTag<double>> last)
{
  return hn::Floor(hn::Min(hn::IfThenElseZero(hn::Gt(u, hn::Zero(PointTag<double>())), u), last));
}

template <int VAxisCount>
bool
FindCornerCells(const CellGrid & grid, const PointBatch & points, int count, double tolerance, std::int64_t * offsets)
{
  const PointTag<double>                     d;
  const hn::RebindToSigned<PointTag<double>> dOffset;
  const auto                                 magic = hn::Set(d, IntegerMagic);
  const auto                                 half = hn::Set(d, 0.5);
  const CellGrid                             local = grid; // the stores cannot change it, so it stays in registers

  const auto limit = hn::Set(d, 0.5 - tolerance);
  auto       isInside = hn::FirstN(d, PointLanes<double>);
  for (int i = 0; i < count; i += PointLanes<double>)
  {
    auto offset = magic;
    for (int a = 0; a < VAxisCount; ++a)
    {
      const CellGrid::Axis & axis = local.axes[a];
      const auto             u = hn::Add(hn::Load(d, points.coordinate[axis.imageAxis] + i), hn::Set(d, axis.shift));
      const auto             corner = FirstCorner(u, hn::Set(d, axis.last));
      offset = hn::MulAdd(corner, hn::Set(d, static_cast<double>(axis.stride)), offset);
      if (a < local.spannedCount)
      {
        isInside = hn::And(isInside, hn::Lt(hn::Abs(hn::Sub(hn::Sub(u, half), corner)), limit));
      }
    }
    hn::Store(hn::Sub(hn::BitCast(dOffset, offset), hn::BitCast(dOffset, magic)), dOffset, offsets + i);
  }
  return hn::AllTrue(d, isInside);
}

bool
FindCellsOfCorners(const CellGrid &   grid,
                   const PointBatch & points,
                   int                count,
                   double             tolerance,
                   std::int64_t *     offsets)
{
  constexpr std::array byAxisCount{
    &FindCornerCells<1>, &FindCornerCells<2>, &FindCornerCells<3>, &FindCornerCells<4>
  };
  return byAxisCount[grid.axisCount - 1](grid, points, count, tolerance, offsets);
}

template <int VSpannedCount>
bool
FindCornerCellsOnLine(const CellGrid &  grid,
                      const PointLine & line,
                      int               count,
                      double            tolerance,
                      std::int64_t *    offsets)
{
  using Doubles = hn::Vec<PointTag<double>>;
  const PointTag<double>                     d;
  const hn::RebindToSigned<PointTag<double>> dOffset;
  const auto                                 magic = hn::Set(d, IntegerMagic);

  // Counted from the middle of the first cell, a position rounds to its cell.
  Doubles origin[VSpannedCount];
  Doubles step[VSpannedCount];
  Doubles stride[VSpannedCount];
  for (int a = 0; a < VSpannedCount; ++a)
  {
    const CellGrid::Axis & axis = grid.axes[a];
    origin[a] = hn::Set(d, line.origin[axis.imageAxis] + axis.shift - 0.5);
    step[a] = hn::Set(d, line.step[axis.imageAxis]);
    stride[a] = hn::Set(d, static_cast<double>(axis.stride));
  }
  auto index = hn::Add(hn::Iota(d, 0), hn::Set(d, line.first));
  auto offCentre = hn::Zero(d);
  for (int i = 0; i < count; i += PointLanes<double>)
  {
    auto offset = magic;
    for (int a = 0; a < VSpannedCount; ++a)
    {
      const auto u = hn::MulAdd(index, step[a], origin[a]);
      const auto cell = hn::Round(u);
      offset = hn::MulAdd(cell, stride[a], offset);
      offCentre = hn::Max(offCentre, hn::Abs(hn::Sub(u, cell)));
    }
    hn::Store(hn::Sub(hn::BitCast(dOffset, offset), hn::BitCast(dOffset, magic)), dOffset, offsets + i);
    index = hn::Add(index, hn::Set(d, PointLanes<double>));
  }
  return hn::AllTrue(d, hn::Lt(offCentre, hn::Set(d, 0.5 - tolerance)));
}

bool
FindCellsOfCornersOnLine(const CellGrid &  grid,
                         const PointLine & line,
                         int               count,
                         double            tolerance,
                         std::int64_t *    offsets)
{
  constexpr std::array bySpannedCount{
    &FindCornerCellsOnLine<1>, &FindCornerCellsOnLine<2>, &FindCornerCellsOnLine<3>, &FindCornerCellsOnLine<4>
  };
  return bySpannedCount[grid.spannedCount - 1](grid, line, count, tolerance, offsets);
}

std::pair<PointSet, PointSet>
FindBeyond(const CellGrid::Axis & axis, const PointBatch & points, int count, double low, double high)
{
  const PointTag<double> d;
  PointSet               below = 0;
  PointSet               above = 0;
  for (int i = 0; i < count; i += PointLanes<double>)
  {
    const auto u = hn::Add(hn::Load(d, points.coordinate[axis.imageAxis] + i), hn::Set(d, axis.shift));
    const auto distance = hn::Sub(u, FirstCorner(u, hn::Set(d, axis.last)));
    below |= PointsOf(d, hn::Lt(distance, hn::Set(d, low)), i);
    above |= PointsOf(d, hn::Gt(distance, hn::Set(d, high)), i);
  }
  return { below, above };
}

template <typename TReal>
void
RemoveZeros(const CornerValues<TReal> & values, int pairCount, int count, PointSet * counted)
{
  const PointTag<TReal> d;
  for (int pair = 0; pair < pairCount; ++pair)
  {
    for (int i = 0; i < count; i += PointLanes<TReal>)
    {
      hn::Vec<decltype(d)> corners[2];
      hn::LoadInterleaved2(d, values.pairs[pair] + 2 * i, corners[0], corners[1]);
      for (int side = 0; side < 2; ++side)
      {
        counted[2 * pair + side] &= ~PointsOf(d, hn::Eq(corners[side], hn::Zero(d)), i);
      }
    }
  }
}

template <typename TReal>
PointSet
FindRanges(const CornerValues<TReal> & values,
           int                         pairCount,
           int                         count,
           const PointSet *            counted,
           TReal *                     low,
           TReal *                     high)
{
  const PointTag<TReal> d;
  const auto            zero = hn::Zero(d);
  const auto            infinity = hn::Set(d, std::numeric_limits<TReal>::infinity());
  PointSet              varied = 0;
  for (int i = 0; i < count; i += PointLanes<TReal>)
  {
    auto lowest = infinity;
    auto highest = hn::Neg(infinity);
    auto notFinite = zero; // zero times such a value is NaN
    for (int pair = 0; pair < pairCount; ++pair)
    {
      hn::Vec<decltype(d)> corners[2];
      hn::LoadInterleaved2(d, values.pairs[pair] + 2 * i, corners[0], corners[1]);
      for (int side = 0; side < 2; ++side)
      {
        const auto counts = MaskOf(d, counted[2 * pair + side], i);
        lowest = hn::IfThenElse(counts, hn::Min(lowest, corners[side]), lowest);
        highest = hn::IfThenElse(counts, hn::Max(highest, corners[side]), highest);
        notFinite = hn::MulAdd(hn::IfThenElseZero(counts, corners[side]), zero, notFinite);
      }
    }
    lowest = hn::Add(lowest, notFinite);
    highest = hn::Add(highest, notFinite);
    hn::Store(lowest, d, low + i);
    hn::Store(highest, d, high + i);
    varied |= PointsOf(d, hn::Lt(lowest, highest), i);
  }
  return varied;
}

/** The pairs stay interleaved until the end, which spares most of the shuffles. */
template <int VPairs, typename TReal>
PointSet
FindRangesOfPairs(const CornerValues<TReal> & values, int count, TReal * low, TReal * high)
{
  const PointTag<TReal> d;
  PointSet              varied = 0;
  for (int i = 0; i < count; i += PointLanes<TReal>)
  {
    hn::Vec<decltype(d)> lows[2];
    hn::Vec<decltype(d)> highs[2];
    for (int half = 0; half < 2; ++half)
    {
      const int first = 2 * i + half * PointLanes<TReal>;
      lows[half] = highs[half] = hn::Load(d, values.pairs[0] + first);
      for (int pair = 1; pair < VPairs; ++pair)
      {
        const auto corners = hn::Load(d, values.pairs[pair] + first);
        lows[half] = hn::Min(lows[half], corners);
        highs[half] = hn::Max(highs[half], corners);
      }
    }
#if HWY_TARGET == HWY_SCALAR
    const auto lowest = hn::Min(lows[0], lows[1]);
    const auto highest = hn::Max(highs[0], highs[1]);
#else
    const auto lowest = hn::Min(hn::ConcatEven(d, lows[1], lows[0]), hn::ConcatOdd(d, lows[1], lows[0]));
    const auto highest = hn::Max(hn::ConcatEven(d, highs[1], highs[0]), hn::ConcatOdd(d, highs[1], highs[0]));
#endif
    hn::Store(lowest, d, low + i);
    hn::Store(highest, d, high + i);
    varied |= PointsOf(d, hn::Lt(lowest, highest), i);
  }
  return varied;
}

template <typename TReal>
PointSet
FindPlainRanges(const CornerValues<TReal> & values, int pairCount, int count, TReal * low, TReal * high)
{
  switch (pairCount)
  {
    case 1:
      return FindRangesOfPairs<1>(values, count, low, high);
    case 2:
      return FindRangesOfPairs<2>(values, count, low, high);
    case 4:
      return FindRangesOfPairs<4>(values, count, low, high);
    default:
      return FindRangesOfPairs<MostCorners / 2>(values, count, low, high);
  }
}

template <typename TReal>
void
HoldWithinCorners(const TReal * low, const TReal * high, int count, TReal * values)
{
  const PointTag<TReal> d;
  for (int i = 0; i < count; i += PointLanes<TReal>)
  {
    const auto lowest = hn::Load(d, low + i);
    const auto highest = hn::Load(d, high + i);
    const auto held = hn::Min(hn::Max(hn::Load(d, values + i), lowest), highest);
    const auto forced = hn::IfThenZeroElse(hn::Gt(lowest, highest), lowest);
    hn::Store(hn::IfThenElse(hn::Lt(lowest, highest), held, forced), d, values + i);
  }
}

template <typename TReal>
CornerRoutines<TReal>
CornerRoutinesAs()
{
  return { &FindCellsOfCorners,     &FindCellsOfCornersOnLine, &FindBeyond, &RemoveZeros<TReal>, &FindRanges<TReal>,
           &FindPlainRanges<TReal>, &HoldWithinCorners<TReal> };
}

CornerRoutines<float>
FloatCornerRoutines()
{
  return CornerRoutinesAs<float>();
}

CornerRoutines<double>
DoubleCornerRoutines()
{
  return CornerRoutinesAs<double>();
}
} // namespace ginterp::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ginterp::detail
{
HWY_EXPORT(FloatCornerRoutines);
HWY_EXPORT(DoubleCornerRoutines);

template <>
CornerRoutines<float>
SelectCornerRoutines()
{
  return HWY_DYNAMIC_DISPATCH(FloatCornerRoutines)();
}

template <>
CornerRoutines<double>
SelectCornerRoutines()
{
  return HWY_DYNAMIC_DISPATCH(DoubleCornerRoutines)();
}
} // namespace ginterp::detail
#endif
