#ifndef ginterp_engine_prefilter_AxisPasses_h
#define ginterp_engine_prefilter_AxisPasses_h

#include "base/FetchAhead.h"
#include "base/FlushDenormals.h"
#include "engine/geometry/Folding.h"
#include "engine/image/Convert.h"
#include "engine/image/Rows.h"
#include "engine/prefilter/LineFilter.h"
#include "engine/prefilter/Prefilter.h"
#include "numerics/KnotSpline.h"

#include <atomic>
#include <cmath>

namespace ginterp::detail
{
/** The separable prefilter, one pass per axis. The pass along an axis fills that axis's margins. */
template <typename TReal>
class AxisPasses
{
public:
  AxisPasses(const Model & model, const OutputBuffer & coefficients, const Index & margin)
    : m_Boundary(model.boundary)
    , m_Slices(model.slices)
    , m_Coefficients(coefficients)
    , m_Margin(margin)
  {
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const std::int64_t size = coefficients.box.size[axis];
      if (model.NeedsPrefilter(axis) && (size > 1 || margin[axis] > 0))
      {
        m_Plans[axis].emplace(PrefilterOf(model.kernels[axis]),
                              size,
                              static_cast<int>(margin[axis]),
                              m_Boundary,
                              HorizonTolerance(coefficients.type),
                              model.truncatesStart);
      }
    }
  }

  void
  Run(const InputBuffer & samples, const Executor & executor)
  {
    const Box & box = samples.box;
    const auto  inTiles = [&](const Box & part, const Index & shape, double share, const auto & work) {
      const Tiling tiling(part, shape);
      executor.Part(share).Run(tiling.Count() * samples.channels, [&](std::int64_t task) {
        const FlushDenormals flush;
        work(tiling[task % tiling.Count()], task / tiling.Count());
      });
    };

    std::vector<unsigned int> laterAxes;
    // With enough planes for the threads, both of a plane's passes run while it is in the cache.
    constexpr std::int64_t enoughPlanes = 16;
    constexpr std::int64_t rowsPerTask = 64; // otherwise
    const bool             byPlanes = box.size[2] * box.size[3] * samples.channels >= enoughPlanes;
    for (unsigned int axis = byPlanes ? 2 : 1; axis < MaximumDimension; ++axis)
    {
      if (m_Plans[axis] || m_Margin[axis] > 0)
      {
        laterAxes.push_back(axis);
      }
    }
    const double share = 1 / static_cast<double>(laterAxes.size() + 2);

    inTiles(
      box, { box.size[0], byPlanes ? box.size[1] : rowsPerTask, 1, 1 }, 2 * share, [&](const Box & rows, auto channel) {
        if (byPlanes)
        {
          FilterPlane(samples.Crop(rows), channel);
        }
        else
        {
          FilterRows(samples, rows, channel);
        }
      });
    for (const unsigned int axis : laterAxes)
    {
      const Box columns = Columns(axis, box);
      inTiles(columns, { ColumnsPerTask(axis), 1, 1, 1 }, share, [&](const Box & part, auto channel) {
        FilterColumns(axis, part, channel);
      });
    }
    if (const unsigned int axis = m_Slices.axis; m_Slices.spline)
    {
      inTiles(Columns(axis, box), { ColumnsPerTask(axis), 1, 1, 1 }, 0, [&](const Box & part, auto channel) {
        const std::int64_t first = box.start[axis] - m_Slices.firstSlice;
        m_Slices.spline->Solve(
          At(part.start, channel), m_Coefficients.stride[axis], part.size[0], first, box.size[axis]);
      });
    }
  }

  /** Runs the passes along the first two axes on one plane of samples. */
  void
  FilterPlane(const InputBuffer & plane, std::int64_t channel)
  {
    FilterRows(plane, plane.box, channel);
    FilterColumns(1, Columns(1, plane.box), channel);
  }

  /** Otherwise the coefficients are copies of the samples. */
  bool
  Filters() const
  {
    return m_Slices.spline ||
           std::any_of(m_Plans.begin(), m_Plans.end(), [](const auto & plan) { return plan.has_value(); });
  }

  /** After a run that only copied: whether it met a sample that is not finite. */
  bool
  CopiedNotFinite() const
  {
    return m_CopiedNotFinite;
  }

  /** After a run that filtered. One bad value reaches every element along the filtered axes, so the first of them
   * speaks for all. */
  bool
  IsFinite(std::int64_t channel) const
  {
    Box probes = m_Coefficients.box;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      probes.size[axis] = m_Plans[axis] ? 1 : probes.size[axis];
    }
    bool finite = true;
    ForEachIndex(probes, [&](const Index & index) { finite = finite && std::isfinite(*At(index, channel)); });
    return finite;
  }

  /** Repeats a channel's NaNs in the margins, as the boundary rule repeats their samples. */
  void
  SpoilMargins(std::int64_t channel) const
  {
    Box done = m_Coefficients.box;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      const std::int64_t size = done.size[axis];
      const std::int64_t stride = m_Coefficients.stride[axis];
      Box                face = done;
      face.size[axis] = 1;
      for (std::int64_t i = 0; i < m_Margin[axis]; ++i)
      {
        for (const std::int64_t k : { -1 - i, size + i })
        {
          ForEachRow(face, [&, source = FoldIndex(k, size, m_Boundary)](const Index & index) {
            const TReal * from = At(index, channel) + source * stride;
            TReal *       to = At(index, channel) + k * stride;
            std::transform(from, from + face.size[0], to, to, [](TReal inside, TReal own) {
              return std::isnan(inside) ? inside : own;
            });
          });
        }
      }
      SetSpan(done, axis, { done.start[axis] - m_Margin[axis], size + 2 * m_Margin[axis] });
    }
  }

private:
  TReal *
  At(const Index & index, std::int64_t channel) const
  {
    return static_cast<TReal *>(m_Coefficients.At(index, channel));
  }

  /** The first elements of the lines along `axis` through `part`. The earlier axes, margins and all, are one
   * run in memory, and count as axis 0. */
  Box
  Columns(unsigned int axis, Box part) const
  {
    for (unsigned int earlier = 0; earlier < axis; ++earlier)
    {
      part.start[earlier] -= m_Margin[earlier];
      part.size[earlier] = 1;
    }
    part.size[0] = m_Coefficients.stride[axis];
    part.size[axis] = 1;
    return part;
  }

  std::int64_t
  ColumnsPerTask(unsigned int axis) const
  {
    constexpr std::int64_t elementsPerTask = 1 << 18;
    return RoundUp(elementsPerTask / m_Coefficients.box.size[axis] + 1, 4 * StripWidth<TReal>);
  }

  /** Fills the margins of `count` adjacent lines where no filter runs. */
  void
  Extend(unsigned int axis, TReal * lines, std::int64_t count) const
  {
    const std::int64_t size = m_Coefficients.box.size[axis];
    const std::int64_t stride = m_Coefficients.stride[axis];
    for (std::int64_t i = 0; i < m_Margin[axis]; ++i)
    {
      for (const std::int64_t k : { -1 - i, size + i })
      {
        std::copy_n(lines + FoldIndex(k, size, m_Boundary) * stride, count, lines + k * stride);
      }
    }
  }

  /** The processor's own prefetching does not follow rows that lie far apart. */
  static void
  FetchRowAhead(const InputBuffer & samples, const void * row)
  {
    constexpr std::int64_t rowsAhead = 2;
    constexpr std::int64_t mostBytes = 4096;
    const std::int64_t     length = samples.box.size[0] * samples.stride[0];
    if (samples.stride[0] != 1 || samples.stride[1] < 2 * length)
    {
      return;
    }
    const std::int64_t scalarSize = SizeOf(samples.type);
    for (std::int64_t i = 0; i < std::min(length * scalarSize, mostBytes); i += CacheLine)
    {
      FetchAhead(static_cast<const std::byte *>(row), rowsAhead * samples.stride[1] * scalarSize + i);
    }
  }

  void
  FilterRows(const InputBuffer & samples, const Box & rows, std::int64_t channel)
  {
    const auto &       plan = m_Plans[0];
    const auto         load = SelectRowConverters<TReal>(samples.type).load;
    const std::int64_t width =
      TakesLinesSingly(rows.size[0], rows.size[1]) ? 1 : std::min<std::int64_t>(rows.size[1], StripWidth<TReal>);
    const auto scratch = AllocateAligned<TReal>(plan ? m_Routines.ScratchSize(*plan, width) : 0);

    const std::int64_t size = rows.size[0];
    const RowCheck     isFinite = SelectFiniteCheck(ScalarTypeOf<TReal>());
    const bool         checksRows = !Filters() && !IsInteger(samples.type);
    const bool         readInPlace = plan && samples.type == ScalarTypeOf<TReal>() && samples.stride[0] == 1;
    const TReal *      sources[StripWidth<TReal>];
    TReal *            strip[StripWidth<TReal>];
    int                count = 0;
    ForEachRow(rows, [&](const Index & index) {
      TReal *      line = strip[count] = At(index, channel);
      const void * source = samples.At(index, channel);
      sources[count++] = readInPlace ? static_cast<const TReal *>(source) : line;
      if (!readInPlace)
      {
        FetchRowAhead(samples, source);
        load(source, samples.stride[0], size, line);
      }
      if (checksRows && !isFinite(line, 1, size))
      {
        m_CopiedNotFinite = true;
      }
      // The later passes also run over the gap that aligns the next row.
      std::fill(line + size + m_Margin[0], line - m_Margin[0] + m_Coefficients.stride[1], TReal{});
      if (!plan)
      {
        Extend(0, line, 1);
        count = 0;
      }
      else if (count == width || index[1] + 1 == rows.start[1] + rows.size[1])
      {
        m_Routines.filterRows(*plan, sources, strip, count, scratch.get());
        count = 0;
      }
    });
  }

  void
  FilterColumns(unsigned int axis, const Box & columns, std::int64_t channel) const
  {
    TReal * lines = At(columns.start, channel);
    if (const auto & plan = m_Plans[axis])
    {
      const std::int64_t width = TakesLinesSingly(plan->size, columns.size[0]) ? 1 : columns.size[0];
      const auto         scratch = AllocateAligned<TReal>(m_Routines.ScratchSize(*plan, width));
      const std::int64_t stride = m_Coefficients.stride[axis];
      for (std::int64_t i = 0; i < columns.size[0]; i += width)
      {
        m_Routines.filterColumns(*plan, lines + i, stride, lines + i, stride, width, scratch.get());
      }
    }
    else
    {
      Extend(axis, lines, columns.size[0]);
    }
  }

  Boundary                                                m_Boundary;
  SliceSpline                                             m_Slices;
  OutputBuffer                                            m_Coefficients;
  Index                                                   m_Margin;
  std::array<std::optional<LineFilter>, MaximumDimension> m_Plans;
  LineRoutines<TReal>                                     m_Routines{ SelectLineRoutines<TReal>() };
  std::atomic<bool>                                       m_CopiedNotFinite{};
};
} // namespace ginterp::detail

#endif
