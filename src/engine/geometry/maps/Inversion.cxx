#include "engine/geometry/maps/Inversion.h"

#include "engine/geometry/Vectors.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
namespace
{
constexpr unsigned int Axes = 3;

/** As fractions of a point's scale: the residual that ends a search, and the largest that counts as a success. */
constexpr double FinalResidual = 1e-8;
constexpr double AcceptedResidual = 1e-6;

/** A search whose steps have been damped this much is stuck. */
constexpr double SmallestDamping = 1e-3;

/** Below this determinant, the Jacobian gives no usable step. */
constexpr double SmallestDeterminant = 1e-9;

double
Length(const Vector & v)
{
  return std::sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
}

/** a + factor b. */
Vector
AddScaled(Vector a, double factor, const Vector & b)
{
  for (unsigned int axis = 0; axis < Axes; ++axis)
  {
    a[axis] += factor * b[axis];
  }
  return a;
}

/** The search for one x with f(x) = target. */
struct Search
{
  Vector                   target{};
  Vector                   x{};
  Vector                   residual{}; // f(x) - target
  std::array<Vector, Axes> jacobian{}; // columns
  double                   scale{};    // of which the tolerances are fractions
  double                   damping{ 1 };

  bool
  IsActive() const
  {
    return Length(residual) > FinalResidual * scale && damping > SmallestDamping;
  }

  /** The damped Newton step from x, by Cramer's rule. */
  Vector
  Trial() const
  {
    const auto & [a, b, c] = jacobian;
    const double determinant = Determinant(a, b, c);
    const Vector step{ Determinant(residual, b, c), Determinant(a, residual, c), Determinant(a, b, residual), 0 };
    return std::abs(determinant) > SmallestDeterminant ? AddScaled(x, -damping / determinant, step)
                                                       : AddScaled(x, -damping, residual);
  }
};

} // namespace

PointSet
FindPreimages(const Mapping & mapping, PointBatch & points)
{
  std::array<Search, PointBatch::Capacity> searches;
  const auto                               end = searches.begin() + points.count;
  for (int i = 0; i < points.count; ++i)
  {
    searches[i].target = searches[i].x = points.Get(i);
    searches[i].scale = 1 + Length(searches[i].target);
  }
  // Maps one point for each search, and hands over its residual.
  const auto probe = [&](auto pointOf, auto take) {
    for (int i = 0; i < points.count; ++i)
    {
      points.Set(i, pointOf(searches[i]));
    }
    ApplyAffine(mapping.GetFirst(), points, points);
    mapping.ApplyRest(points);
    for (int i = 0; i < points.count; ++i)
    {
      take(searches[i], AddScaled(points.Get(i), -1, searches[i].target));
    }
  };

  probe([](const Search & s) { return s.x; }, [](Search & s, const Vector & residual) { s.residual = residual; });
  constexpr int    mostSteps = 40;
  constexpr double nudge = 1e-5;
  for (int step = 0; step < mostSteps; ++step)
  {
    if (std::none_of(searches.begin(), end, std::mem_fn(&Search::IsActive)))
    {
      break;
    }
    for (unsigned int axis = 0; axis < Axes; ++axis)
    {
      probe([=](const Search & s) { return AddScaled(s.x, nudge * s.scale, IdentityMatrix[axis]); },
            [=](Search & s, const Vector & residual) {
              s.jacobian[axis] = AddScaled({}, 1 / (nudge * s.scale), AddScaled(residual, -1, s.residual));
            });
    }
    probe(std::mem_fn(&Search::Trial), [](Search & s, const Vector & residual) {
      if (!s.IsActive()) // so that no result depends on the rest of its batch
      {
        return;
      }
      const bool better = Length(residual) < Length(s.residual);
      if (better)
      {
        s.x = s.Trial();
        s.residual = residual;
      }
      s.damping = better ? std::min(2 * s.damping, 1.0) : s.damping / 4;
    });
  }

  PointSet missed = 0;
  for (int i = 0; i < points.count; ++i)
  {
    const bool found = Length(searches[i].residual) <= AcceptedResidual * searches[i].scale;
    points.Set(i, searches[i].x);
    missed |= PointSet{ !found } << i;
  }
  return missed;
}
} // namespace ginterp::detail
