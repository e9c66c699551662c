#ifndef ginterp_engine_sample_routines_BatchSampler_h
#define ginterp_engine_sample_routines_BatchSampler_h

#include "base/Assert.h"
#include "engine/geometry/Coordinates.h"
#include "engine/prefilter/CoefficientArray.h"
#include "engine/sample/routines/BesideHoles.h"
#include "engine/sample/routines/PointRoutines.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
/** The taps and weights of a batch of points, with the lanes across the points. */
template <typename TReal>
struct BatchStencil
{
  static constexpr int Capacity = PointBatch::Capacity;

  alignas(CacheLine) std::int64_t offset[Capacity];
  alignas(CacheLine) TReal fraction[MaximumDimension][Capacity]{};
  alignas(CacheLine) TReal weights[MaximumDimension][Kernel::MaximumSupport][Capacity];

  /** By group of four taps along axis 0, point and tap: the sums over the other axes. */
  alignas(CacheLine) TReal partial[Kernel::MaximumSupport / 4][4 * Capacity]{};

  int begin{};
  int end{};

  /** Whether the points are consecutive samples of a row, of which only the first has been located. */
  bool isRun{};

  /** Sampling also fetches into the cache what lies this many elements beyond some of the points. */
  std::int64_t ahead{};
  unsigned int turn{};
};

template <typename TReal>
struct BatchRoutines
{
  void (*findCells)(const CoefficientArray<TReal> &, const PointBatch &, BatchStencil<TReal> &);
  void (*findCellsOnLine)(const CoefficientArray<TReal> &, const PointLine &, BatchStencil<TReal> &);

  /** Null if `sample` needs no stored weights. */
  void (*weigh)(const CoefficientArray<TReal> &, BatchStencil<TReal> &);
  void (*sample)(const CoefficientArray<TReal> &, std::int64_t channel, BatchStencil<TReal> &, TReal * values);
};

template <typename TReal>
BatchRoutines<TReal>
SelectBatchRoutines(const CoefficientArray<TReal> & array);

/** Evaluates coefficients of type TReal at a batch of points, for one thread. The weights serve every channel. */
template <typename TReal>
class BatchSampler
{
public:
  explicit BatchSampler(const Coefficients & coefficients)
    : m_AtJumps(SelectPointRoutines(coefficients))
    , m_Coefficients(coefficients)
    , m_Array(ArrayOf<TReal>(coefficients))
    , m_Routines(SelectBatchRoutines(m_Array))
  {}

  /** Prepares the points begin ... end-1, which stay alive. Any that lies beyond [-1, size] is held there. */
  void
  Locate(const PointBatch & points, int begin, int end)
  {
    m_Points = &points;
    m_Stencil.begin = begin;
    m_Stencil.end = end;
    m_Routines.findCells(m_Array, points, m_Stencil);
    Weigh();

    m_OnJumps = 0;
    if (m_MayJump)
    {
      FindJumps();
    }
  }

  /** The same for points of a line. They are written to `points` only if they are needed there. */
  void
  Locate(const PointLine & line, int begin, int end, PointBatch & points)
  {
    if (m_MayJump || m_Coefficients.IsSpoiled())
    {
      MapLine(line, end, points);
      Locate(points, begin, end);
      return;
    }
    m_Stencil.begin = begin;
    m_Stencil.end = end;
    m_Routines.findCellsOnLine(m_Array, line, m_Stencil);
    Weigh();
  }

  /** A hint: later points will lie this far from the present ones. */
  void
  LookAhead(const Vector & distance)
  {
    m_Stencil.ahead = 0;
    for (int a = 0; a < m_Array.axisCount; ++a)
    {
      const CoefficientAxis<TReal> & axis = m_Array.axes[a];
      const double                   fromFirstTap = distance[axis.imageAxis] + (axis.taps - 1) / 2.0;
      if (std::abs(fromFirstTap) < static_cast<double>(axis.size))
      {
        m_Stencil.ahead += std::llround(fromFirstTap) * axis.stride;
      }
    }
  }

  /** Sets those points' elements of `values`, an aligned array of PointBatch::Capacity, and may overwrite others. */
  void
  Sample(std::int64_t channel, TReal * values)
  {
    m_Routines.sample(m_Array, channel, m_Stencil, values);
    ForEachPoint(m_OnJumps, [&](int i) {
      double value{};
      m_AtJumps.value(&m_Array, m_Points->Get(i).data(), channel, 1, &value);
      values[i] = static_cast<TReal>(value);
    });
    if (m_Coefficients.IsSpoiled())
    {
      Rescue(channel, values);
    }
  }

private:
  /** Wider than any Model::tieTolerance. */
  static constexpr auto NearJump = static_cast<TReal>(1e-5);

  /** Where a kernel jumps, the value is the mean of both sides, which only the routines for single points compute. */
  void
  FindJumps()
  {
    for (int a = 0; a < m_Array.interpolatedCount; ++a)
    {
      if (m_Array.axes[a].regularity >= 0)
      {
        continue;
      }
      for (int i = m_Stencil.begin; i < m_Stencil.end; ++i)
      {
        const TReal fraction = m_Stencil.fraction[a][i];
        m_OnJumps |= PointSet{ fraction < NearJump || fraction > 1 - NearJump } << i;
      }
    }
  }

  /** Only a point on a sample or a midpoint has taps without weight, through which a NaN must not spread. */
  void
  Rescue(std::int64_t channel, TReal * values) const
  {
    const auto isNearHalf = [](TReal t) {
      return std::abs(std::abs(t - TReal{ 0.5 }) - TReal{ 0.25 }) > TReal{ 0.25 } - NearJump;
    };
    for (int a = 0; a < m_Array.interpolatedCount; ++a)
    {
      // Counting is vectorised, and nearly always finds none.
      const TReal * fractions = m_Stencil.fraction[a];
      int           found = 0;
      for (int i = m_Stencil.begin; i < m_Stencil.end; ++i)
      {
        found += int{ isNearHalf(fractions[i]) };
      }
      if (found == 0)
      {
        continue;
      }
      for (int i = m_Stencil.begin; i < m_Stencil.end; ++i)
      {
        if (!std::isfinite(values[i]) && isNearHalf(fractions[i]))
        {
          values[i] =
            static_cast<TReal>(RescueBesideHoles(values[i], m_Coefficients, m_Points->Get(i).data(), channel));
        }
      }
    }
  }

  void
  Weigh()
  {
    GINTERP_ASSERT(0 <= m_Stencil.begin && m_Stencil.begin <= m_Stencil.end && m_Stencil.end <= PointBatch::Capacity);
    if (m_Routines.weigh != nullptr)
    {
      m_Routines.weigh(m_Array, m_Stencil);
    }
  }

  BatchStencil<TReal>             m_Stencil;
  PointRoutines                   m_AtJumps;
  const Coefficients &            m_Coefficients;
  const CoefficientArray<TReal> & m_Array;
  BatchRoutines<TReal>            m_Routines;
  const PointBatch *              m_Points{};
  PointSet                        m_OnJumps{};
  const bool m_MayJump{ std::any_of(m_Array.axes, m_Array.axes + m_Array.interpolatedCount, [](const auto & axis) {
    return axis.regularity < 0;
  }) };
};
} // namespace ginterp::detail

#endif
