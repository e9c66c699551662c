#include "engine/prefilter/Holes.h"

#include "base/FetchAhead.h"
#include "engine/image/Convert.h"
#include "engine/geometry/Coordinates.h"
#include "engine/image/Rows.h"
#include "engine/prefilter/Prefilter.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>
#include <vector>

namespace ginterp::detail
{
namespace
{
// The flags of a sample. A hole that is queued for filling is neither known nor waiting.
constexpr std::uint8_t Known = 1;
constexpr std::uint8_t Waiting = 2;
constexpr std::uint8_t NotFinite = 4;
constexpr std::uint8_t OnFace = 8; // of the box, so that some neighbours are missing

/** A form of std::isfinite that compilers turn into vector code. */
template <typename TReal>
bool
IsFiniteValue(TReal value)
{
  return value * 0 == 0;
}

/** The offsets from a sample of a dense array to the face neighbours that it is filled from. */
struct Neighbours
{
  Neighbours(const Box & box, const HoleFilling & filling, const Index & index, unsigned int firstAxis = 0)
  {
    std::int64_t stride = 1;
    for (unsigned int axis = 0; axis < MaximumDimension; stride *= box.size[axis++])
    {
      const std::int64_t last = box.size[axis] - 1;
      if (axis < firstAxis || !filling.axes[axis] || last == 0)
      {
        continue;
      }
      const std::int64_t place = index[axis] - box.start[axis];
      if (place > 0 || filling.wraps)
      {
        offsets[count++] = place > 0 ? -stride : last * stride;
      }
      if (place < last || filling.wraps)
      {
        offsets[count++] = place < last ? stride : -last * stride;
      }
    }
  }

  std::int64_t offsets[2 * MaximumDimension]{};
  int          count{};
};

/** Queues the holes that touch a known sample. */
std::vector<std::int64_t>
FindRim(const Box & box, const HoleFilling & filling, std::uint8_t * flags)
{
  const std::int64_t        length = box.size[0];
  std::vector<std::int64_t> rim;
  std::vector<std::uint8_t> storage(length);
  std::int64_t              position = 0;
  ForEachRow(box, [&](const Index & index) {
    std::uint8_t * const row = flags + position;
    std::uint8_t * const touches = storage.data();
    const auto           include = [](const std::uint8_t * from, std::int64_t count, std::uint8_t * to) {
      std::transform(to, to + count, from, to, std::bit_or<>());
    };
    std::fill_n(touches, length, 0);
    const Neighbours otherRows(box, filling, index, 1);
    for (int n = 0; n < otherRows.count; ++n)
    {
      include(row + otherRows.offsets[n], length, touches);
    }
    if (filling.axes[0])
    {
      include(row + 1, length - 1, touches);
      include(row, length - 1, touches + 1);
      if (filling.wraps)
      {
        touches[0] |= row[length - 1];
        touches[length - 1] |= row[0];
      }
    }
    std::transform(
      touches, touches + length, row, touches, [](auto around, auto own) { return around & own / Waiting & Known; });
    for (auto * next = touches; (next = static_cast<std::uint8_t *>(std::memchr(next, 1, touches + length - next)));
         ++next)
    {
      row[next - touches] &= ~Waiting;
      rim.push_back(position + (next - touches));
    }
    position += length;
  });
  return rim;
}

/** Gives a hole the mean of its known neighbours. Returns a bit for each of its neighbours that is waiting. */
template <typename TReal>
inline unsigned int
FillHole(const Neighbours & neighbours, const std::uint8_t * flags, TReal * value)
{
  // Which neighbours are known is too irregular for branches.
  static constexpr double weights[]{ 0, 1 };
  double                  sum = 0;
  unsigned int            known = 0;
  unsigned int            waiting = 0;
  for (int n = 0; n < neighbours.count; ++n)
  {
    const unsigned int state = flags[neighbours.offsets[n]];
    sum += weights[state & Known] * value[neighbours.offsets[n]];
    known += state & Known;
    waiting |= (state & Waiting) << n;
  }
  *value = static_cast<TReal>(sum / known);
  return waiting / Waiting;
}

template <typename TReal>
void
FillHoles(const Box & box, const HoleFilling & filling, std::uint8_t * flags, TReal * values)
{
  Index second = box.start;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    second[axis] += std::int64_t{ box.size[axis] > 1 };
  }
  const Neighbours interior(box, filling, second);

  // A layer reads only earlier layers, so the result does not depend on the order within it.
  std::vector<std::int64_t> rim = FindRim(box, filling, flags);
  std::vector<std::int64_t> nextRim;
  InterruptCounter          interrupts;
  for (std::int64_t layer = 0; layer < filling.depth; ++layer)
  {
    if (rim.empty())
    {
      break;
    }
    nextRim.clear();
    for (std::size_t i = 0; i < rim.size(); ++i)
    {
      interrupts.Count();
      constexpr std::size_t ahead = 12;
      for (int n = 2; n < interior.count; ++n)
      {
        const std::int64_t later = rim[std::min(i + ahead, rim.size() - 1)] + interior.offsets[n];
        FetchAhead(flags, later);
        FetchAhead(values, later);
      }
      const std::int64_t position = rim[i];
      const auto         fill = [&](const Neighbours & neighbours) {
        for (auto waiting = FillHole(neighbours, flags + position, values + position); waiting != 0;
             waiting &= waiting - 1)
        {
          // On a periodic line of two samples, both neighbours are the same one.
          if (const std::int64_t next = position + neighbours.offsets[FirstOf(waiting)]; (flags[next] & Waiting) != 0)
          {
            nextRim.push_back(next);
            flags[next] &= ~Waiting;
          }
        }
      };
      if ((flags[position] & OnFace) != 0)
      {
        fill(Neighbours(box, filling, NthIndex(box, position)));
      }
      else
      {
        fill(interior);
      }
    }
    for (const std::int64_t position : rim)
    {
      flags[position] |= Known;
    }
    rim.swap(nextRim);
  }
}
} // namespace

HoleFilling::HoleFilling(const Reaches & reaches, Boundary boundary, ScalarType realType)
  : wraps(boundary == Boundary::Periodic)
{
  std::int64_t cores = 0;
  std::int64_t longestTail = 0;
  for (const Reach & reach : reaches)
  {
    cores += reach.core;
    longestTail = std::max(longestTail, reach.tail);
  }
  depth = cores + longestTail;

  // Pieces need only agree to the precision of float, which a tail of doubles reaches after this share of its length.
  const double share = std::log(HorizonTolerance(ScalarType::Float32)) / std::log(HorizonTolerance(realType));
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const std::int64_t tail = reaches[axis].tail;
    const auto         tails = static_cast<std::int64_t>(std::ceil(share * static_cast<double>(tail + longestTail)));
    axes[axis] = reaches[axis].core > 0;
    margin[axis] = axes[axis] ? std::max<std::int64_t>(cores + tails - tail, 0) : 0;
  }
}

template <typename TReal>
Patched<TReal>::Patched(const InputBuffer &                samples,
                        const std::optional<InputBuffer> & mask,
                        const HoleFilling &                filling)
  : m_Box(samples.box)
  , m_Values(AllocateAligned<TReal>(m_Box.Count()))
  , m_Flags(AllocateAligned<std::uint8_t>(m_Box.Count()))
{
  const auto   load = SelectRowConverters<TReal>(samples.type).load;
  std::int64_t position = 0;
  ForEachRow(m_Box, [&](const Index & index) {
    const std::int64_t   length = m_Box.size[0];
    TReal * const        values = m_Values.get() + position;
    std::uint8_t * const flags = m_Flags.get() + position;
    position += length;

    bool onFace = false;
    for (unsigned int axis = 1; axis < MaximumDimension; ++axis)
    {
      const std::int64_t last = m_Box.size[axis] - 1;
      onFace = onFace || (last > 0 && (index[axis] - m_Box.start[axis]) % last == 0);
    }
    const std::uint8_t place = onFace ? OnFace : 0;
    load(samples.At(index), samples.stride[0], length, values);
    for (std::int64_t i = 0; i < length; ++i)
    {
      flags[i] = place | (IsFiniteValue(values[i]) ? Known : Waiting | NotFinite);
    }
    std::transform(values, values + length, values, [](TReal value) { return IsFiniteValue(value) ? value : 0; });
    if (mask)
    {
      const auto * keep = static_cast<const std::uint8_t *>(mask->At(index));
      for (std::int64_t i = 0; i < length; ++i)
      {
        if (keep[i * mask->stride[0]] == 0)
        {
          values[i] = 0;
          flags[i] = place | Waiting;
        }
      }
    }
    m_MetNotFinite =
      m_MetNotFinite ||
      (std::accumulate(flags, flags + length, std::uint8_t{}, std::bit_or<std::uint8_t>()) & NotFinite) != 0;
    flags[0] |= OnFace;
    flags[length - 1] |= OnFace;
  });
  FillHoles(m_Box, filling, m_Flags.get(), m_Values.get());
}

template <typename TReal>
void
Patched<TReal>::MarkNotFinite(const OutputBuffer & target) const
{

  const std::uint8_t * flags = m_Flags.get();
  ForEachRow(m_Box, [&](const Index & index) {
    auto * const row = static_cast<TReal *>(target.At(index));
    std::transform(row, row + m_Box.size[0], flags, row, [](TReal value, std::uint8_t state) {
      return (state & NotFinite) != 0 ? std::numeric_limits<TReal>::quiet_NaN() : value;
    });

    flags += m_Box.size[0];
  });
}

template class Patched<float>;
template class Patched<double>;

std::int64_t
BytesToFillHoles(const Box & samples, ScalarType realType)
{
  return (SizeOf(realType) + 2) * samples.Count();
}

bool
IsFinite(const InputBuffer & samples)
{
  if (IsInteger(samples.type))
  {
    return true;
  }
  const RowCheck isFinite = SelectFiniteCheck(samples.type);
  const bool     isDense = samples.channelStride == 1 && samples.stride[0] == samples.channels;
  bool           finite = true;
  ForEachRow(samples.box, [&](const Index & index) {
    if (isDense)
    {
      finite = finite && isFinite(samples.At(index), 1, samples.box.size[0] * samples.channels);
      return;
    }
    for (std::int64_t channel = 0; channel < samples.channels; ++channel)
    {
      finite = finite && isFinite(samples.At(index, channel), samples.stride[0], samples.box.size[0]);
    }
  });
  return finite;
}

bool
ShowsHoles(const InputBuffer & samples)
{
  const auto             load = SelectRowConverters<double>(samples.type).load;
  const std::int64_t     count = samples.box.Count();
  constexpr std::int64_t probes = 97; // a prime, so that they seldom line up with the rows
  for (std::int64_t n = 0; n < count; n += count / probes + 1)
  {
    double value{};
    load(samples.At(NthIndex(samples.box, n)), 1, 1, &value);
    if (!std::isfinite(value))
    {
      return true;
    }
  }
  return false;
}
} // namespace ginterp::detail
