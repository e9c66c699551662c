#include "engine/prefilter/Holes.h"

#include "base/Assert.h"
#include "engine/Convert.h"
#include "engine/geometry/Rows.h"

#include <cmath>
#include <limits>

namespace ginterp::detail
{
namespace
{
enum class State : std::uint8_t
{
  Known,
  Hole,
  Queued
};

/** Calls visit(position) for the face neighbours of a position in a dense array. */
template <typename TVisitor>
void
ForEachNeighbour(const Index & size, std::int64_t position, TVisitor && visit)
{
  std::int64_t stride = 1;
  std::int64_t rest = position;
  for (const std::int64_t length : size)
  {
    if (length == 1)
    {
      continue;
    }
    const std::int64_t index = rest < length ? rest : rest % length;
    rest = rest < length ? 0 : rest / length;
    if (index > 0)
    {
      visit(position - stride);
    }
    if (index + 1 < length)
    {
      visit(position + stride);
    }
    stride *= length;
  }
}

template <typename TReal>
void
FillHoles(const Index & size, std::vector<State> & states, std::vector<TReal> & values)
{
  std::vector<std::int64_t> rim;
  for (std::int64_t position = 0; position < static_cast<std::int64_t>(states.size()); ++position)
  {
    if (states[position] == State::Hole)
    {
      ForEachNeighbour(size, position, [&](std::int64_t neighbour) {
        if (states[neighbour] == State::Known && states[position] == State::Hole)
        {
          states[position] = State::Queued;
          rim.push_back(position);
        }
      });
    }
  }
  // A layer reads only earlier layers, so the result does not depend on the order within it.
  for (std::vector<std::int64_t> nextRim; !rim.empty(); rim.swap(nextRim))
  {
    nextRim.clear();
    for (const std::int64_t position : rim)
    {
      double sum = 0;
      int    count = 0;
      ForEachNeighbour(size, position, [&](std::int64_t neighbour) {
        if (states[neighbour] == State::Known)
        {
          sum += values[neighbour];
          ++count;
        }
        else if (states[neighbour] == State::Hole)
        {
          states[neighbour] = State::Queued;
          nextRim.push_back(neighbour);
        }
      });
      GINTERP_ASSERT(count > 0);
      values[position] = static_cast<TReal>(sum / count);
    }
    for (const std::int64_t position : rim)
    {
      states[position] = State::Known;
    }
  }
}
} // namespace

template <typename TReal>
Patched<TReal>::Patched(const InputBuffer & samples, const std::optional<InputBuffer> & mask)
  : m_Box(samples.box)
  , m_Values(m_Box.Count())
  , m_NotFinite(m_Box.Count())
{
  const auto         load = SelectRowConverters<TReal>(samples.type).load;
  std::vector<State> states(m_Values.size(), State::Known);
  std::int64_t       position = 0;
  ForEachRow(m_Box, [&](const Index & index) {
    load(samples.At(index), samples.stride[0], m_Box.size[0], &m_Values[position]);
    const auto * keep = mask ? static_cast<const std::uint8_t *>(mask->At(index)) : nullptr;
    for (std::int64_t i = 0; i < m_Box.size[0]; ++i, ++position)
    {
      const bool masked = keep != nullptr && keep[i * mask->stride[0]] == 0;
      if (masked || !std::isfinite(m_Values[position]))
      {
        states[position] = State::Hole;
        m_Values[position] = 0;
        m_NotFinite[position] = !masked;
      }
    }
  });
  FillHoles(m_Box.size, states, m_Values);
}

template <typename TReal>
void
Patched<TReal>::MarkNotFinite(const OutputBuffer & target) const
{
  std::int64_t position = 0;
  ForEachIndex(m_Box, [&](const Index & index) {
    if (m_NotFinite[position++])
    {
      *static_cast<TReal *>(target.At(index)) = std::numeric_limits<TReal>::quiet_NaN();
    }
  });
}

template class Patched<float>;
template class Patched<double>;
} // namespace ginterp::detail
