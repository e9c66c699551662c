#include "engine/job/UnevenInput.h"

#include "base/Text.h"
#include "engine/geometry/Vectors.h"
#include "numerics/KnotSpline.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ginterp::detail
{
namespace
{
/** From each slice to the next, in steps of the grid. */
std::vector<double>
DistancesBetween(const UnevenSlices & slices)
{
  const std::vector<double> & positions = slices.positions;
  std::vector<double>         distances(positions.size() - 1);
  std::transform(positions.begin() + 1, positions.end(), positions.begin(), distances.begin(), std::minus<>());
  return distances;
}

/** Such as "from 12 to 17.5", in the coordinate of space along which the slices mostly follow each other. */
std::string
PlaceAfter(const Grid & grid, std::size_t slice)
{
  const unsigned int axis = grid.slices->axis;
  const Vector       direction = Column(grid.direction, axis);
  const auto         isLess = [](double a, double b) { return std::abs(a) < std::abs(b); };
  const auto         row = std::max_element(direction.begin(), direction.end(), isLess) - direction.begin();
  const double       digit = std::pow(10.0, std::floor(std::log10(std::abs(grid.spacing[axis]))) - 1);
  const auto         coordinateOf = [&](std::size_t k) {
    const double index = static_cast<double>(grid.box.start[axis]) + grid.slices->positions[k];
    return ToText(digit * std::round((grid.origin[row] + index * grid.spacing[axis] * direction[row]) / digit));
  };
  return "from " + coordinateOf(slice) + " to " + coordinateOf(slice + 1);
}

/** A gap is much wider than the usual distance on either side of it. A change to thicker slices is none. */
std::vector<std::string>
GapsOf(const Grid & grid)
{
  const std::vector<double> distances = DistancesBetween(*grid.slices);
  const auto                count = static_cast<std::ptrdiff_t>(distances.size());
  const auto                medianOf = [&](std::ptrdiff_t from, std::ptrdiff_t to) {
    std::vector<double> near(distances.begin() + std::max<std::ptrdiff_t>(from, 0),
                             distances.begin() + std::min(to, count));
    std::sort(near.begin(), near.end());
    return near.empty() ? 0 : near[(near.size() - 1) / 2];
  };
  constexpr std::ptrdiff_t neighbours = 3;
  constexpr double         muchWider = 1.5;
  std::vector<std::string> gaps;
  for (std::ptrdiff_t k = 0; k < count; ++k)
  {
    if (distances[k] > muchWider * std::max(medianOf(k - neighbours, k), medianOf(k + 1, k + 1 + neighbours)))
    {
      gaps.push_back(PlaceAfter(grid, k));
    }
  }
  return gaps;
}

std::string
DescribeSlices(const char * role, const Grid & grid, bool setsStep)
{
  const std::vector<double> distances = DistancesBetween(*grid.slices);
  const auto [least, most] = std::minmax_element(distances.begin(), distances.end());
  const double step = std::abs(grid.spacing[grid.slices->axis]);
  return Concatenate(role,
                     "'s slices lie ",
                     ToText(*least * step, 4),
                     " to ",
                     ToText(*most * step, 4),
                     " apart.",
                     setsStep ? " The output has their finest usual step, " + ToText(step, 4) + "." : "");
}

/** Whether the user has left the output's step across the slices to us. */
bool
LeavesStepOpen(const Request & request)
{
  const bool keepsAnAxis = std::count(request.spacing.begin(), request.spacing.end(), 0.0) > 0;
  const bool hasSpacing = !request.spacing.empty() && !keepsAnAxis;
  return !request.reference && !request.exactGrid && !hasSpacing && (request.size.empty() || keepsAnAxis);
}

void
WarnOfSwings(const Request & request, const Job & job, Warnings & warnings)
{
  const auto & spline = job.reading.model.slices.spline;
  if (!spline || request.bounded)
  {
    return;
  }
  std::vector<double> gains(spline->GetCount() - 1);
  for (std::size_t k = 0; k < gains.size(); ++k)
  {
    gains[k] = spline->GainAfter(static_cast<std::int64_t>(k));
  }
  constexpr double tolerable = 10; // between even slices, a cubic has 1.5
  if (const auto worst = std::max_element(gains.begin(), gains.end()); *worst > tolerable)
  {
    warnings.push_back({ "overshoot",
                         Concatenate("The slices are so uneven that noise grows up to ",
                                     FormatFixed(*worst, 0),
                                     " times, ",
                                     PlaceAfter(job.mapping.input, worst - gains.begin()),
                                     ". Use ",
                                     request.conventions.spellings.bounded,
                                     ", or the kernel linear.") });
  }
}
} // namespace

SliceSpline
SliceSplineOf(const Job & job)
{
  const Grid & input = job.mapping.input;
  if (!input.slices || job.labels || job.reading.model.kernels[input.slices->axis].GetSupport() <= 2)
  {
    return {};
  }
  // A wide kernel of low order, such as a windowed sinc, was chosen to be sharper than linear.
  const int  order = job.reading.model.kernels[input.slices->axis].GetOrder();
  const auto most = std::min<std::size_t>(input.slices->positions.size(), KnotSpline::MostTaps);
  const int  taps = std::min(order > 2 ? order : 4, static_cast<int>(most));
  return { std::make_shared<KnotSpline>(input.slices->positions, taps - 1),
           input.slices->axis,
           input.box.start[input.slices->axis] };
}

std::optional<Warning>
WarningOfReference(const Grid & reference)
{
  return reference.slices ? std::optional(Warning{ "uneven-slices", DescribeSlices("The reference", reference, true) })
                          : std::nullopt;
}

void
WarnOfSlices(const Request & request, const Job & job, Warnings & warnings)
{
  if (const auto warning = request.reference ? WarningOfReference(request.reference->grid) : std::nullopt)
  {
    warnings.push_back(*warning);
  }
  const Grid & input = request.input.grid;
  if (!input.slices)
  {
    return;
  }
  if (const std::vector<std::string> gaps = GapsOf(input); !gaps.empty() || LeavesStepOpen(request))
  {
    const std::string listed = JoinFirst(
      gaps.size(), [&](std::size_t n) { return gaps[n]; }, ", ");
    const std::string ofGaps = gaps.empty() ? "" : " There is a gap " + listed + "; its values are interpolated.";
    warnings.push_back({ "uneven-slices", DescribeSlices("The input", input, LeavesStepOpen(request)) + ofGaps });
  }
  WarnOfSwings(request, job, warnings);
}
} // namespace ginterp::detail
