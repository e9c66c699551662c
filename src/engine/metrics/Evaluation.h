#ifndef ginterp_engine_metrics_Evaluation_h
#define ginterp_engine_metrics_Evaluation_h

#include "engine/metrics/ChainRule.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
/** Both images at a batch of points. The values are zero for the points that do not count. */
struct ValuePairs
{
  Box      box;
  int      count{};
  PointSet counted{};

  alignas(64) double fixed[PointBatch::Capacity];
  alignas(64) double moving[PointBatch::Capacity];

  /** For a formula to set: minus the metric's derivative by each moving value. */
  alignas(64) double weight[PointBatch::Capacity];
};

/** One evaluation of a metric: passes over the points that map, sample, apply a formula and add up. */
class Evaluation
{
public:
  /** Adds a batch's share to the sums. Each task works on its own copy, which sees consecutive batches. */
  using Formula = std::function<void(ValuePairs & pairs, double * sums)>;

  /** Where a pass gets the moving image's values. */
  enum class Values : std::uint8_t
  {
    Sample,
    SampleAndKeep,
    Kept
  };

  Evaluation(const Comparison & job, const Domain & domain, MetricCache & cache, const Executor & executor);

  /** Returns the formula's sums. With `differentiates`, the formula also sets the weights, which go to the derivative
   * if the job has one. The sums are added in an order that the threads do not change. */
  std::vector<double>
  Sum(Values values, std::int64_t sumCount, bool differentiates, const Formula & formula);

  /** Ends a pass that differentiated. As in ITK, a field's derivative is not divided. */
  void
  WriteDerivative(double divisor) const;

  /** Fills `pairs` with what was kept of a batch. */
  void
  Recall(std::int64_t batch, ValuePairs & pairs) const;

private:
  struct Worker;

  void
  PrepareFixedValues();

  /** Sets the batch's points, and the fixed image's part of `pairs`. */
  void
  StartBatch(std::int64_t batch, ValuePairs & pairs) const;

  void
  SampleMoving(Worker & worker) const;

  void
  Differentiate(Worker & worker, double * sums) const;

  const Comparison &    m_Job;
  const Domain &        m_Domain;
  MetricCache &         m_Cache;
  const Executor &      m_Executor;
  MetricRoutines        m_Routines;
  ChainRule             m_ChainRule;
  Mapping               m_ToMoving;
  InputBuffer           m_FixedValues;
  RowLoader<double>     m_LoadFixed;
  RowConverters<double> m_Moving;
  std::vector<PointSet> m_Counted;
  std::vector<double>   m_ChainSums;
};

/** The sum of term(i) for i < count. Four running sums hide the latency of the additions. */
template <typename TTerm>
double
SumOver(int count, TTerm term)
{
  double sums[4]{};
  int    i = 0;
  for (; i + 4 <= count; i += 4)
  {
    for (int k = 0; k < 4; ++k)
    {
      sums[k] += term(i + k);
    }
  }
  for (; i < count; ++i)
  {
    sums[0] += term(i);
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}
} // namespace ginterp::detail

#endif
