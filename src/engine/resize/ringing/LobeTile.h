#ifndef ginterp_engine_resize_ringing_LobeTile_h
#define ginterp_engine_resize_ringing_LobeTile_h

#include "engine/resize/ringing/LobeRoutines.h"
#include "engine/resize/ringing/NearbyRanges.h"
#include "ginterp/detail/image/ValueRange.h"

namespace ginterp::detail
{
/** A part of the filters' output, with its margin, in which the RingingLimiter does its work.
 *
 * Each line that rings ends in a gap of NaNs. So a step along any axis is a plain offset, and nothing flows from one
 * line into the next. No pixel crosses a bound, so only those beyond one, and their neighbours, ever change. */
template <typename TReal>
class LobeTile
{
public:
  /** Copies `box` of `filtered`. `distances` are those between lobes; 0 along an axis that does not ring. */
  LobeTile(const InputBuffer & filtered, const Box & box, const Index & distances, const NearbyRanges<TReal> & ranges);

  /** Works on the lower bounds, and then on the upper ones. It leaves an excess up to `negligible` alone. */
  void
  Limit(TReal negligible);

  /** Writes a part of the box, held within `range`, if given. */
  void
  Store(const OutputBuffer & output, const ValueRange * range);

private:
  enum Name : std::uint8_t
  {
    Values,
    Excess,
    Flows,
    Scales,
    FirstSums // one array for each axis that rings
  };

  /** What a block is to the work on one bound. */
  enum Role : std::uint8_t
  {
    Idle,
    Changes,
    IsRead
  };

  TReal *
  Array(std::int64_t n) const
  {
    return m_Storage.get() + m_Guard + n * (m_Guard + m_Count);
  }

  /** The blocks that hold a pixel beyond its bound, or a neighbour of one. */
  BlockList
  FindChangingBlocks(const TReal * bounds, TReal outwards, TReal negligible);

  /** Zeroes the work arrays in the other blocks that the work on these reads. */
  void
  ClearAround(const BlockList & blocks);

  /** The excess, cancelled along a set of axes: bit i stands for m_Strides[i]. Each takes a turn as the last one. */
  const TReal *
  Cancel(const BlockList & blocks, unsigned int axes);

  const LobeRoutines<TReal> m_Routines{ SelectLobeRoutines<TReal>() };

  /** The box with its gaps, whose rows are whole blocks. */
  OutputBuffer m_Layout;
  std::int64_t m_Pitch;
  std::int64_t m_Count;

  /** From a pixel to the next lobe, along each axis that rings. */
  std::vector<std::int64_t> m_Strides;

  /** The arrays, with this much room before and after each. */
  AlignedArray<TReal> m_Storage;
  std::int64_t        m_Guard{};

  /** The distinct rows of lower bounds, each followed by its upper ones, and where those of each row start. */
  AlignedArray<TReal>       m_Bounds;
  std::vector<std::int64_t> m_BoundsOfRow;

  /** By block, with those of the guards. */
  std::vector<Role> m_Roles;
};

/** About the most elements that a tile of this box allocates. */
std::int64_t
ElementsOfLobeTile(const Box & box, const Index & distances);
} // namespace ginterp::detail

#endif
