#include "cli/resample/Pieces.h"

#include <algorithm>
#include <limits>

namespace ginterp::cli
{
using detail::Box;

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

std::array<Box, 2>
Halve(const Box & box, unsigned int axis)
{
  std::array<Box, 2> halves{ box, box };
  halves[0].size[axis] /= 2;
  halves[1].start[axis] += halves[0].size[axis];
  halves[1].size[axis] -= halves[0].size[axis];
  return halves;
}
} // namespace

Pieces
CutIntoPieces(const Box & whole, double budget, const std::function<double(const Box &)> & costOf)
{
  Pieces           pieces;
  std::vector<Box> pending{ whole };
  while (!pending.empty())
  {
    const Box box = pending.back();
    pending.pop_back();
    const double cost = costOf(box);
    if (cost <= budget)
    {
      pieces.boxes.push_back(box);
      pieces.cost = std::max(pieces.cost, cost);
      continue;
    }

    // Long rows are the quickest to read and write, so a lower axis has to be clearly better.
    constexpr double   clearly = 0.95;
    double             least = std::numeric_limits<double>::infinity();
    std::array<Box, 2> best{ box, box };
    for (unsigned int axis = detail::MaximumDimension; axis-- > 0;)
    {
      if (CanHalve(box, axis))
      {
        const auto halves = Halve(box, axis);
        if (const double both = costOf(halves[0]) + costOf(halves[1]); both < clearly * least)
        {
          least = both;
          best = halves;
        }
      }
    }
    if (best[0] == box)
    {
      return { {}, cost };
    }
    pending.push_back(best[1]);
    pending.push_back(best[0]);
  }
  return pieces;
}
} // namespace ginterp::cli
