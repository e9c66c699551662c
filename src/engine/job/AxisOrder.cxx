#include "engine/job/AxisOrder.h"

#include "base/Text.h"
#include "engine/geometry/Slices.h"
#include "engine/geometry/Vectors.h"
#include "engine/image/Rows.h"

#include <cmath>
#include <utility>

namespace ginterp::detail
{
namespace
{
/** The unit vector in LPS that each letter names. */
std::array<Vector, 3>
SidesOf(const Request & request)
{
  const std::string     letters = ToLower(request.orientation);
  const std::string     sides = "rlapis";
  std::array<Vector, 3> vectors{};
  std::array<bool, 3>   isTaken{};
  for (std::size_t axis = 0; axis < 3; ++axis)
  {
    const std::size_t side = letters.size() == 3 ? sides.find(letters[axis]) : std::string::npos;
    if (side == std::string::npos || std::exchange(isTaken[side / 2], true))
    {
      Refuse(request.conventions.spellings.orientation,
             " is ",
             Quote(request.orientation),
             "; give the sides that the axes point to, with one each of R or L, A or P, and S or I, such as RAS.");
    }
    vectors[axis][side / 2] = side % 2 == 0 ? -1 : 1;
  }
  return vectors;
}
} // namespace

Grid
OrientedGridOf(const Request & request)
{
  Grid input = Evened(request.input.grid);
  if (request.orientation.empty())
  {
    return input;
  }
  if (!request.conventions.hasGeometry || request.input.dimension < 3)
  {
    Refuse(request.conventions.spellings.orientation, " needs a volume that has a place in space; leave it out.");
  }
  const auto   sides = SidesOf(request);
  const Matrix nearest = WithUprightAxes(input).direction;
  Grid         grid = input;
  Vector       corner{}; // the input's index that comes first
  for (unsigned int to = 0; to < 3; ++to)
  {
    for (unsigned int from = 0; from < 3; ++from)
    {
      const double sign = Dot(sides[to], Column(nearest, from));
      if (sign == 0)
      {
        continue;
      }
      const bool flips = sign * input.spacing[from] < 0;
      corner[from] = static_cast<double>(input.box.start[from] + (flips ? input.box.size[from] - 1 : 0));
      SetSpan(grid.box, to, { 0, input.box.size[from] });
      grid.spacing[to] = std::abs(input.spacing[from]);
      for (unsigned int row = 0; row < MaximumDimension; ++row)
      {
        grid.direction[row][to] = sign * input.direction[row][from];
      }
    }
  }
  grid.origin = input.IndexToPhysical()(corner);
  return grid;
}
} // namespace ginterp::detail
