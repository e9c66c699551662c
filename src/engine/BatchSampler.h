#ifndef ginterp_engine_BatchSampler_h
#define ginterp_engine_BatchSampler_h

#include "engine/CoefficientArray.h"
#include "engine/Coordinates.h"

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
};

template <typename TReal>
struct BatchRoutines
{
  void (*locate)(const CoefficientArray<TReal> &, const PointBatch &, BatchStencil<TReal> &);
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
    : m_Coefficients(coefficients)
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
    m_Routines.locate(m_Array, points, m_Stencil);

    m_OnJumps = 0;
    for (int a = 0; a < m_Array.interpolatedCount; ++a)
    {
      for (int i = begin; m_Array.axes[a].regularity < 0 && i < end; ++i)
      {
        m_OnJumps |= PointSet{ m_Stencil.fraction[a][i] == 0 } << i;
      }
    }
  }

  /** Sets those points' elements of `values`, an aligned array of PointBatch::Capacity, and may overwrite others. */
  void
  Sample(std::int64_t channel, TReal * values)
  {
    m_Routines.sample(m_Array, channel, m_Stencil, values);
    for (int i = m_Stencil.begin; m_OnJumps != 0 && i < m_Stencil.end; ++i)
    {
      if (Contains(m_OnJumps, i))
      {
        double value{};
        m_Coefficients.Evaluate(m_Points->Get(i), channel, 1, &value);
        values[i] = static_cast<TReal>(value);
      }
    }
  }

private:
  BatchStencil<TReal>             m_Stencil;
  const Coefficients &            m_Coefficients;
  const CoefficientArray<TReal> & m_Array;
  BatchRoutines<TReal>            m_Routines;
  const PointBatch *              m_Points{};
  PointSet                        m_OnJumps{};
};
} // namespace ginterp::detail

#endif
