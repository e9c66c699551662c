#ifndef ginterp_engine_metrics_ChainRule_h
#define ginterp_engine_metrics_ChainRule_h

#include "engine/walk/Domain.h"
#include "engine/metrics/MetricRoutines.h"
#include "ginterp/detail/metrics/Comparison.h"

namespace ginterp::detail
{
/** Carries a metric's derivative by the moved points back to the transform's parameters, from its last stage to its
 * first. No point's Jacobian is formed: a linear stage needs only moments, and a B-spline only the nodes of a cell. */
class ChainRule
{
public:
  ChainRule(const Comparison & job, const Domain & domain);

  /** Whether each pixel has parameters of its own, to which Add writes at once. */
  bool
  IsLocal() const
  {
    return m_IsLocal;
  }

  /** The number of sums that Add adds to. */
  std::int64_t
  SumCount() const
  {
    return m_SumCount;
  }

  /** `slopes` holds the derivative by each moved point of the batch, and is spoilt. `scratch` is the thread's own. */
  void
  Add(const Box & batch, PointBatch & slopes, PointBatch & scratch, double * sums) const;

  /** Writes the job's derivative, times `scale`, from the total sums. */
  void
  Finish(const double * sums, double scale) const;

private:
  struct Link
  {
    const TransformStage * stage;
    Mapping                toEntry; // for a linear stage, to the place relative to the domain's centre
    DisplacementLattice    lattice{};
    std::int64_t           firstSum{};
  };

  void
  AddToField(const Box & batch, const PointBatch & slopes, PointBatch & scratch) const;

  const Comparison & m_Job;
  const Domain &     m_Domain;
  MetricRoutines     m_Routines;
  Mapping            m_ToPixels;

  /** From the first stage with parameters on. */
  std::vector<Link> m_Links;
  std::int64_t      m_SumCount{};
  bool              m_IsLocal{};
};
} // namespace ginterp::detail

#endif
