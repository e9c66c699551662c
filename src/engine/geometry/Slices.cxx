#include "engine/geometry/Slices.h"

#include "base/Text.h"
#include "engine/geometry/IndexMapping.h"
#include "ginterp/detail/geometry/OnSample.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ginterp::detail
{
namespace
{
/** The mean of the smallest steps that are alike, and that occur three times or as often as any. */
double
FinestUsualStep(const std::vector<double> & distances, const SliceTolerance & tolerance)
{
  std::vector<double> steps(distances.size());
  std::adjacent_difference(distances.begin(), distances.end(), steps.begin());
  steps.erase(steps.begin());
  std::sort(steps.begin(), steps.end());

  // Slices that nearly coincide must not multiply the output's size.
  constexpr double mostRefinement = 20;
  const double     finest = distances.back() / static_cast<double>(steps.size()) / mostRefinement;

  constexpr std::ptrdiff_t usualCount = 3;
  std::ptrdiff_t           bestCount = 1;
  double                   best = steps[(steps.size() - 1) / 2];
  for (auto from = std::lower_bound(steps.begin(), steps.end(), finest); from != steps.end(); ++from)
  {
    const auto to = std::upper_bound(from, steps.end(), *from + 2 * tolerance.Of(*from));
    if (to - from > bestCount && bestCount < usualCount)
    {
      bestCount = to - from;
      best = std::accumulate(from, to, 0.0) / static_cast<double>(bestCount);
    }
  }
  return std::max(best, finest);
}

/** How many whole steps lie between the first slice and each, if they all lie on the steps of one even grid. */
std::optional<std::vector<double>>
WholeStepsOf(const std::vector<double> & distances, double roughStep, const SliceTolerance & tolerance)
{
  std::vector<double> counts{ 0 };
  for (std::size_t k = 1; k < distances.size(); ++k)
  {
    counts.push_back(counts.back() + std::max(std::round((distances[k] - distances[k - 1]) / roughStep), 1.0));
  }
  const double step = distances.back() / counts.back();
  const auto   fits = [&](double distance, double count) {
    return std::abs(distance - count * step) <= tolerance.Of(step);
  };
  return std::equal(distances.begin(), distances.end(), counts.begin(), fits) ? std::optional(counts) : std::nullopt;
}

/** The last digit of numbers that have up to three decimals, but are not whole; otherwise 0. */
double
RoundingOf(const std::vector<double> & numbers)
{
  for (const double digit : { 1.0, 0.1, 0.01, 0.001 })
  {
    constexpr double roundOff = 1e-3; // of a digit
    if (std::all_of(numbers.begin(), numbers.end(), [&](double x) { return DistanceToSample(x / digit) < roundOff; }))
    {
      return digit < 1 ? digit : 0;
    }
  }
  return 0;
}
} // namespace

double
SliceTolerance::Of(double step) const
{
  return std::max(std::min(rounding, step / 5), shareOfStep * step);
}

Grid
WithSlicesAt(Grid grid, unsigned int axis, const std::vector<double> & distances, const SliceTolerance & tolerance)
{
  grid.box.size[axis] = static_cast<std::int64_t>(distances.size());
  if (distances.size() < 2)
  {
    return grid;
  }
  const auto last = static_cast<double>(distances.size() - 1);
  double     step = FinestUsualStep(distances, tolerance);
  auto       counts = WholeStepsOf(distances, distances.back() / last, tolerance);
  if (!counts || counts->back() != last)
  {
    counts = WholeStepsOf(distances, step, tolerance);
  }

  UnevenSlices slices{ axis, counts.value_or(distances) };
  if (counts)
  {
    step = distances.back() / counts->back();
  }
  else
  {
    std::transform(distances.begin(), distances.end(), slices.positions.begin(), [&](double x) { return x / step; });
  }
  grid.spacing[axis] = step;
  grid.slices = counts && counts->back() == last ? nullptr : std::make_shared<UnevenSlices>(std::move(slices));
  return grid;
}

Grid
WithPositions(Grid grid, unsigned int axis, std::vector<double> positions)
{
  if (static_cast<std::int64_t>(positions.size()) != grid.box.size[axis])
  {
    Refuse("There are ", positions.size(), " positions for ", grid.box.size[axis], " slices; give one for each.");
  }
  const double first = positions.front();
  const double sign = positions.back() < first ? -1 : 1;
  for (std::size_t k = 0; k < positions.size(); ++k)
  {
    if (!std::isfinite(positions[k] - first) || (k > 0 && !(sign * (positions[k] - positions[k - 1]) > 0)))
    {
      Refuse("Slice ",
             k,
             " has the position ",
             positions[k],
             ", but positions must be finite, and all ascend or all descend. Sort the slices, and leave out those "
             "that repeat.");
    }
  }
  constexpr double     roundOff = 1e-3; // of a step, as floats leave it
  const SliceTolerance tolerance{ RoundingOf(positions), roundOff };
  std::transform(positions.begin(), positions.end(), positions.begin(), [&](double x) { return sign * (x - first); });
  return WithSlicesAt(grid, axis, positions, tolerance);
}

Grid
Evened(Grid grid)
{
  if (grid.slices)
  {
    grid.box.size[grid.slices->axis] = static_cast<std::int64_t>(grid.slices->positions.back() + IndexTolerance) + 1;
    grid.slices.reset();
  }
  return grid;
}

bool
HaveSameSlices(const Grid & a, const Grid & b)
{
  if (!a.slices || !b.slices)
  {
    return a.slices == b.slices;
  }
  const std::vector<double> & first = a.slices->positions;
  const std::vector<double> & second = b.slices->positions;
  constexpr double            headerRounding = 0.01; // steps
  const auto                  isNear = [](double x, double y) { return std::abs(x - y) < headerRounding; };
  return a.slices->axis == b.slices->axis &&
         std::equal(first.begin(), first.end(), second.begin(), second.end(), isNear);
}

Mapping
IndicesOfSlices(const Grid & grid)
{
  if (!grid.slices)
  {
    return {};
  }
  const auto start = static_cast<double>(grid.box.start[grid.slices->axis]);
  return Mapping([slices = grid.slices, start](PointBatch & points) {
    const std::vector<double> & positions = slices->positions;
    auto                        next = positions.begin() + 1;
    double * const              coordinates = points.coordinate[slices->axis];
    for (int i = 0; i < points.count; ++i)
    {
      const double x = coordinates[i] - start;
      if (!(x >= next[-1] && x < next[0]))
      {
        next = std::upper_bound(positions.begin() + 1, positions.end() - 1, x);
      }
      const double fraction = (x - next[-1]) / (next[0] - next[-1]);
      coordinates[i] =
        start + static_cast<double>(next - positions.begin() - 1) + SnappedToHalves(fraction, IndexTolerance);
    }
  });
}
} // namespace ginterp::detail
