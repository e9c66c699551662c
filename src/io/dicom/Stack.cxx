// ITK's series reader spaces slices evenly wherever they lie. Here the grid has to pass through every one of them.

#include "engine/geometry/Slices.h"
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

/** How far a slice may lie off the line through the first and the last. */
detail::SliceTolerance
ToleranceOf(const std::vector<Frame> & frames)
{
  const auto hasOneDecimal = [](double x) { return std::abs(10 * x - std::round(10 * x)) < 1e-6; };
  const bool isCoarse = std::all_of(frames.begin(), frames.end(), [&](const Frame & frame) {
    return std::all_of(frame.plane.origin.begin(), frame.plane.origin.end(), hasOneDecimal);
  });
  // Each coordinate that varies is up to 0.05 mm off, and so is the line.
  const Vector span = Difference(frames.back().plane.origin, frames.front().plane.origin);
  const auto   varying = std::count_if(span.begin(), span.end(), [](double x) { return x != 0; });
  return { isCoarse ? 0.1 * std::sqrt(static_cast<double>(varying)) : 0, PositionTolerance };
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

/** Along the normal of the slices, from the first. */
double
HeightOf(const Frame & frame, const Frame & first)
{
  return Dot(Difference(frame.plane.origin, first.plane.origin), Column(first.plane.direction, 2));
}

/** Numbers the slices of the sorted frames, and returns their heights. */
std::vector<double>
NumberSlices(std::vector<Frame> & frames)
{
  constexpr double    scannersRounding = 0.011; // just over 0.01 mm
  const double        roundOff = std::min(scannersRounding, PositionTolerance * frames.front().plane.spacing[0]);
  std::vector<double> heights{ 0 };
  for (Frame & frame : frames)
  {
    if (const double height = HeightOf(frame, frames.front()); height - heights.back() > roundOff)
    {
      heights.push_back(height);
    }
    frame.slice = static_cast<std::int64_t>(heights.size()) - 1;
  }
  return heights;
}

/** The even grid of a segmentation, which has no frames for its empty slices. It numbers the frames anew. */
Grid
WithEmptySlices(Grid grid, const std::vector<double> & heights, std::vector<Frame> & frames)
{
  if (heights.size() == 1)
  {
    return grid;
  }
  std::vector<double> gaps(heights.size() - 1);
  std::transform(heights.begin() + 1, heights.end(), heights.begin(), gaps.begin(), std::minus<>());
  const double smallest = *std::min_element(gaps.begin(), gaps.end());

  // The stated spacing counts if the smallest gap is a multiple of it.
  const double multiple = frames.front().attributes.Number(tag::SpacingBetweenSlices) ? smallest / grid.spacing[2] : 1;
  const double step = std::abs(multiple - std::round(multiple)) < PositionTolerance
                        ? smallest / std::max(std::round(multiple), 1.0)
                        : smallest;
  std::vector<std::int64_t> slices{ 0 };
  for (const double gap : gaps)
  {
    constexpr double mostSlicesInGap = 1e6;
    slices.push_back(slices.back() + std::llround(std::min(gap / step, mostSlicesInGap)));
  }
  for (Frame & frame : frames)
  {
    frame.slice = slices[frame.slice];
  }
  grid.box.size[2] = slices.back() + 1;
  grid.spacing[2] = heights.back() / static_cast<double>(slices.back());
  return grid;
}

/** Where the grid puts the first pixel of a frame. */
Vector
PlaceOf(const Frame & frame, const Grid & grid)
{
  const double steps = grid.slices ? grid.slices->positions[frame.slice] : static_cast<double>(frame.slice);
  return grid.IndexToPhysical()({ 0, 0, steps, 0 });
}
} // namespace

Grid
StackFrames(const std::string & path, std::vector<Frame> & frames, bool allowsGaps, const Feedback & feedback)
{
  RequireParallel(path, frames);
  Grid         grid = frames.front().plane;
  const Vector normal = Column(grid.direction, 2);
  std::stable_sort(frames.begin(), frames.end(), [&](const Frame & a, const Frame & b) {
    return Dot(a.plane.origin, normal) < Dot(b.plane.origin, normal);
  });
  const std::vector<double>    heights = NumberSlices(frames);
  const detail::SliceTolerance tolerance = ToleranceOf(frames);
  grid.origin = frames.front().plane.origin;
  grid.box.size[2] = 1;
  grid = allowsGaps ? WithEmptySlices(grid, heights, frames) : WithSlicesAt(grid, 2, heights, tolerance);

  // A drift within the tolerance comes from rounded positions, and does not count as a tilt.
  const double step = grid.spacing[2];
  const double rounding = std::min(tolerance.rounding, step / 5);
  const double drift = Distance(frames.back().plane.origin, PlaceOf(frames.back(), grid));
  const bool   tilted =
    heights.size() > 1 && drift > std::max(rounding, PositionTolerance * std::min(grid.spacing[0], step));
  if (tilted)
  {
    SetStep(grid, 2, Difference(frames.back().plane.origin, grid.origin));
    grid.spacing[2] *= step / heights.back();
  }

  double worst = 0;
  for (const Frame & frame : frames)
  {
    worst = std::max(worst, Distance(frame.plane.origin, PlaceOf(frame, grid)));
  }
  if (worst > tolerance.Of(grid.spacing[2]))
  {
    RefuseFile(path,
               "its slices lie up to ",
               worst,
               allowsGaps
                 ? " mm off an even stack, so the empty ones of this segmentation cannot be placed; export it "
                   "as a label map"
                 : " mm off one straight line, as from a change of tilt or a drift; keep a part that is in line");
  }
  if (tilted && ShearOf(grid.direction) > 0)
  {
    feedback.warning(Quote(path) + " has a gantry tilt of " + FormatFixed(ShearOf(grid.direction), 2) +
                     " degrees. The true positions are used.");
  }
  return grid;
}
} // namespace ginterp::io::dicom
