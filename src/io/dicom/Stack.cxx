// ITK's series reader spaces slices evenly wherever they lie. Here the grid has to pass through every one of them.

#include "io/Damage.h"
#include "io/dicom/Frame.h"

#include <algorithm>
#include <cmath>

namespace ginterp::io::dicom
{
using detail::Vector;

namespace
{
/** How far a slice may lie from the grid, in slices. Scanners round positions to as little as 0.01 mm. */
constexpr double PositionTolerance = 0.03;

double
Distance(const Vector & a, const Vector & b)
{
  return std::sqrt(Dot(Difference(a, b), Difference(a, b)));
}

/** How far rounding alone may put a slice off the line through the first and the last, in mm. */
double
RoundingOf(const std::vector<Frame> & frames, double spacing)
{
  const auto hasOneDecimal = [](double x) { return std::abs(10 * x - std::round(10 * x)) < 1e-6; };
  const bool isCoarse = std::all_of(frames.begin(), frames.end(), [&](const Frame & frame) {
    return std::all_of(frame.plane.origin.begin(), frame.plane.origin.end(), hasOneDecimal);
  });
  // Each coordinate that varies is up to 0.05 mm off, and so is the line.
  const Vector span = Difference(frames.back().plane.origin, frames.front().plane.origin);
  const auto   varying = std::count_if(span.begin(), span.end(), [](double x) { return x != 0; });
  return isCoarse ? std::min(0.1 * std::sqrt(static_cast<double>(varying)), spacing / 5) : 0;
}

void
RequireParallel(const std::string & path, const std::vector<Frame> & frames)
{
  const Grid & first = frames.front().plane;
  for (const Frame & frame : frames)
  {
    Grid moved = frame.plane;
    moved.origin = first.origin;
    if (!SameGrid(moved, first) || frame.isPlaced != frames.front().isPlaced)
    {
      RefuseFile(path,
                 "its slices differ in size, spacing, orientation or in having a position; move away those that do not "
                 "belong, such as a localizer");
    }
  }
}
} // namespace

Grid
StackFrames(const std::string & path, std::vector<Frame> & frames, bool allowsGaps, const Feedback & feedback)
{
  RequireParallel(path, frames);
  Grid         grid = frames.front().plane;
  const Vector normal = Column(grid.direction, 2);
  const auto   heightOf = [&](const Frame & frame) { return Dot(frame.plane.origin, normal); };
  std::stable_sort(
    frames.begin(), frames.end(), [&](const auto & a, const auto & b) { return heightOf(a) < heightOf(b); });

  constexpr double    scannersRounding = 0.011; // just over 0.01 mm
  const double        roundOff = std::min(scannersRounding, PositionTolerance * grid.spacing[0]);
  std::vector<double> gaps;
  for (std::size_t i = 1; i < frames.size(); ++i)
  {
    const double gap = heightOf(frames[i]) - heightOf(frames[i - 1]);
    if (gap > roundOff)
    {
      gaps.push_back(gap);
    }
  }
  const double smallest = gaps.empty() ? grid.spacing[2] : *std::min_element(gaps.begin(), gaps.end());
  const double largest = gaps.empty() ? grid.spacing[2] : *std::max_element(gaps.begin(), gaps.end());

  // Where slices may be missing, the stated spacing counts if the smallest gap is a multiple of it.
  const double multiple = frames.front().attributes.Number(tag::SpacingBetweenSlices) ? smallest / grid.spacing[2] : 1;
  const double step = std::abs(multiple - std::round(multiple)) < PositionTolerance
                        ? smallest / std::max(std::round(multiple), 1.0)
                        : smallest;
  for (std::size_t i = 1; i < frames.size(); ++i)
  {
    const double gap = heightOf(frames[i]) - heightOf(frames[i - 1]);
    frames[i].slice = frames[i - 1].slice;
    if (allowsGaps)
    {
      constexpr double mostSlicesInGap = 1e6;
      frames[i].slice += std::llround(std::min(gap / step, mostSlicesInGap));
    }
    else if (gap > roundOff)
    {
      ++frames[i].slice;
    }
  }

  const auto   last = static_cast<double>(frames.back().slice);
  const Vector span = Difference(frames.back().plane.origin, frames.front().plane.origin);
  grid.box.size[2] = frames.back().slice + 1;
  grid.origin = frames.front().plane.origin;
  if (last > 0)
  {
    grid.spacing[2] = Dot(span, normal) / last;
  }
  // A drift within the tolerance comes from rounded positions, and does not count as a tilt.
  const double drift = Distance(frames.back().plane.origin, grid.IndexToPhysical()({ 0, 0, last, 0 }));
  const double rounding = RoundingOf(frames, grid.spacing[2]);
  const bool   tilted =
    last > 0 && drift > std::max(rounding, PositionTolerance * std::min(grid.spacing[0], grid.spacing[2]));
  if (tilted)
  {
    SetStep(grid, 2, span);
    grid.spacing[2] /= last;
  }
  double worst = 0;
  for (const Frame & frame : frames)
  {
    worst = std::max(
      worst, Distance(frame.plane.origin, grid.IndexToPhysical()({ 0, 0, static_cast<double>(frame.slice), 0 })));
  }
  if (worst > std::max(rounding, PositionTolerance * grid.spacing[2]))
  {
    if (largest - smallest > PositionTolerance * largest)
    {
      RefuseFile(path,
                 "its slice spacing is uneven, from ",
                 smallest,
                 " to ",
                 largest,
                 " mm; add any missing slices, or keep an evenly spaced part");
    }
    RefuseFile(path,
               "its slices lie up to ",
               worst,
               " mm off an even stack, as from a gantry tilt or a drift; convert it with dcm2niix");
  }
  if (tilted && ShearOf(grid.direction) > 0)
  {
    feedback.warning(Quote(path) + " has a gantry tilt of " + FormatFixed(ShearOf(grid.direction), 2) +
                     " degrees. The true positions are used.");
  }
  return grid;
}
} // namespace ginterp::io::dicom
