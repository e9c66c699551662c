#include "ginterp/detail/geometry/Mapping.h"

#include "base/Assert.h"
#include "engine/geometry/Coordinates.h"
#include "engine/geometry/maps/CoarseRows.h"
#include "engine/geometry/maps/Inversion.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
namespace
{
template <typename TIterator>
void
ApplySteps(TIterator step, TIterator end, PointBatch & points)
{
  for (; step != end; ++step)
  {
    step->map(points);
    ApplyAffine(step->after, points, points);
  }
}

/** For a paged field: the page that moves the first `count` points of a line. */
std::shared_ptr<const Mapping>
PageAlong(const PointMap & map, const PointLine & line, int count)
{
  const auto * paged = map.target<PagedMap>();
  if (paged == nullptr)
  {
    return nullptr;
  }
  Bounds ends;
  for (const double along : { line.first, line.first + count - 1 })
  {
    Vector end = line.origin;
    std::transform(end.begin(), end.end(), line.step.begin(), end.begin(), [along](double x, double step) {
      return x + along * step;
    });
    ends.Include(paged->lattice.toCells(end));
  }
  return paged->PageFor(ends);
}
} // namespace

Mapping
Mapping::Then(const Mapping & next) const
{
  Mapping  chain = *this;
  Affine & last = m_Steps.empty() ? chain.m_First : chain.m_Steps.back().after;
  last = last.Then(next.m_First);
  chain.m_Steps.insert(chain.m_Steps.end(), next.m_Steps.begin(), next.m_Steps.end());
  return chain;
}

bool
Mapping::IsFinite() const
{
  return m_First.IsFinite() &&
         std::all_of(m_Steps.begin(), m_Steps.end(), [](const Step & step) { return step.after.IsFinite(); });
}

bool
Mapping::IsSingular() const
{
  return !m_First.IsInvertible() ||
         std::any_of(m_Steps.begin(), m_Steps.end(), [](const Step & step) { return !step.after.IsInvertible(); });
}

Mapping
Mapping::Inverse() const
{
  Mapping inverse(m_First.Inverse());
  for (const Step & step : m_Steps)
  {
    inverse = Mapping(step.after.Inverse()).Then(InverseOf(step)).Then(inverse);
  }
  return inverse;
}

Mapping
Mapping::InverseOf(const Step & step)
{
  if (step.forward)
  {
    return Mapping(step.forward);
  }
  const auto failed = std::make_shared<std::atomic<bool>>(false);
  const auto invert = [forward = Mapping(step.map), failed](PointBatch & points) {
    const PointSet missed = FindPreimages(forward, points);
    if (missed != 0)
    {
      *failed = true;
    }
    return missed;
  };
  const auto invertOrDrop = [invert](PointBatch & points) {
    ForEachPoint(invert(points), [&points](int i) { points.Set(i, { NAN, NAN, NAN, points.coordinate[3][i] }); });
  };
  Mapping inverse;
  inverse.m_Steps = { { invertOrDrop, {}, step.map, invert, failed } };
  return inverse;
}

Mapping
Mapping::WithNearestPreimages() const
{
  Mapping chain = *this;
  for (Step & step : chain.m_Steps)
  {
    if (step.toNearestPreimages)
    {
      step.map = step.toNearestPreimages;
    }
  }
  return chain;
}

bool
Mapping::TakeFailure() const
{
  bool hasFailed = false;
  for (const Step & step : m_Steps)
  {
    if (step.failed && step.failed->exchange(false))
    {
      hasFailed = true;
    }
  }
  return hasFailed;
}

void
Mapping::ApplyRest(PointBatch & points) const
{
  GINTERP_ASSERT(points.count >= 0 && points.count <= PointBatch::Capacity);
  ApplySteps(m_Steps.begin(), m_Steps.end(), points);
}

void
Mapping::ApplyRest(const PointLine & line, int count, PointBatch & points) const
{
  auto         step = m_Steps.begin();
  const auto * first = IsAffine() ? nullptr : step->map.target<LatticeMap>();
  if (first != nullptr && TryToMapCoarseRow(first->lattice, step->after, line, count, points))
  {
    ++step;
  }
  else if (const auto page = IsAffine() ? nullptr : PageAlong(step->map, line, count))
  {
    page->ApplyRest(line, count, points);
    ApplyAffine(step->after, points, points);
    ++step;
  }
  else
  {
    MapLine(line, count, points);
  }
  ApplySteps(step, m_Steps.end(), points);
}

Vector
Mapping::operator()(const Vector & point) const
{
  Vector     moved = m_First(point);
  PointBatch batch;
  batch.count = 1;
  batch.Set(0, moved);
  ApplyRest(batch);
  return batch.Get(0);
}
} // namespace ginterp::detail
