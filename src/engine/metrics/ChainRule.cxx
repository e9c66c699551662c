#include "engine/metrics/ChainRule.h"

#include "base/Assert.h"
#include "engine/geometry/Vectors.h"

#include <algorithm>

namespace ginterp::detail
{
namespace
{
using StageKind = TransformStage::Kind;

/** Replaces each slope by the derivative before the stage. `entries` are needed unless the stage is affine. */
void
PassBack(const TransformStage & stage, const PointBatch & entries, PointBatch & slopes)
{
  if (stage.mapping.IsAffine())
  {
    const Matrix & matrix = stage.mapping.GetFirst().matrix;
    ApplyAffine({ { Column(matrix, 0), Column(matrix, 1), Column(matrix, 2), Column(matrix, 3) }, {} }, slopes, slopes);
    return;
  }
  for (int i = 0; i < slopes.count; ++i)
  {
    if (const Vector slope = slopes.Get(i); slope != Vector{})
    {
      slopes.Set(i, ChainGradient<3>(slope, stage.slopeAt(entries.Get(i))));
    }
  }
}

template <typename TReal>
void
AddToPixel(void *             derivative,
           std::int64_t       pixel,
           unsigned int       dimension,
           const PointBatch & slopes,
           int                first,
           int                count)
{
  TReal * vectors = static_cast<TReal *>(derivative) + pixel * dimension;
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    for (std::int64_t i = 0; i < count; ++i)
    {
      vectors[i * dimension + axis] += static_cast<TReal>(slopes.coordinate[axis][first + i]);
    }
  }
}
} // namespace

ChainRule::ChainRule(const Comparison & job, const Domain & domain)
  : m_Job(job)
  , m_Domain(domain)
  , m_Routines(SelectMetricRoutines(job.dimension))
  , m_ToPixels(domain.ToPhysical().Then(Mapping(job.domain.IndexToPhysical().Inverse())))
{
  Mapping toEntry = domain.ToPhysical();
  for (const TransformStage & stage : job.stages)
  {
    Link link{ &stage, toEntry };
    toEntry = toEntry.Then(stage.mapping);
    link.firstSum = m_SumCount;
    if (stage.kind == StageKind::Linear)
    {
      link.toEntry = link.toEntry.Then(Mapping(Affine{ IdentityMatrix, Difference({}, job.domain.Centre()) }));
      m_SumCount += std::int64_t{ job.dimension + 1 } * job.dimension;
    }
    else if (stage.kind == StageKind::BSpline)
    {
      const auto nodes = InputBuffer::Dense(nullptr, ScalarType::Float64, stage.lattice.box, job.dimension);
      link.lattice = LatticeOf(nodes, nodes.box, stage.lattice, stage.degree, 0);
      m_SumCount += nodes.box.Count() * job.dimension;
    }
    m_IsLocal = m_IsLocal || stage.kind == StageKind::Field;
    if (stage.kind != StageKind::Frozen || !m_Links.empty())
    {
      m_Links.push_back(link);
    }
  }
  GINTERP_ASSERT(!m_IsLocal || m_SumCount == 0);
}

void
ChainRule::AddToField(const Box & batch, const PointBatch & slopes, PointBatch & scratch) const
{
  // NOLINTNEXTLINE(bugprone-unchecked-optional-access): only a job with a derivative gets here.
  const OutputBuffer & derivative = *m_Job.derivative;
  const auto           add = derivative.type == ScalarType::Float32 ? AddToPixel<float> : AddToPixel<double>;
  const Box &          box = m_Job.domain.box;
  if (!m_Domain.IsList())
  {
    add(derivative.data,
        InputBuffer::Dense(nullptr, derivative.type, box).OffsetOf(batch.start),
        m_Job.dimension,
        slopes,
        0,
        slopes.count);
    return;
  }
  m_Domain.Map(m_ToPixels, batch, scratch);
  for (int i = 0; i < slopes.count; ++i)
  {
    if (const std::int64_t pixel = NearestPixel(scratch.Get(i), box); pixel >= 0)
    {
      add(derivative.data, pixel, m_Job.dimension, slopes, i, 1);
    }
  }
}

void
ChainRule::Add(const Box & batch, PointBatch & slopes, PointBatch & scratch, double * sums) const
{
  for (auto link = m_Links.rbegin(); link != m_Links.rend(); ++link)
  {
    const TransformStage & stage = *link->stage;
    const bool             passes = link + 1 != m_Links.rend();
    if (stage.kind == StageKind::Linear || stage.kind == StageKind::BSpline || (passes && !stage.mapping.IsAffine()))
    {
      m_Domain.Map(link->toEntry, batch, scratch);
    }
    if (stage.kind == StageKind::Linear)
    {
      m_Routines.addMoments(scratch, slopes, sums + link->firstSum);
    }
    else if (stage.kind == StageKind::BSpline)
    {
      m_Routines.addToNodes(link->lattice, scratch, slopes, sums + link->firstSum);
    }
    else if (stage.kind == StageKind::Field)
    {
      AddToField(batch, slopes, scratch);
    }
    if (passes)
    {
      PassBack(stage, scratch, slopes);
    }
  }
}

void
ChainRule::Finish(const double * sums, double scale) const
{
  const std::int64_t  dimension = m_Job.dimension;
  std::vector<double> values;
  for (const Link & link : m_Links)
  {
    const TransformStage & stage = *link.stage;
    const double *         own = sums + link.firstSum;
    if (stage.kind == StageKind::Linear)
    {
      const auto count = static_cast<std::int64_t>(stage.jacobians[0].size()) / dimension;
      for (std::int64_t p = 0; p < count; ++p)
      {
        double sum = 0;
        for (std::int64_t n = 0; n < (dimension + 1) * dimension; ++n)
        {
          sum += own[n] * stage.jacobians[n / dimension][n % dimension * count + p];
        }
        values.push_back(scale * sum);
      }
    }
    else if (stage.kind == StageKind::BSpline)
    {
      const std::int64_t nodes = stage.lattice.box.Count();
      for (std::int64_t p = 0; p < nodes * dimension; ++p)
      {
        values.push_back(scale * own[p % nodes * dimension + p / nodes]);
      }
    }
  }
  if (m_Job.derivative && !m_IsLocal)
  {
    GINTERP_ASSERT(static_cast<std::int64_t>(values.size()) == m_Job.derivative->box.size[0]);
    SelectRowConverters<double>(m_Job.derivative->type)
      .store(values.data(), m_Job.derivative->box.size[0], m_Job.derivative->data, 1);
  }
}
} // namespace ginterp::detail
