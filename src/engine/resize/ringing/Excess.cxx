#include "engine/resize/ringing/Excess.h"

#include "base/Memory.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ginterp::detail
{
namespace
{
template <typename TReal>
class Spreader
{
public:
  Spreader(const OutputBuffer & image, const AxisSet & axes, const Executor & executor)
    : m_Values(static_cast<TReal *>(image.data))
    , m_Size(image.box.size)
    , m_Count(image.box.Count())
    , m_Axes(axes)
    , m_Executor(executor.Part(0))
  {}

  /** low(i) and high(i) are the bounds of pixel i. */
  template <typename TBounds>
  void
  Clamp(const TBounds & low, const TBounds & high, double tolerance)
  {
    // Most of the excess finds room next door. Each spreading reaches twice its radius, and the one for the upper
    // bounds passes on what the one for the lower bounds has moved.
    static_assert(ExcessReach == 2 * 2 * (1 + 3));
    for (const std::int64_t radius : { 1, 3 })
    {
      Spread(low, 1, static_cast<TReal>(tolerance), radius);
      Spread(high, -1, static_cast<TReal>(tolerance), radius);
    }
    ForEachPixel([&](std::int64_t i) { m_Values[i] = ValueRange{ low(i), high(i) }.Clamp(m_Values[i]); });
  }

private:
  static constexpr std::int64_t TaskLength = 1 << 14;

  template <typename TVisitor>
  void
  ForEachPixel(const TVisitor & visit) const
  {
    m_Executor.Run((m_Count + TaskLength - 1) / TaskLength, [&](std::int64_t task) {
      for (std::int64_t i = task * TaskLength, end = std::min(m_Count, i + TaskLength); i < end; ++i)
      {
        visit(i);
      }
    });
  }

  /** Replaces each value by the sum over the box around it. It trades buffers with `spare`. */
  void
  SumAround(std::int64_t radius, TReal *& values, TReal *& spare) const
  {
    std::int64_t stride = 1;
    for (unsigned int axis = 0; axis < MaximumDimension; stride *= m_Size[axis++])
    {
      if (!m_Axes[axis] || m_Size[axis] == 1)
      {
        continue;
      }
      // In a slab of all the axes up to this one, a step along the axis is a plain offset.
      const std::int64_t slab = stride * m_Size[axis];
      m_Executor.Run((m_Count + TaskLength - 1) / TaskLength, [&](std::int64_t task) {
        const std::int64_t begin = task * TaskLength;
        const std::int64_t end = std::min(m_Count, begin + TaskLength);
        std::fill(spare + begin, spare + end, TReal{});
        for (std::int64_t start = begin / slab * slab; start < end; start += slab)
        {
          for (std::int64_t offset = -radius * stride; offset <= radius * stride; offset += stride)
          {
            const std::int64_t last = std::min(end, start + slab - std::max<std::int64_t>(offset, 0));
            for (std::int64_t i = std::max(begin, start - std::min<std::int64_t>(offset, 0)); i < last; ++i)
            {
              spare[i] += values[i + offset];
            }
          }
        }
      });
      std::swap(values, spare);
    }
  }

  /** `inwards` is 1 for a lower bound and -1 for an upper one. A value that is not finite neither gives nor takes. */
  template <typename TBounds>
  void
  Spread(const TBounds & bound, TReal inwards, TReal tolerance, std::int64_t radius)
  {
    constexpr TReal huge = std::numeric_limits<TReal>::max() / 4096; // sums of these do not overflow
    const auto      roomOf = [=, values = m_Values](std::int64_t i) {
      const TReal room = inwards * (values[i] - bound(i));
      return room >= tolerance && room < huge ? room : TReal{};
    };
    const auto excessOf = [=, values = m_Values](std::int64_t i) {
      const TReal excess = inwards * (bound(i) - values[i]);
      return excess > -tolerance && excess < huge ? excess : TReal{};
    };
    std::int64_t firstBeyond = 0;
    while (firstBeyond < m_Count && excessOf(firstBeyond) == 0)
    {
      ++firstBeyond;
    }
    if (firstBeyond == m_Count)
    {
      return;
    }
    const auto storage = AllocateAligned<TReal>(ExcessCopies * m_Count);
    TReal *    rooms = storage.get();
    TReal *    sums = rooms + m_Count;
    TReal *    spare = sums + m_Count;
    ForEachPixel([sums, rooms, roomOf](std::int64_t i) { sums[i] = rooms[i] = roomOf(i); });
    SumAround(radius, sums, spare);
    ForEachPixel([this, inwards, sums, excessOf](std::int64_t i) {
      // The pixel takes this share of each neighbour's room. With the excess in the denominator, it stays below 1.
      const TReal excess = excessOf(i);
      const TReal share = excess / (sums[i] + std::abs(excess) + std::numeric_limits<TReal>::min());
      m_Values[i] += inwards * share * sums[i];
      sums[i] = share;
    });
    SumAround(radius, sums, spare);
    ForEachPixel([this, inwards, rooms, sums](std::int64_t i) { m_Values[i] -= inwards * rooms[i] * sums[i]; });
  }

  TReal *      m_Values;
  Index        m_Size;
  std::int64_t m_Count;
  AxisSet      m_Axes;
  Executor     m_Executor;
};

template <typename TReal>
auto
SameBound(double bound)
{
  return [value = static_cast<TReal>(bound)](std::int64_t) { return value; };
}

} // namespace

Box
WidenedForExcess(const Box & part, const AxisSet & axes, const Box & whole)
{
  Index reach{};
  std::transform(axes.begin(), axes.end(), reach.begin(), [](bool spreads) { return spreads ? ExcessReach : 0; });
  return WidenedWithin(part, reach, whole);
}

void
SpreadExcess(const OutputBuffer & image,
             const ValueRange &   range,
             double               tolerance,
             const AxisSet &      axes,
             const Executor &     executor)
{
  if (image.type == ScalarType::Float32)
  {
    Spreader<float>(image, axes, executor)
      .Clamp(SameBound<float>(range.lowest), SameBound<float>(range.highest), tolerance);
  }
  else
  {
    Spreader<double>(image, axes, executor)
      .Clamp(SameBound<double>(range.lowest), SameBound<double>(range.highest), tolerance);
  }
}

void
SpreadExcess(const OutputBuffer & image,
             const InputBuffer &  ranges,
             double               tolerance,
             const AxisSet &      axes,
             const Executor &     executor)
{
  const auto boundsIn = [&](std::int64_t channel) {
    return [bounds = static_cast<const double *>(ranges.Channel(channel).data)](std::int64_t i) { return bounds[i]; };
  };
  Spreader<double>(image, axes, executor).Clamp(boundsIn(0), boundsIn(1), tolerance);
}
} // namespace ginterp::detail
