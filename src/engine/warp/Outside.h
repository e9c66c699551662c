#ifndef ginterp_engine_warp_Outside_h
#define ginterp_engine_warp_Outside_h

#include "base/Saturate.h"
#include "engine/geometry/Folding.h"
#include "engine/warp/Traversal.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ginterp::detail
{
/** Decides which pixels of a segment get a value, and fills the others. */
class Outside
{
public:
  Outside(const ResampleJob & job, const OutputBuffer & output)
    : m_Job(job)
    , m_Output(output)
  {}

  PointSet
  Inside(const PointBatch & points) const
  {
    return PointsWithin(points, m_Extent.low, m_Extent.high);
  }

  /** The pixels begin ... end-1, among the first `count` of a line, that are inside. */
  std::pair<std::int64_t, std::int64_t>
  Inside(const PointLine & line, const Vector & inverseStep, std::int64_t count) const
  {
    double begin = line.first;
    double end = line.first + static_cast<double>(count - 1);
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const double low = m_Extent.low[axis] - line.origin[axis];
      const double high = m_Extent.high[axis] - line.origin[axis];
      const double step = line.step[axis];
      if (step == 0 ? !(low <= 0 && high >= 0) : !std::isfinite(low * step))
      {
        return { 0, 0 };
      }
      if (step != 0)
      {
        begin = std::max(begin, (step > 0 ? low : high) * inverseStep[axis]);
        end = std::min(end, (step > 0 ? high : low) * inverseStep[axis]);
      }
    }
    if (begin > end)
    {
      return { 0, 0 };
    }
    const auto first = static_cast<std::int64_t>(line.first);
    return { -Floor(-begin) - first, Floor(end) + 1 - first };
  }

  /** Adds the points that the boundary rule brings back, and drops the masked ones. */
  PointSet
  WithValue(PointBatch & points, PointSet inside) const
  {
    PointSet kept = inside;
    for (int i = 0; m_Job.extend && inside != FirstPoints(points.count) && i < points.count; ++i)
    {
      kept |= PointSet{ !Contains(inside, i) && Fold(points, i) } << i;
    }
    for (int i = 0; m_Job.mask && i < points.count; ++i)
    {
      const auto * keep =
        static_cast<const std::uint8_t *>(m_Job.mask->At(NearestIndex(points.Get(i), m_Job.mask->box)));
      kept &= ~(PointSet{ *keep == 0 } << i);
    }
    return kept;
  }

  /** Fills the pixels begin ... end-1 of the row that starts at `output`. */
  void
  Fill(std::byte * output, std::int64_t begin, std::int64_t end) const
  {
    VisitScalarType(m_Output.type, [&](auto zero) {
      using Scalar = decltype(zero);
      const std::vector<double> & fill = m_Job.fill;
      const std::int64_t          stride = m_Output.stride[0];
      for (std::int64_t channel = 0; channel < m_Output.channels; ++channel)
      {
        const Scalar value = fill.empty() ? zero : Saturate<Scalar>(fill[fill.size() == 1 ? 0 : channel]);
        Scalar *     row = reinterpret_cast<Scalar *>(output) + channel * m_Output.channelStride;
        for (std::int64_t i = begin; i < end; ++i)
        {
          row[i * stride] = value;
        }
      }
    });
  }

  void
  Fill(std::byte * output, PointSet pixels) const
  {
    while (pixels != 0)
    {
      // Adding the lowest bit carries through the lowest run.
      const PointSet lowest = pixels & (~pixels + 1);
      const PointSet run = pixels & ~(pixels + lowest);
      const int      begin = Count(lowest - 1);
      Fill(output, begin, begin + Count(run));
      pixels &= ~run;
    }
  }

private:
  /** std::floor is a call where the compiler may assume no more than SSE2. */
  static std::int64_t
  Floor(double x)
  {
    const auto truncated = static_cast<std::int64_t>(x);
    return truncated - std::int64_t{ static_cast<double>(truncated) > x };
  }

  /** False for a point that is not finite, which no rule brings back. */
  bool
  Fold(PointBatch & points, int i) const
  {
    bool finite = true;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      double &   x = points.coordinate[axis][i];
      const auto start = static_cast<double>(m_Job.input.box.start[axis]);
      finite = finite && std::isfinite(x);
      if (x < m_Extent.low[axis] || x > m_Extent.high[axis])
      {
        x = start + FoldCoordinate(x - start, m_Job.input.box.size[axis], m_Job.model.boundary).position;
      }
    }
    return finite;
  }

  const ResampleJob &  m_Job;
  const OutputBuffer & m_Output;
  const Bounds         m_Extent{ ExtentOf(m_Job) };
};
} // namespace ginterp::detail

#endif
