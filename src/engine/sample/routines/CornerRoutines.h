#ifndef ginterp_engine_sample_routines_CornerRoutines_h
#define ginterp_engine_sample_routines_CornerRoutines_h

#include "base/Memory.h"
#include "engine/geometry/Coordinates.h"

namespace ginterp::detail
{
constexpr int MostCorners = 1 << MaximumDimension;

/** How to find the first corner of a point's cell in one buffer. */
struct CellGrid
{
  /** For the continuous index x, the first corner is sample floor(clamp(x + shift, 0, last)) of the buffer. */
  struct Axis
  {
    unsigned int imageAxis{};
    double       shift{};
    double       last{};
    std::int64_t stride{};
  };

  /** Those along which a cell has two corners come first. Bit a of a corner's number is its side along axes[a]. */
  Axis axes[MaximumDimension];
  int  spannedCount{};
  int  axisCount{};
};

/** The values at the corners of a batch of cells. Corners 2 r and 2 r + 1 of cell i are pairs[r][2 i] and the next. */
template <typename TReal>
struct CornerValues
{
  alignas(CacheLine) TReal pairs[MostCorners / 2][2 * PointBatch::Capacity];
};

/** The vector code of the bounds. Each routine serves the first `count` points, and perhaps some after them. Arrays are
 * aligned. */
template <typename TReal>
struct CornerRoutines
{
  /** Sets the offsets of the first corners. Returns whether all points lie more than `tolerance` inside their cells. */
  bool (*findCells)(const CellGrid &, const PointBatch &, int count, double tolerance, std::int64_t * offsets);

  /** The same for a line that stays between the first sample and the last, in a grid whose axes are all spanned. */
  bool (*findCellsOnLine)(const CellGrid &, const PointLine &, int count, double tolerance, std::int64_t * offsets);

  /** The points that lie less than `low`, and those that lie more than `high`, from their first corners along an axis.
   */
  std::pair<PointSet, PointSet> (
    *findBeyond)(const CellGrid::Axis &, const PointBatch &, int count, double low, double high);

  /** Removes from each corner's set the points where its value is zero. */
  void (*removeZeros)(const CornerValues<TReal> &, int pairCount, int count, PointSet * counted);

  /** The range of the corners that count for each point. Both bounds are NaN if one of
   * them is not finite, and low > high if there is none. Returns the points with low < high. */
  PointSet (*findRanges)(const CornerValues<TReal> &,
                         int              pairCount,
                         int              count,
                         const PointSet * counted,
                         TReal *          low,
                         TReal *          high);

  /** The same, if all corners count and are finite. */
  PointSet (*findPlainRanges)(const CornerValues<TReal> &, int pairCount, int count, TReal * low, TReal * high);

  /** HeldWithin for each value. Unless low < high, it need not be a number. */
  void (*hold)(const TReal * low, const TReal * high, int count, TReal * values);
};

template <typename TReal>
CornerRoutines<TReal>
SelectCornerRoutines();
} // namespace ginterp::detail

#endif
