#include "engine/prefilter/Prefilter.h"

#include "base/FlushDenormals.h"
#include "engine/image/Convert.h"
#include "engine/geometry/Folding.h"
#include "engine/image/Rows.h"
#include "engine/prefilter/Holes.h"
#include "engine/prefilter/LineFilter.h"
#include "engine/prefilter/Coefficients.h"

#include <cmath>
#include <limits>

namespace ginterp::detail
{
namespace
{
/** The separable prefilter, one pass per axis. The pass along an axis fills that axis's margins. */
template <typename TReal>
class Passes
{
public:
  Passes(const Model & model, const OutputBuffer & coefficients, const Index & margin)
    : m_Boundary(model.boundary)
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
  Run(const InputBuffer & samples, const Executor & executor) const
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
        FilterRows(samples, rows, channel);
        if (byPlanes)
        {
          FilterColumns(1, Columns(1, rows), channel);
        }
      });
    for (const unsigned int axis : laterAxes)
    {
      const Box columns = Columns(axis, box);
      inTiles(columns, { ColumnsPerTask(axis), 1, 1, 1 }, share, [&](const Box & part, auto channel) {
        FilterColumns(axis, part, channel);
      });
    }
  }

  /** One bad value reaches every element along the filtered axes, so the first of them speaks for all. */
  bool
  IsFinite(std::int64_t channel) const
  {
    Box  probes = m_Coefficients.box;
    bool filtered = false;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      probes.size[axis] = m_Plans[axis] ? 1 : probes.size[axis];
      filtered = filtered || m_Plans[axis];
    }
    bool finite = true;
    if (filtered)
    {
      ForEachIndex(probes, [&](const Index & index) { finite = finite && std::isfinite(*At(index, channel)); });
    }
    return finite;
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

  void
  FilterRows(const InputBuffer & samples, const Box & rows, std::int64_t channel) const
  {
    const auto & plan = m_Plans[0];
    const auto   load = SelectRowConverters<TReal>(samples.type).load;
    const auto   scratch = AllocateAligned<TReal>(plan ? m_Routines.ScratchSize(*plan, rows.size[1]) : 0);

    const std::int64_t size = rows.size[0];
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
        load(source, samples.stride[0], size, line);
      }
      // The later passes also run over the gap that aligns the next row.
      std::fill(line + size + m_Margin[0], line - m_Margin[0] + m_Coefficients.stride[1], TReal{});
      if (!plan)
      {
        Extend(0, line, 1);
        count = 0;
      }
      else if (count == StripWidth<TReal> || index[1] + 1 == rows.start[1] + rows.size[1])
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
      const auto         scratch = AllocateAligned<TReal>(m_Routines.ScratchSize(*plan, columns.size[0]));
      const std::int64_t stride = m_Coefficients.stride[axis];
      m_Routines.filterColumns(*plan, lines, stride, lines, stride, columns.size[0], scratch.get());
    }
    else
    {
      Extend(axis, lines, columns.size[0]);
    }
  }

  Boundary                                                m_Boundary;
  OutputBuffer                                            m_Coefficients;
  Index                                                   m_Margin;
  std::array<std::optional<LineFilter>, MaximumDimension> m_Plans;
  LineRoutines<TReal>                                     m_Routines{ SelectLineRoutines<TReal>() };
};

/** How many steps from a known sample a hole's value still matters near that sample. The prefilter's responses along
 * the axes multiply, so its horizon counts once. A periodic image also meets its holes from their far side. */
std::int64_t
DepthThatMatters(const Model & model, ScalarType type)
{
  const Index  reach = ReachOf(model, type);
  std::int64_t depth = *std::max_element(reach.begin(), reach.end());
  for (const Kernel & kernel : model.kernels)
  {
    depth += (kernel.GetSupport() - 1) / 2;
  }
  return model.boundary == Boundary::Periodic ? AnyDepth : depth;
}

template <typename TReal>
bool
PrefilterAs(const InputBuffer &                samples,
            const std::optional<InputBuffer> & mask,
            const Model &                      model,
            const OutputBuffer &               coefficients,
            const Index &                      margin,
            const Executor &                   executor)
{
  // Most images are clean, and the result shows those that are not, so nobody pays for a search beforehand.
  const Passes<TReal> passes(model, coefficients, margin);
  const bool          hasHoles = mask || ShowsHoles(samples);
  if (!hasHoles)
  {
    passes.Run(samples, executor);
  }
  for (std::int64_t channel = 0; channel < samples.channels; ++channel)
  {
    if (!hasHoles && passes.IsFinite(channel))
    {
      continue;
    }
    const Patched<TReal> patched(samples.Channel(channel), mask, DepthThatMatters(model, coefficients.type));
    const OutputBuffer   target = coefficients.Channel(channel);
    Passes<TReal>(model, target, margin)
      .Run(patched.GetSamples(), executor.Part(hasHoles ? 1 / static_cast<double>(samples.channels) : 0));
    if (!passes.IsFinite(channel))
    {
      return false;
    }
    patched.MarkNotFinite(target);
  }
  return true;
}
} // namespace

bool
Prefilter(const InputBuffer &                samples,
          const std::optional<InputBuffer> & mask,
          const Model &                      model,
          const OutputBuffer &               coefficients,
          const Index &                      margin,
          const Executor &                   executor)
{
  const auto run = coefficients.type == ScalarType::Float32 ? PrefilterAs<float> : PrefilterAs<double>;
  return run(samples, mask, model, coefficients, margin, executor);
}

void
RefuseOverflow()
{
  throw Error("The image's values are so large that their coefficients overflow; scale them down, "
              "or choose a kernel without a prefilter, such as keys.");
}
} // namespace ginterp::detail
