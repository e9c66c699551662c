#ifndef ginterp_engine_image_Rows_h
#define ginterp_engine_image_Rows_h

#include "base/Interrupt.h"
#include "ginterp/detail/image/Buffer.h"

namespace ginterp::detail
{
/** The index of the box's n-th element, with axis 0 fastest. */
inline Index
NthIndex(const Box & box, std::int64_t n)
{
  Index index = box.start;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (n < box.size[axis] || n == 0)
    {
      index[axis] += n;
      break; // spares the divisions
    }
    index[axis] += n % box.size[axis];
    n /= box.size[axis];
  }
  return index;
}

/** Calls visit(index) with the first index of each of the box's rows along axis 0. A long walk can be interrupted. */
template <typename TVisitor>
void
ForEachRow(const Box & box, TVisitor && visit)
{
  InterruptCounter interrupts;
  Index            index = box.start;
  for (index[3] = box.start[3]; index[3] < box.start[3] + box.size[3]; ++index[3])
  {
    for (index[2] = box.start[2]; index[2] < box.start[2] + box.size[2]; ++index[2])
    {
      for (index[1] = box.start[1]; index[1] < box.start[1] + box.size[1]; ++index[1])
      {
        visit(static_cast<const Index &>(index));
        interrupts.Count(box.size[0]);
      }
    }
  }
}

template <typename TVisitor>
void
ForEachIndex(const Box & box, TVisitor && visit)
{
  ForEachRow(box, [&](Index index) {
    for (; index[0] < box.start[0] + box.size[0]; ++index[0])
    {
      visit(static_cast<const Index &>(index));
    }
  });
}

/** Calls `visit` with each scalar and its index, in its own type and in ITK's order. */
template <typename TVisitor>
void
ForEachScalar(const InputBuffer & pixels, TVisitor && visit)
{
  VisitScalarType(pixels.type, [&](auto zero) {
    ForEachRow(pixels.box, [&](Index index) {
      const auto * row = static_cast<const decltype(zero) *>(pixels.At(index));
      for (std::int64_t i = 0; i < pixels.box.size[0]; ++i, ++index[0])
      {
        for (std::int64_t channel = 0; channel < pixels.channels; ++channel)
        {
          visit(row[i * pixels.stride[0] + channel * pixels.channelStride], static_cast<const Index &>(index));
        }
      }
    });
  });
}

/** A box cut into tiles of one shape; those at the far ends may be smaller. */
class Tiling
{
public:
  Tiling(const Box & box, const Index & shape)
    : m_Box(box)
    , m_Shape(shape)
  {
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      m_Tiles.size[axis] = (box.size[axis] + shape[axis] - 1) / shape[axis];
    }
  }

  std::int64_t
  Count() const
  {
    return m_Tiles.Count();
  }

  Box
  operator[](std::int64_t n) const
  {
    const Index position = NthIndex(m_Tiles, n);
    Box         tile;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const std::int64_t offset = position[axis] * m_Shape[axis];
      const std::int64_t remaining = m_Box.size[axis] - offset;
      tile.start[axis] = m_Box.start[axis] + offset;
      tile.size[axis] = remaining < m_Shape[axis] ? remaining : m_Shape[axis];
    }
    return tile;
  }

  std::vector<Box>
  ToList() const
  {
    std::vector<Box> tiles;
    tiles.reserve(Count());
    for (std::int64_t n = 0; n < Count(); ++n)
    {
      tiles.push_back((*this)[n]);
    }
    return tiles;
  }

private:
  Box   m_Box;
  Index m_Shape;
  Box   m_Tiles;
};
} // namespace ginterp::detail

#endif
