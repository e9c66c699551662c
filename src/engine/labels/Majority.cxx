#include "engine/labels/Majority.h"

#include "engine/image/Rows.h"
#include "engine/walk/CopyChosen.h"
#include "engine/image/Mask.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
Majority::Majority(const Job & job)
  : m_Job(job)
  , m_Mapping(job.mapping.exact)
  , m_Extent(job.GetExtent().GetBounds())
{
  constexpr double mostParts = 64; // bounds the work under any map
  const Matrix &   matrix = m_Mapping.GetFirst().matrix;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const auto [stretch, inputAxis] = job.StretchAlong(axis);
    if (stretch > ShrinkingStep)
    {
      m_PartCount[axis] = static_cast<std::int64_t>(std::min(std::floor(stretch * ShrinkingStep) + 1, mostParts));
      double crossing = 0;
      for (unsigned int other = 0; other < MaximumDimension; ++other)
      {
        crossing += (other == axis ? 0 : std::abs(matrix[inputAxis][other])) +
                    (other == inputAxis ? 0 : std::abs(matrix[other][axis]));
      }
      m_InputAxis[axis] = m_Mapping.IsAffine() && crossing < IndexTolerance ? std::optional(inputAxis) : std::nullopt;
    }
  }
}

std::optional<Majority>
Majority::For(const Job & job)
{
  Majority majority(job);
  return majority.m_PartCount != Box{}.size ? std::optional(std::move(majority)) : std::nullopt;
}

Bounds
Majority::BoundsOfParts(const Box & outputBox) const
{
  Grid parts;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    parts.box.size[axis] = outputBox.size[axis] * m_PartCount[axis];
    parts.spacing[axis] = 1 / static_cast<double>(m_PartCount[axis]);
    parts.origin[axis] = static_cast<double>(outputBox.start[axis]) + (parts.spacing[axis] - 1) / 2;
  }
  Bounds bounds = BoundsOfPixels(m_Mapping, outputBox);
  bounds.Include(BoundsOfPixels(Mapping(parts.IndexToPhysical()).Then(m_Mapping), parts.box));
  return bounds;
}

Box
Majority::Footprint(const Box & outputBox) const
{
  if (!m_Mapping.IsAffine())
  {
    return m_Job.IsWorthMappingTwice(outputBox) ? m_Job.GetExtent().Footprint(BoundsOfParts(outputBox), { 1, 1, 1, 1 })
                                                : m_Job.mapping.input.box;
  }
  const Bounds pixel = BoundsOfCorners({ m_Mapping.GetFirst().matrix, {} }, {}, 0.5);
  Index        reach{};
  std::transform(pixel.high.begin(), pixel.high.end(), reach.begin(), [](double half) {
    constexpr double beyondAnyImage = 1e15;
    return static_cast<std::int64_t>(std::min(half, beyondAnyImage)) + 2;
  });
  return m_Job.GetExtent().Footprint(BoundsOfPixels(m_Mapping, outputBox), reach);
}

void
Majority::CutAlong(unsigned int axis, const Index & pixel, std::vector<Cut> & cuts) const
{
  const auto centre = static_cast<double>(pixel[axis]);
  cuts.clear();
  if (const auto inputAxis = m_InputAxis[axis])
  {
    Vector index{};
    std::copy(pixel.begin(), pixel.end(), index.begin());
    const double x = m_Mapping.GetFirst()(index)[*inputAxis];
    const double step = m_Mapping.GetFirst().matrix[*inputAxis][axis];
    const double end = std::min(x + std::abs(step) / 2, m_Extent.high[*inputAxis]);
    for (double from = std::max(x - std::abs(step) / 2, m_Extent.low[*inputAxis]); from < end - 2 * IndexTolerance;)
    {
      const double to = std::min(std::floor(from + 0.5 + 2 * IndexTolerance) + 0.5, end);
      // Rounding the length keeps a tie a tie, whatever the round-off in the geometry.
      constexpr double stepsPerSample = 1e4;
      cuts.push_back(
        { centre + ((from + to) / 2 - x) / step, std::round((to - from) * stepsPerSample) / stepsPerSample });
      from = to;
    }
    return;
  }
  const auto count = static_cast<double>(m_PartCount[axis]);
  for (std::int64_t part = 0; part < m_PartCount[axis]; ++part)
  {
    cuts.push_back({ centre - 0.5 + (static_cast<double>(part) + 0.5) / count, 1 });
  }
}

void
Majority::Count(const Cuts & cuts, const Source & source, PointBatch & points, Tally & tally) const
{
  const InputBuffer & labels = source.samples;
  const double        rounding = m_Job.reading.model.NearestRounding();
  double              volumes[PointBatch::Capacity];
  const auto          countBatch = [&] {
    ApplyAffine(m_Mapping.GetFirst(), points, points);
    m_Mapping.ApplyRest(points);
    const PointSet inside = PointsWithin(points, m_Extent.low, m_Extent.high);
    std::int64_t   offsets[PointBatch::Capacity];
    NearestOffsets(points, 0, points.count, labels, offsets, rounding);
    for (int i = 0; i < points.count; ++i)
    {
      if (Contains(inside, i) &&
          (!source.known || Shows(source.known, NearestIndex(points.Get(i), labels.box, rounding))))
      {
        tally.Add(offsets[i], volumes[i]);
      }
    }
    points.count = 0;
  };

  Box parts;
  std::transform(cuts.begin(), cuts.end(), parts.size.begin(), std::mem_fn(&std::vector<Cut>::size));
  ForEachIndex(parts, [&](const Index & part) {
    volumes[points.count] = 1;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      points.coordinate[axis][points.count] = cuts[axis][part[axis]].middle;
      volumes[points.count] *= cuts[axis][part[axis]].length;
    }
    if (++points.count == PointBatch::Capacity)
    {
      countBatch();
    }
  });
  if (points.count > 0)
  {
    countBatch();
  }
}

void
Majority::Run(const Source & source, const OutputBuffer & output, const Executor & executor) const
{
  const InputBuffer & labels = source.samples;
  const auto          choose = [&](const Segment & segment, std::int64_t * offsets) {
    NearestOffsets(segment.points, segment.begin, segment.end, labels, offsets, m_Job.reading.model.NearestRounding());
    Tally            tally(labels);
    Cuts             cuts;
    PointBatch       points;
    InterruptCounter interrupts;
    InterruptScope::Check();
    Index pixel = segment.first;
    for (unsigned int axis = 1; axis < MaximumDimension; ++axis)
    {
      CutAlong(axis, pixel, cuts[axis]);
    }
    for (int i = segment.begin; i < segment.end; ++i)
    {
      pixel[0] = segment.first[0] + i;
      CutAlong(0, pixel, cuts[0]);
      tally.Start(offsets[i]);
      Count(cuts, source, points, tally);
      offsets[i] = tally.Winner();
      interrupts.Count(static_cast<std::int64_t>(cuts[0].size() * cuts[1].size() * cuts[2].size() * cuts[3].size()));
    }
  };
  CopyChosen(m_Job.mapping.snapped, m_Job.GetCoverage(source), choose, labels, output, executor);
}
} // namespace ginterp::detail
