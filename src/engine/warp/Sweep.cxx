#include "engine/warp/Sweep.h"

#include "base/Memory.h"
#include "engine/geometry/TileBounds.h"
#include "engine/image/Rows.h"
#include "engine/warp/Warp.h"

#include <cmath>

namespace ginterp::detail
{
namespace
{
bool
CanSweep(const Job & job, const Box & samples)
{
  const Model & model = job.reading.model;
  if (samples.size[3] > 1 || model.truncatesStart || PicksNearestSamples(model, samples))
  {
    return false;
  }
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    // Where a kernel jumps, the routines for single points take over, and they know no ring.
    if (samples.size[axis] == 1 || (Interpolates(model, samples, axis) && model.kernels[axis].GetRegularity() < 0))
    {
      return false;
    }
  }
  // The window's rows are contiguous. If their samples are only picked, the output's rows must run along them.
  const Mapping & toIndices = job.mapping.snapped;
  const Matrix &  matrix = toIndices.GetFirst().matrix;
  return Interpolates(model, samples, 0) || (toIndices.IsAffine() && matrix[1][0] == 0 && matrix[2][0] == 0);
}

/** The longest of `longest`, its half and so on down to `shortest`, that crosses at most so many planes. */
std::int64_t
TileLength(double slope, double planes, std::int64_t shortest, std::int64_t longest)
{
  std::int64_t length = longest;
  while (length > shortest && std::abs(slope) * static_cast<double>(length) > planes)
  {
    length /= 2;
  }
  return length;
}
} // namespace

Sweep::Sweep(const Job & job, const InputBuffer & samples, unsigned int axis, const Matrix & slopes)
  : m_Job(&job)
  , m_Samples(samples)
  , m_Window{ axis, 0 }
{
  // Short rows are slow, so a tile gives up its height and its depth first. A window without a look-ahead is
  // mostly its span.
  constexpr double planesAlongRow = 16;
  const double     planesAcrossRows = job.reading.model.NeedsPrefilter(axis) ? 10 : 5;
  m_TileShape[0] = TileLength(slopes[axis][0], planesAlongRow, PointBatch::Capacity / 2, PointBatch::Capacity);
  m_TileShape[1] = TileLength(slopes[axis][1], planesAcrossRows, 1, 32);
  m_TileShape[2] = TileLength(slopes[axis][2], planesAcrossRows, 1, 32);

  double crossed = 0;
  for (unsigned int column = 0; column < 3; ++column)
  {
    crossed += std::abs(slopes[axis][column]) * static_cast<double>(m_TileShape[column] - 1);
  }
  const auto planes =
    static_cast<std::int64_t>(std::min(std::ceil(crossed), static_cast<double>(samples.box.size[axis])));
  m_Window.span = planes + job.reading.model.kernels[axis].GetSupport() + 2;
}

std::optional<Sweep>
Sweep::For(const Job & job, const InputBuffer & samples, const Box & outputBox)
{
  const Model & model = job.reading.model;
  if (model.slices.spline || Coefficients::BytesFor(samples, model) < job.fewestBytesToSweep ||
      !CanSweep(job, samples.box))
  {
    return std::nullopt;
  }
  const Matrix slopes = SlopesWithin(job.mapping.snapped, outputBox);
  const auto   rank = [](const Sweep & each) { return std::pair(-each.m_TileShape[0], each.Bytes()); };
  Sweep        sweep(job, samples, 2, slopes);
  if (const Sweep other(job, samples, 1, slopes);
      CoefficientWindow::MayMoveAlong(1, samples, model) && rank(other) < rank(sweep))
  {
    sweep = other;
  }
  return sweep.IsWorthIt(sweep.m_Window) ? std::optional(sweep) : std::nullopt;
}

std::int64_t
Sweep::Bytes() const
{
  return CoefficientWindow::BytesFor(m_Samples, m_Job->reading.model, m_Window);
}

bool
Sweep::IsWorthIt(const CoefficientWindow::Shape & shape) const
{
  const Model & model = m_Job->reading.model;
  return 2 * CoefficientWindow::BytesFor(m_Samples, model, shape) <= Coefficients::BytesFor(m_Samples, model);
}

std::vector<Sweep::Tile>
Sweep::TilesOf(const Portion & portion, const Executor & executor) const
{
  std::vector<Tile> tiles;
  for (const Box & box : portion.boxes)
  {
    for (const Box & tile : Tiling(box, m_TileShape).ToList())
    {
      tiles.push_back({ tile, {} });
    }
  }
  constexpr std::int64_t tilesPerTask = 64;
  const auto             count = static_cast<std::int64_t>(tiles.size());
  const Extent           extent = m_Job->GetExtent();
  executor.Run(DivideUp(count, tilesPerTask), [&](std::int64_t task) {
    for (std::int64_t n = task * tilesPerTask; n < std::min(count, (task + 1) * tilesPerTask); ++n)
    {
      const Bounds points = extent.FoldedInside(portion.boundsOf(m_Job->mapping.snapped, tiles[n].box));
      tiles[n].planes = CoefficientWindow::PlanesUnder(points, m_Samples.box, m_Job->reading.model, m_Window.axis);
    }
  });
  return tiles;
}

std::optional<std::vector<Box>>
Sweep::Run(const Source & source, Walk walk, const Portion & portion, const Executor & executor) const
{
  const std::vector<Tile>  tiles = TilesOf(portion, executor.Part(0));
  const auto               endOf = [](const Span & planes) { return planes.first + planes.count; };
  CoefficientWindow::Shape shape{ m_Window.axis, 0 };
  std::int64_t             first = tiles.front().planes.first;
  std::int64_t             end = first;
  for (const Tile & tile : tiles)
  {
    shape.span = std::max(shape.span, tile.planes.count);
    first = std::min(first, tile.planes.first);
    end = std::max(end, endOf(tile.planes));
  }
  if (!IsWorthIt(shape))
  {
    executor.Run(1, [](std::int64_t) {}); // the progress still sums to 1

    return std::nullopt;
  }

  const auto window = CoefficientWindow::Make(m_Samples, m_Job->reading.model, shape, { first, end - first });
  Source     part = source;
  part.samples = m_Samples;
  const Reader reader(m_Job->reading, part, window->GetCoefficients());
  walk.makeWriter = InterpolatingWriters(reader, walk.output);
  const std::optional<Bounds> served = walk.served;

  std::vector<Box> unfinished;
  std::vector<Box> ready;
  while (window->GetEnd() < end)
  {
    const std::int64_t before = window->GetEnd();
    if (!window->Advance(executor.Part(0)))
    {
      executor.Part(static_cast<double>(end - before) / static_cast<double>(end - first)).Run(1, [](std::int64_t) {});
      return std::nullopt;
    }
    ready.clear();
    for (const Tile & tile : tiles)
    {
      if (before < endOf(tile.planes) && endOf(tile.planes) <= window->GetEnd())
      {
        ready.push_back(tile.box);
      }
    }
    if (served)
    {
      walk.served = window->Served(*served);
    }
    const double           share = static_cast<double>(window->GetEnd() - before) / static_cast<double>(end - first);
    const std::vector<Box> missed = Traverse(walk, ready, executor.Part(share));
    unfinished.insert(unfinished.end(), missed.begin(), missed.end());
  }
  return unfinished;
}
} // namespace ginterp::detail
