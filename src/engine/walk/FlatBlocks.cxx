#include "engine/walk/FlatBlocks.h"

#include "base/Memory.h"
#include "engine/geometry/IndexMapping.h"
#include "engine/image/Rows.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace ginterp::detail
{
namespace
{
constexpr std::int64_t BlockSide = 4;

/** An end grows by this many pixels at a time. */
constexpr std::int64_t EndStep = 8;

/** Sets the bits of `differences` in which a run of bytes differs from one of three others. */
void
IncludeDifferences(const std::uint8_t *                own,
                   std::array<const std::uint8_t *, 3> others,
                   std::int64_t                        count,
                   std::uint8_t *                      differences)
{
  for (std::int64_t i = 0; i < count; ++i)
  {
    differences[i] |= (own[i] ^ others[0][i]) | (own[i] ^ others[1][i]) | (own[i] ^ others[2][i]);
  }
}

/** Sets the flags of the blocks that have a difference, and returns their number. A block is whole 32-bit words. */
std::int64_t
MarkBlocks(const std::uint8_t * differences, std::int64_t blockCount, std::int64_t bytesPerBlock, std::uint8_t * flags)
{
  static_assert(BlockSide % sizeof(std::uint32_t) == 0);
  std::int64_t marked = 0;
  for (std::int64_t block = 0; block < blockCount; ++block)
  {
    std::uint32_t any = 0;
    for (std::int64_t i = 0; i < bytesPerBlock; i += sizeof(any))
    {
      std::uint32_t word{};
      std::memcpy(&word, differences + block * bytesPerBlock + i, sizeof(word));
      any |= word;
    }
    flags[block] = any != 0;
    marked += flags[block];
  }
  return marked;
}

Bounds
Shifted(Bounds bounds, const Affine & affine, std::int64_t pixels)
{
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const double distance = affine.matrix[axis][0] * static_cast<double>(pixels);
    bounds.low[axis] += distance;
    bounds.high[axis] += distance;
  }
  return bounds;
}
} // namespace

bool
FlatBlocks::Suit(const InputBuffer & samples)
{
  const bool isDense = samples.stride[0] == samples.channels && (samples.channels == 1 || samples.channelStride == 1);
  return isDense && samples.box.size[3] == 1;
}

FlatBlocks::FlatBlocks(const InputBuffer & samples, Boundary boundary, Values values, const Executor & executor)
  : m_Samples(samples)
  , m_Boundary(boundary)
  , m_Values(values)
{
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    m_Blocks[axis] = DivideUp(samples.box.size[axis], BlockSide);
  }
  m_Varies.resize(Box{ {}, m_Blocks }.Count());

  constexpr std::int64_t rowsPerTask = 64;
  const Tiling           tiling({ {}, m_Blocks }, { m_Blocks[0], rowsPerTask, 1, 1 });
  executor.Run(tiling.Count(), [&](std::int64_t n) {
    std::vector<std::uint8_t> differences;
    ForEachRow(tiling[n], [&](const Index & firstBlock) { MarkRowOfBlocks(firstBlock, differences); });
  });
}

void
FlatBlocks::MarkRowOfBlocks(const Index & firstBlock, std::vector<std::uint8_t> & differences)
{
  const Box &        box = m_Samples.box;
  const std::int64_t scalarBytes = SizeOf(m_Samples.type);
  const std::int64_t pixelBytes = m_Samples.channels * scalarBytes;
  const std::int64_t rowBytes = box.size[0] * pixelBytes;
  std::uint8_t *     flags = &m_Varies[(firstBlock[2] * m_Blocks[1] + firstBlock[1]) * m_Blocks[0]];
  differences.assign(m_Blocks[0] * BlockSide * pixelBytes, 0);

  Box rows = box;
  for (const unsigned int axis : { 1U, 2U })
  {
    const std::int64_t before = firstBlock[axis] * BlockSide;
    SetSpan(rows, axis, { box.start[axis] + before, std::min(BlockSide, box.size[axis] - before) });
  }

  // Where the first row shows hardly a flat block, the others are not worth reading.
  const auto * first = static_cast<const std::uint8_t *>(m_Samples.At(rows.start));
  IncludeDifferences(first, { first + pixelBytes, first, first }, rowBytes - pixelBytes, differences.data());
  const std::int64_t unmarked =
    m_Blocks[0] - MarkBlocks(differences.data(), m_Blocks[0], BlockSide * pixelBytes, flags);
  constexpr std::int64_t blocksPerFlatOne = 16;
  if (unmarked * blocksPerFlatOne < m_Blocks[0])
  {
    std::fill_n(flags, m_Blocks[0], 1);
    return;
  }

  ForEachRow(rows, [&](const Index & index) {
    const auto * row = static_cast<const std::uint8_t *>(m_Samples.At(index));
    const auto   next = [&](unsigned int axis) {
      return index[axis] + 1 < box.start[axis] + box.size[axis] ? row + m_Samples.stride[axis] * scalarBytes : row;
    };
    IncludeDifferences(row, { row + pixelBytes, next(1), next(2) }, rowBytes - pixelBytes, differences.data());
    const std::int64_t last = rowBytes - pixelBytes;
    IncludeDifferences(
      row + last, { row + last, next(1) + last, next(2) + last }, pixelBytes, differences.data() + last);
  });
  MarkBlocks(differences.data(), m_Blocks[0], BlockSide * pixelBytes, flags);
}

std::optional<Box>
FlatBlocks::CornersWithin(const Bounds & points) const
{
  Box corners = m_Samples.box;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    // The slack is wider than any tolerance of the extent, and than the round-off of the bounds.
    constexpr double slack = 2 * IndexTolerance;
    const Span       samples = SpanOf(m_Samples.box, axis);
    const double     low = std::max(points.low[axis], static_cast<double>(samples.first) - 0.5) - slack;
    const double high = std::min(points.high[axis], static_cast<double>(samples.first + samples.count) - 0.5) + slack;
    if (low > high)
    {
      return std::nullopt;
    }
    SetSpan(corners, axis, FoldedHull(low, high, samples, m_Boundary));
  }
  return corners;
}

bool
FlatBlocks::IsFlat(const Box & samples) const
{
  Index first{};
  Index last{};
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const std::int64_t before = samples.start[axis] - m_Samples.box.start[axis];
    first[axis] = before / BlockSide;
    last[axis] = (before + samples.size[axis] - 1) / BlockSide;
  }
  std::uint8_t varies = 0;
  for (std::int64_t z = first[2]; z <= last[2]; ++z)
  {
    for (std::int64_t y = first[1]; y <= last[1]; ++y)
    {
      const std::uint8_t * row = &m_Varies[(z * m_Blocks[1] + y) * m_Blocks[0]];
      for (std::int64_t x = first[0]; x <= last[0]; ++x)
      {
        varies |= row[x];
      }
    }
    if (varies != 0)
    {
      return false;
    }
  }
  return true;
}

bool
FlatBlocks::TryToExtend(const Bounds & points, End & end) const
{
  const std::optional<Box> corners = CornersWithin(points);
  if (!corners)
  {
    return true;
  }
  if (!IsFlat(*corners))
  {
    return false;
  }
  return VisitScalarType(m_Samples.type, [&](auto zero) {
    const auto * pixel = static_cast<const decltype(zero) *>(m_Samples.data) + m_Samples.OffsetOf(corners->start);
    if (!end.value.empty())
    {
      return std::equal(end.value.begin(), end.value.end(), pixel, [](double known, auto other) {
        return known == static_cast<double>(other) || (std::isnan(known) && std::isnan(static_cast<double>(other)));
      });
    }
    // A double holds no larger integer exactly, and an infinite corner gives NaN.
    constexpr double largestExact = 0x1p53;
    if (std::any_of(pixel, pixel + m_Samples.channels, [&](auto scalar) {
          const auto value = static_cast<double>(scalar);
          return m_Values == Values::Any ? std::abs(value) >= largestExact : !std::isnan(value);
        }))
    {
      return false;
    }
    end.value.assign(pixel, pixel + m_Samples.channels);
    return true;
  });
}

void
FlatBlocks::FindEnds(const Affine & toIndices, const Box & rows, End & left, End & right) const
{
  Box part = rows;
  part.size[0] = EndStep;
  const Bounds       bounds = BoundsOfCorners(toIndices, part);
  const std::int64_t length = rows.size[0];

  left.length = right.length = 0;
  left.value.clear();
  right.value.clear();
  while (left.length < length && TryToExtend(Shifted(bounds, toIndices, left.length), left))
  {
    left.length = std::min(left.length + EndStep, length);
  }
  while (left.length + right.length + EndStep < length &&
         TryToExtend(Shifted(bounds, toIndices, length - right.length - EndStep), right))
  {
    right.length += EndStep;
  }
}
} // namespace ginterp::detail
