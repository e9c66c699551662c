#ifndef ginterp_detail_image_Box_h
#define ginterp_detail_image_Box_h

#include <algorithm>
#include <array>
#include <cstdint>

namespace ginterp::detail
{
/** Every image has this many axes. Those that it lacks have one sample and map to themselves. */
constexpr unsigned int MaximumDimension = 4;

using Index = std::array<std::int64_t, MaximumDimension>;

/** A yes or no for each axis. */
using AxisSet = std::array<bool, MaximumDimension>;

/** The indices start[a] ... start[a] + size[a] - 1 on each axis a. */
struct Box
{
  Index start{};
  Index size{ 1, 1, 1, 1 };

  std::int64_t
  Count() const
  {
    return size[0] * size[1] * size[2] * size[3];
  }

  bool
  Contains(const Box & part) const
  {
    bool contains = true;
    for (unsigned int a = 0; a < MaximumDimension; ++a)
    {
      contains = contains && part.start[a] >= start[a] && part.start[a] + part.size[a] <= start[a] + size[a];
    }
    return contains;
  }

  bool
  operator==(const Box & other) const
  {
    return start == other.start && size == other.size;
  }
};

/** The indices first ... first + count - 1 of one axis. */
struct Span
{
  std::int64_t first{};
  std::int64_t count{};
};

inline Span
SpanOf(const Box & box, unsigned int axis)
{
  return { box.start[axis], box.size[axis] };
}

inline void
SetSpan(Box & box, unsigned int axis, const Span & span)
{
  box.start[axis] = span.first;
  box.size[axis] = span.count;
}

/** `box` with `margin` more on each side, as far as `whole` reaches. */
inline Box
WidenedWithin(Box box, const Index & margin, const Box & whole)
{
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const std::int64_t first = std::max(box.start[axis] - margin[axis], whole.start[axis]);
    const std::int64_t end =
      std::min(box.start[axis] + box.size[axis] + margin[axis], whole.start[axis] + whole.size[axis]);
    SetSpan(box, axis, { first, end - first });
  }
  return box;
}

/** The smallest box that contains both. */
inline Box
HullOf(Box a, const Box & b)
{
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const std::int64_t first = std::min(a.start[axis], b.start[axis]);
    SetSpan(a, axis, { first, std::max(a.start[axis] + a.size[axis], b.start[axis] + b.size[axis]) - first });
  }
  return a;
}
} // namespace ginterp::detail

#endif
