#include "engine/resize/ringing/LobeTile.h"

#include "engine/geometry/Coordinates.h"
#include "engine/image/Convert.h"
#include "engine/image/Rows.h"

#include <bitset>
#include <limits>
#include <map>
#include <utility>

namespace ginterp::detail
{
namespace
{
Box
WithGaps(Box box, const Index & distances, std::int64_t blockLength)
{
  std::transform(box.size.begin(), box.size.end(), distances.begin(), box.size.begin(), std::plus<>());
  box.size[0] = RoundUp(box.size[0], blockLength);
  return box;
}
} // namespace

std::int64_t
ElementsOfLobeTile(const Box & box, const Index & distances)
{
  constexpr std::int64_t arrays = 11; // with two of bounds, and the guards
  return arrays * WithGaps(box, distances, LobeBlock<float>).Count();
}

template <typename TReal>
LobeTile<TReal>::LobeTile(const InputBuffer &         filtered,
                          const Box &                 box,
                          const Index &               distances,
                          const NearbyRanges<TReal> & ranges)
  : m_Layout(OutputBuffer::Dense(nullptr, ScalarTypeOf<TReal>(), WithGaps(box, distances, LobeBlock<TReal>)))
  , m_Pitch(m_Layout.box.size[0])
  , m_Count(m_Layout.box.Count())
{
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (distances[axis] > 0)
    {
      m_Strides.push_back(distances[axis] * m_Layout.stride[axis]);
    }
  }
  // An odd number of cache lines from one array to the next spreads them over the cache.
  m_Guard = RoundUp(m_Strides.back(), LobeBlock<TReal>);
  m_Guard += (m_Guard + m_Count) / LobeBlock<TReal> % 2 == 0 ? LobeBlock<TReal> : 0;
  const auto arrays = FirstSums + static_cast<std::int64_t>(m_Strides.size());
  m_Storage = AllocateAligned<TReal>(arrays * (m_Guard + m_Count) + m_Guard);
  m_Bounds = AllocateAligned<TReal>(2 * m_Pitch * (box.Count() / box.size[0]));

  std::map<std::int64_t, std::int64_t> boundsOfKey;
  TReal *                              row = Array(Values);
  ForEachRow(m_Layout.box, [&](const Index & first) {
    const std::int64_t length = box.Contains({ first }) ? box.size[0] : 0;
    std::int64_t       bounds = 0;
    if (length > 0)
    {
      std::copy_n(static_cast<const TReal *>(filtered.At(first)), length, row);
      const auto next = 2 * m_Pitch * static_cast<std::int64_t>(boundsOfKey.size());
      bounds = boundsOfKey.try_emplace(ranges.KeyOfRow(first), next).first->second;
      if (bounds == next)
      {
        TReal * const low = m_Bounds.get() + bounds;
        ranges.CopyRow(first, length, low, low + m_Pitch);
        std::fill(low + length, low + m_Pitch, TReal{});
        std::fill(low + m_Pitch + length, low + 2 * m_Pitch, TReal{});
      }
    }
    std::fill(row + length, row + m_Pitch, std::numeric_limits<TReal>::quiet_NaN());
    m_BoundsOfRow.push_back(bounds);
    row += m_Pitch;
  });
}

template <typename TReal>
BlockList
LobeTile<TReal>::FindChangingBlocks(const TReal * bounds, TReal outwards, TReal negligible)
{
  constexpr std::int64_t length = LobeBlock<TReal>;
  m_Roles.assign((m_Count + 2 * m_Guard) / length, Idle);
  BlockList  blocks;
  const auto include = [&](std::int64_t element) {
    if (element >= 0 && element < m_Count && std::exchange(m_Roles[(m_Guard + element) / length], Changes) == Idle)
    {
      blocks.push_back(element / length * length);
    }
  };

  std::vector<std::uint16_t> bits(m_Pitch / length);
  for (std::size_t row = 0; row < m_BoundsOfRow.size(); ++row)
  {
    const std::int64_t start = static_cast<std::int64_t>(row) * m_Pitch;
    if (!m_Routines.findExcess(
          Array(Values) + start, bounds + m_BoundsOfRow[row], outwards, negligible, m_Pitch / length, bits.data()))
    {
      continue;
    }
    for (std::int64_t block = 0; block < m_Pitch / length; ++block)
    {
      if (bits[block] == 0)
      {
        continue;
      }
      const std::int64_t first = start + block * length + FirstOf(bits[block]);
      const std::int64_t last = start + block * length + LastOf(bits[block]);
      include(first);
      for (const std::int64_t stride : m_Strides)
      {
        include(first - stride);
        include(last - stride);
        include(first + stride);
        include(last + stride);
      }
    }
  }
  return blocks;
}

template <typename TReal>
void
LobeTile<TReal>::ClearAround(const BlockList & blocks)
{
  constexpr std::int64_t length = LobeBlock<TReal>;
  const auto             arrays = FirstSums + static_cast<std::int64_t>(m_Strides.size());
  const auto             clear = [&](std::int64_t element) {
    const std::int64_t block = (m_Guard + element) / length;
    if (m_Roles[block] != Idle)
    {
      return;
    }
    m_Roles[block] = IsRead;
    for (std::int64_t n = Excess; n < arrays; ++n)
    {
      std::fill_n(Array(n) - m_Guard + block * length, length, TReal{});
    }
  };
  for (const std::int64_t first : blocks)
  {
    for (const std::int64_t stride : m_Strides)
    {
      clear(first - stride);
      clear(first + stride);
      if (stride % length != 0)
      {
        clear(first - stride + length);
        clear(first + stride + length);
      }
    }
  }
}

template <typename TReal>
const TReal *
LobeTile<TReal>::Cancel(const BlockList & blocks, unsigned int axes)
{
  if (axes == 0)
  {
    return Array(Excess);
  }
  const auto    count = static_cast<std::int64_t>(std::bitset<MaximumDimension>(axes).count());
  const TReal   weight = 1 / static_cast<TReal>(count);
  TReal * const sums = Array(FirstSums + count - 1);
  bool          starts = true;
  for (std::size_t i = 0; i < m_Strides.size(); ++i)
  {
    if (const unsigned int last = 1U << i; (axes & last) != 0)
    {
      const TReal * before = Cancel(blocks, axes & ~last);
      m_Routines.cancel(blocks, before, m_Strides[i], Array(Flows), Array(Scales), weight, starts, sums);
      starts = false;
    }
  }
  return sums;
}

template <typename TReal>
void
LobeTile<TReal>::Limit(TReal negligible)
{
  const unsigned int allAxes = (1U << m_Strides.size()) - 1;
  for (const TReal outwards : { TReal{ -1 }, TReal{ 1 } })
  {
    const TReal *   bounds = m_Bounds.get() + (outwards > 0 ? m_Pitch : 0);
    const BlockList blocks = FindChangingBlocks(bounds, outwards, negligible);
    ClearAround(blocks);
    for (const std::int64_t first : blocks)
    {
      const TReal * bound = bounds + m_BoundsOfRow[first / m_Pitch] + first % m_Pitch;
      m_Routines.measure(Array(Values) + first, bound, outwards, negligible, Array(Excess) + first);
    }
    m_Routines.addChange(blocks, Array(Excess), Cancel(blocks, allAxes), outwards, Array(Values));
  }
}

template <typename TReal>
void
LobeTile<TReal>::Store(const OutputBuffer & output, const ValueRange * range)
{
  const auto store = SelectRowConverters<TReal>(output.type).store;
  ForEachRow(output.box, [&](const Index & first) {
    TReal * const row = Array(Values) + m_Layout.OffsetOf(first);
    if (range != nullptr)
    {
      std::transform(row, row + output.box.size[0], row, [held = *range](TReal value) { return held.Clamp(value); });
    }
    store(row, output.box.size[0], output.At(first), output.stride[0]);
  });
}

template class LobeTile<float>;
template class LobeTile<double>;
} // namespace ginterp::detail
