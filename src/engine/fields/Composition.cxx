#include "engine/walk/Domain.h"
#include "ginterp/detail/fields/FieldFilters.h"

#include <limits>

namespace ginterp::detail
{
namespace
{
/** The share of each miss that itk::InvertDisplacementFieldImageFilter takes back in one step. */
constexpr double FirstStepShare = 0.75;
constexpr double LaterStepShare = 0.5;

/** Calls visit(zero, dimension), with the field's scalar type and its dimension as a constant. */
template <typename TVisitor>
void
VisitFieldType(const InputBuffer & field, const TVisitor & visit)
{
  const auto withType = [&](auto dimension) {
    if (field.type == ScalarType::Float32)
    {
      visit(float{}, dimension);
    }
    else
    {
      visit(double{}, dimension);
    }
  };
  if (field.channels == 2)
  {
    withType(std::integral_constant<int, 2>{});
  }
  else
  {
    withType(std::integral_constant<int, 3>{});
  }
}

/** Composes the vectors of one batch. */
class BatchComposer
{
public:
  BatchComposer(const Domain & domain, const PointMap & second)
    : m_Domain(domain)
    , m_Second(second)
  {}

  template <int VDimension, typename TReal>
  void
  Compose(const Box & batch, const TReal * first, TReal * composed)
  {
    m_Domain.Map(m_Domain.ToPhysical(), batch, m_Starts);
    const std::int64_t count = m_Ends.count = m_Starts.count;
    for (std::int64_t i = 0; i < count; ++i)
    {
      for (int axis = 0; axis < VDimension; ++axis)
      {
        m_Ends.coordinate[axis][i] = m_Starts.coordinate[axis][i] + first[i * VDimension + axis];
      }
    }
    m_Second(m_Ends);
    for (std::int64_t i = 0; i < count; ++i)
    {
      for (int axis = 0; axis < VDimension; ++axis)
      {
        composed[i * VDimension + axis] = static_cast<TReal>(m_Ends.coordinate[axis][i] - m_Starts.coordinate[axis][i]);
      }
    }
  }

private:
  PointBatch       m_Starts;
  PointBatch       m_Ends;
  const Domain &   m_Domain;
  const PointMap & m_Second;
};

template <int VDimension, typename TReal>
class FieldInverter
{
public:
  FieldInverter(const FieldInversion & job, const OutputBuffer & inverse, const Executor & executor)
    : m_Job(job)
    , m_Inverse(inverse)
    , m_Executor(executor)
    , m_Domain(job.grid, std::nullopt)
    , m_Misses(inverse.type, inverse.box, VDimension)
    , m_Errors(m_Domain.GetBatches().Count())
  {
    for (int axis = 0; axis < VDimension; ++axis)
    {
      m_PerSpacing[axis] = static_cast<TReal>(1 / job.grid.spacing[axis]);
    }
  }

  /** Each pass takes the step that the last one found, and measures again while the vectors are in the cache. */
  InversionError
  Run()
  {
    InversionError error{ std::numeric_limits<TReal>::max(), std::numeric_limits<TReal>::max() };
    for (unsigned int steps = 0;; ++steps)
    {
      const bool goesOn =
        steps < m_Job.mostIterations && error.largest > m_Job.tolerance.largest && error.mean > m_Job.tolerance.mean;
      ForEachBatch(m_Domain, m_Executor, [&] {
        return [&, composer = BatchComposer(m_Domain, m_Job.forward)](std::int64_t n, const Box & batch) mutable {
          auto * vectors = static_cast<TReal *>(m_Inverse.At(batch.start));
          auto * misses = static_cast<TReal *>(m_Misses.GetBuffer().At(batch.start));
          if (steps > 0)
          {
            Step(
              batch, steps == 1 ? FirstStepShare : LaterStepShare, static_cast<TReal>(error.largest), misses, vectors);
          }
          if (goesOn)
          {
            composer.Compose<VDimension>(batch, vectors, misses);
            m_Errors[n] = Measure(misses, batch.size[0]);
          }
        };
      });
      if (!goesOn)
      {
        return error;
      }
      error = {};
      for (const InversionError & part : m_Errors)
      {
        error = { error.mean + part.mean, std::max(error.largest, part.largest) };
      }
      error.mean /= static_cast<double>(m_Inverse.box.Count());
    }
  }

private:
  TReal
  SquareInPixels(const TReal * vector) const
  {
    TReal square = 0;
    for (int axis = 0; axis < VDimension; ++axis)
    {
      square += (vector[axis] * m_PerSpacing[axis]) * (vector[axis] * m_PerSpacing[axis]);
    }
    return square;
  }

  /** The `mean` is still a sum. */
  InversionError
  Measure(const TReal * misses, std::int64_t count) const
  {
    InversionError error;
    for (std::int64_t i = 0; i < count; ++i)
    {
      const double length = std::sqrt(SquareInPixels(misses + i * VDimension));
      error = { error.mean + length, std::max(error.largest, length) };
    }
    return error;
  }

  /** Takes a share of each miss back. No miss counts for more than that share of the largest. */
  void
  Step(const Box & batch, TReal share, TReal largest, const TReal * misses, TReal * vectors) const
  {
    const TReal limit = share * largest;
    for (std::int64_t i = 0; i < batch.size[0] * VDimension; i += VDimension)
    {
      const TReal square = SquareInPixels(misses + i);
      const TReal factor = square > limit * limit ? share * limit / std::sqrt(square) : share;
      for (int axis = 0; axis < VDimension; ++axis)
      {
        vectors[i + axis] -= factor * misses[i + axis];
      }
    }
    if (m_Job.keepsBorderStill)
    {
      ZeroBorder(batch, vectors);
    }
  }

  void
  ZeroBorder(const Box & batch, TReal * vectors) const
  {
    for (int axis = 0; axis < VDimension; ++axis)
    {
      // A face across the row holds one of its vectors, and any other face all of them.
      const std::int64_t length = (axis == 0 ? 1 : batch.size[0]) * VDimension;
      const std::int64_t before = batch.start[axis] - m_Inverse.box.start[axis];
      if (before == 0)
      {
        std::fill_n(vectors, length, 0);
      }
      if (before + batch.size[axis] == m_Inverse.box.size[axis])
      {
        std::fill_n(vectors + batch.size[0] * VDimension - length, length, 0);
      }
    }
  }

  const FieldInversion &      m_Job;
  const OutputBuffer &        m_Inverse;
  const Executor &            m_Executor;
  Domain                      m_Domain;
  Pixels                      m_Misses; // where the inverse and then the forward field take each point
  std::vector<InversionError> m_Errors;
  TReal                       m_PerSpacing[VDimension]{};
};
} // namespace

void
ComposeFields(const InputBuffer &  first,
              const Grid &         grid,
              const PointMap &     second,
              const OutputBuffer & composed,
              const Executor &     executor)
{
  Grid part = grid;
  part.box = composed.box;
  const Domain domain(part, std::nullopt);
  VisitFieldType(first, [&](auto zero, auto dimension) {
    using Real = decltype(zero);
    ForEachBatch(domain, executor, [&] {
      return [&, composer = BatchComposer(domain, second)](std::int64_t, const Box & batch) mutable {
        composer.Compose<decltype(dimension)::value>(
          batch, static_cast<const Real *>(first.At(batch.start)), static_cast<Real *>(composed.At(batch.start)));
      };
    });
  });
}

InversionError
InvertField(const FieldInversion & job, const OutputBuffer & inverse, const Executor & executor)
{
  InversionError error;
  VisitFieldType(inverse.ReadOnly(), [&](auto zero, auto dimension) {
    error = FieldInverter<decltype(dimension)::value, decltype(zero)>(job, inverse, executor).Run();
  });
  return error;
}

} // namespace ginterp::detail
