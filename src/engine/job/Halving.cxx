#include "engine/job/Halving.h"

#include <algorithm>
#include <limits>
#include <optional>

namespace ginterp::detail
{

namespace
{
/** In smaller pieces nearly all the work would go into their margins. */
constexpr std::int64_t SmallestPiece = 16 * 16 * 16;

/** The fourth axis is usually time, along which pieces need no margin. */
bool
CanHalve(const Box & box, unsigned int axis)
{
  return box.size[axis] > 1 && (axis == 3 || box.Count() > SmallestPiece);
}

using Halves = std::array<Box, 2>;
using Cost = std::function<double(const Box &)>;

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
CheapestHalves(const Box & box, const Cost & costOf)
{
  // Long rows are the quickest to read and write, so a lower axis has to be clearly better.
  constexpr double      clearly = 0.95;
  double                least = std::numeric_limits<double>::infinity();
  std::optional<Halves> best;
  for (unsigned int axis = MaximumDimension; axis-- > 0;)
  {
    if (CanHalve(box, axis))
    {
      const Halves halves = Halve(box, axis);
      if (const double both = costOf(halves[0]) + costOf(halves[1]); both < clearly * least)
      {
        least = both;
        best = halves;
      }
    }
  }
  return best;
}

/** The cost of the smallest piece at the centre, where no edge of the image cuts its margins short. */
double
CentralCost(const Box & whole, const Cost & costOf)
{
  Box box = whole;
  while (const auto halves = CheapestHalves(box, costOf))
  {
    box.size = halves->back().size;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      box.start[axis] = whole.start[axis] + (whole.size[axis] - box.size[axis]) / 2;
    }
  }
  return costOf(box);
}
} // namespace

Halving
HalveToFit(const Box & whole, double budget, const Cost & costOf)
{
  Halving          pieces;
  std::vector<Box> pending{ whole };
  while (!pending.empty())
  {
    const Box box = pending.back();
    pending.pop_back();
    if (const double cost = costOf(box); cost <= budget)
    {
      pieces.boxes.push_back(box);
    }
    else if (const auto halves = CheapestHalves(box, costOf))
    {
      pending.insert(pending.end(), halves->rbegin(), halves->rend());
    }
    else
    {
      constexpr double variation = 1.1; // among pieces of about one size
      return { {}, variation * std::max(cost, CentralCost(whole, costOf)) };
    }
  }
  return pieces;
}
} // namespace ginterp::detail
