#include "engine/job/Halving.h"

#include <algorithm>
#include <limits>
#include <optional>

namespace ginterp::detail
{

namespace
{
/** In pieces of fewer pixels, nearly all the work would go into their margins. A small output may come from a large
 * input, though, so any output can be cut into a few hundred. */
std::int64_t
SmallestPieceOf(const Box & whole)
{
  constexpr std::int64_t usual = std::int64_t{ 16 } * 16 * 16;
  constexpr std::int64_t fewHundred = 256;
  return std::min(usual, whole.Count() / fewHundred);
}

/** The fourth axis is usually time, along which pieces need no margin. */
bool
CanHalve(const Box & box, unsigned int axis, std::int64_t smallest)
{
  return box.size[axis] > 1 && (axis == 3 || box.Count() > smallest);
}

using Halves = std::array<Box, 2>;


Halves
Halve(const Box & box, unsigned int axis)
{
  Halves halves{ box, box };
  halves[0].size[axis] /= 2;
  halves[1].start[axis] += halves[0].size[axis];
  halves[1].size[axis] -= halves[0].size[axis];
  return halves;
}

/** Nothing if the box is too small to halve. */
std::optional<Halves>
CheapestHalves(const Box & box, std::int64_t smallest, const BoxMeasure & workOf)
{
  // Long rows are the quickest to read and write, so a lower axis has to be clearly better.
  constexpr double      clearly = 0.95;
  double                least = std::numeric_limits<double>::infinity();
  std::optional<Halves> best;
  for (unsigned int axis = MaximumDimension; axis-- > 0;)
  {
    if (CanHalve(box, axis, smallest))
    {
      const Halves halves = Halve(box, axis);
      if (const double both = workOf(halves[0]) + workOf(halves[1]); both < clearly * least)
      {
        least = both;
        best = halves;
      }
    }
  }
  return best;
}
} // namespace

Halving
HalveToFit(const Box & whole, double budget, const BoxMeasure & costOf, const BoxMeasure & workOf)
{
  const std::int64_t smallest = SmallestPieceOf(whole);
  Halving            pieces;
  std::vector<Box>   pending{ whole };
  std::size_t        boxesSinceRaise = 0;
  while (!pending.empty())
  {
    // Where halving gains little, a refusal could still take millions of pieces. It settles for a higher figure.
    constexpr std::size_t patience = 1 << 13;
    if (pieces.needed && ++boxesSinceRaise > patience)
    {
      budget += std::max(costOf(whole) - budget, 0.0) / 8 + 1;
      pieces.needed = budget;
      boxesSinceRaise = 0;
    }
    const Box box = pending.back();
    pending.pop_back();
    const double cost = costOf(box);
    if (cost <= budget)
    {
      pieces.boxes.push_back(box);
    }
    else if (const auto halves = CheapestHalves(box, smallest, workOf))
    {
      pending.insert(pending.end(), halves->rbegin(), halves->rend());
    }
    else
    {
      // The walk goes on under a budget that this box fits, so the last budget fits all. A share of the whole comes on
      // top, which keeps the pieces of a huge image few, and so the refusal quick.
      constexpr double share = 1.0 / 1024;
      budget = cost + share * std::max(costOf(whole) - cost, 0.0);
      pieces.needed = budget;
      pieces.boxes.push_back(box);
    }
  }
  return pieces;
}
} // namespace ginterp::detail
