// What a plan makes of its transforms alone.
#include "base/Text.h"
#include "engine/fields/Jacobian.h"
#include "engine/fields/Tabulation.h"
#include "ginterp/detail/fields/FieldFilters.h"
#include "ginterp/detail/job/Plan.h"

namespace ginterp::detail
{
namespace
{
/** The numbers of the points that have a coordinate that is not finite. */
std::vector<std::int64_t>
PointsWithoutPlace(const OutputBuffer & points)
{
  std::vector<std::int64_t> numbers;
  const auto *              coordinates = static_cast<const double *>(points.data);
  for (std::int64_t n = 0; n < points.box.size[0]; ++n, coordinates += points.channels)
  {
    if (!std::all_of(coordinates, coordinates + points.channels, [](double x) { return std::isfinite(x); }))
    {
      numbers.push_back(n);
    }
  }
  return numbers;
}

std::string
ListOfNames(const std::vector<std::int64_t> & numbers, const std::function<std::string(std::int64_t)> & nameOf)
{
  return JoinFirst(
    numbers.size(), [&](std::size_t n) { return nameOf(numbers[n]); }, ", ");
}
} // namespace

Warnings
Plan::Tabulate(const OutputBuffer & field, const Executor & executor) const
{
  // No program can use a field with NaNs in it.
  ForgetFailures();
  TabulateDisplacements(GetTransform().WithNearestPreimages(), m_Output.grid, field, executor);
  return FindFailureWarnings();
}

Warnings
Plan::TabulateJacobian(const OutputBuffer & map, const Executor & executor) const
{
  ForgetFailures();
  m_Findings->folds =
    TabulateDeterminants(GetTransform().WithNearestPreimages(), m_Output.grid, m_Output.dimension, map, executor);
  return FindFailureWarnings();
}

Warnings
Plan::MovePoints(const OutputBuffer &                             points,
                 bool                                             backward,
                 const std::function<std::string(std::int64_t)> & nameOf,
                 const Executor &                                 executor) const
{
  if (points.box.size[0] == 0)
  {
    return {};
  }
  // The transform leads from the output to the input, so the picture moves by its inverse.
  const std::vector<std::int64_t> before = PointsWithoutPlace(points);
  detail::MovePoints(points.ReadOnly(), backward ? GetTransform() : GetTransform().Inverse(), points, executor);
  const std::vector<std::int64_t> after = PointsWithoutPlace(points);
  for (const std::int64_t n : after)
  {
    std::fill_n(static_cast<double *>(points.data) + n * points.channels, points.channels, NAN);
  }
  std::vector<std::int64_t> lost;
  std::set_difference(after.begin(), after.end(), before.begin(), before.end(), std::back_inserter(lost));
  if (lost.empty())
  {
    return {};
  }
  return { { "no-inverse",
             "A warp has no inverse, or no value, at " + ListOfNames(lost, nameOf) +
               ". That happens along the edge of its grid, or where it folds. Such a point gets no position." } };
}
} // namespace ginterp::detail
