#include "numerics/Numerics.h"

#include <algorithm>

namespace ginterp::detail
{
namespace
{
using Point = std::vector<double>;

struct Vertex
{
  Point  point;
  double cost{};
};

/** from + share (to - from). */
Point
Between(Point from, const Point & to, double share)
{
  for (std::size_t i = 0; i < from.size(); ++i)
  {
    from[i] += share * (to[i] - from[i]);
  }
  return from;
}

/** One move of a simplex that is sorted by cost. */
void
MoveSimplex(std::vector<Vertex> & simplex, const std::function<Vertex(Point)> & visit)
{
  Vertex & worst = simplex.back();
  Point    centre = simplex[0].point;
  for (std::size_t i = 1; i + 1 < simplex.size(); ++i)
  {
    centre = Between(centre, simplex[i].point, 1.0 / (i + 1));
  }
  const Vertex reflected = visit(Between(centre, worst.point, -1));
  if (reflected.cost < simplex[0].cost)
  {
    const Vertex expanded = visit(Between(centre, worst.point, -2));
    worst = expanded.cost < reflected.cost ? expanded : reflected;
    return;
  }
  if (reflected.cost < simplex[simplex.size() - 2].cost)
  {
    worst = reflected;
    return;
  }
  const Vertex contracted = visit(Between(centre, worst.point, reflected.cost < worst.cost ? -0.5 : 0.5));
  if (contracted.cost < std::min(worst.cost, reflected.cost))
  {
    worst = contracted;
    return;
  }
  for (std::size_t i = 1; i < simplex.size(); ++i)
  {
    simplex[i] = visit(Between(simplex[0].point, simplex[i].point, 0.5));
  }
}
} // namespace

std::vector<Node>
GaussRule(int count)
{
  std::vector<Node> rule;
  for (int i = 0; i < count; ++i)
  {
    // Newton's method on the Legendre polynomial, from the usual estimate of its root.
    double x = -std::cos(Pi * (i + 0.75) / (count + 0.5));
    double slope = 0;
    for (int step = 0; step < 6; ++step)
    {
      double value = 1;
      double previous = 0;
      for (int n = 1; n <= count; ++n)
      {
        const double next = ((2 * n - 1) * x * value - (n - 1) * previous) / n;
        previous = value;
        value = next;
      }
      slope = count * (x * value - previous) / (x * x - 1);
      x -= value / slope;
    }
    rule.push_back({ (1 + x) / 2, 1 / ((1 - x * x) * slope * slope) });
  }
  return rule;
}

std::vector<double>
Minimize(const std::function<double(const std::vector<double> &)> & cost,
         std::vector<double>                                        start,
         double                                                     step,
         int                                                        evaluations)
{
  if (start.empty())
  {
    return start;
  }
  constexpr double smallestWidth = 1e-6; // of the simplex, in steps
  const auto       visit = [&](Point point) {
    --evaluations;
    const double value = cost(point);
    return Vertex{ std::move(point), std::isnan(value) ? HUGE_VAL : value };
  };
  // A simplex can collapse short of the minimum, so a second one starts where the first ended.
  for (int round = 0; round < 2; ++round)
  {
    std::vector<Vertex> simplex{ visit(start) };
    for (std::size_t i = 0; i < start.size(); ++i)
    {
      Point corner = start;
      corner[i] += step;
      simplex.push_back(visit(corner));
    }
    while (true)
    {
      std::stable_sort(simplex.begin(), simplex.end(), [](const auto & a, const auto & b) { return a.cost < b.cost; });
      double width = 0;
      for (std::size_t i = 0; i < start.size(); ++i)
      {
        width = std::max(width, std::abs(simplex.back().point[i] - simplex[0].point[i]));
      }
      if (evaluations <= 0 || width < smallestWidth * step)
      {
        break;
      }
      MoveSimplex(simplex, visit);
    }
    start = simplex[0].point;
  }
  return start;
}
} // namespace ginterp::detail
