#include "engine/metrics/Domain.h"
#include "engine/metrics/MetricReader.h"
#include "ginterp/detail/StockFilters.h"

namespace ginterp::detail
{
namespace
{
class StockResampler
{
public:
  StockResampler(const StockResampling & job, const OutputBuffer & output)
    : m_Reader(job.input, job.dimension)
    , m_Job(job)
    , m_Output(output)
    , m_Store(SelectRowConverters<double>(output.type).store)
  {}

  void
  Write(const Domain & domain, const Mapping & toIndices, const Box & batch)
  {
    domain.Map(toIndices, batch, m_Indices);
    const int      count = m_Indices.count;
    const PointSet inside = PointsInBox(m_Indices, m_Job.input.samples.box, -m_Job.doubt);
    PointSet       doubtful = 0;
    if (inside != FirstPoints(count))
    {
      doubtful = PointsInBox(m_Indices, m_Job.input.samples.box, m_Job.doubt) & ~inside;
    }
    if (inside != 0)
    {
      m_Job.takesNearest ? ReadNearest(m_Job.input.samples, m_Indices, m_Values) : m_Reader.Read(m_Indices, m_Values);
      doubtful |= inside & (m_Job.takesNearest ? Ties() : NotFinite());
    }
    for (int i = inside == FirstPoints(count) ? count : 0; i < count; ++i)
    {
      m_Values[i] = Contains(inside, i) ? m_Values[i] : m_Job.fill;
    }
    for (int i = 0; IsInteger(m_Output.type) && i < count; ++i)
    {
      // A whole number stays what it is, whichever way its round-off went.
      m_Values[i] = static_cast<double>(static_cast<std::int64_t>(m_Values[i] + std::copysign(1e-9, m_Values[i])));
    }
    m_Store(m_Values, count, m_Output.At(batch.start), 1);
    Redo(batch, doubtful);
  }

private:
  template <typename TTest>
  PointSet
  PointsWhere(const double * values, TTest test) const
  {
    int found = 0;
    for (int i = 0; i < m_Indices.count; ++i)
    {
      found += test(values[i]);
    }
    PointSet points = 0;
    for (int i = 0; found > 0 && i < m_Indices.count; ++i)
    {
      points |= PointSet{ test(values[i]) } << i;
    }
    return points;
  }

  PointSet
  NotFinite() const
  {
    return PointsWhere(m_Values, [](double value) { return !std::isfinite(value); });
  }

  PointSet
  Ties() const
  {
    PointSet ties = 0;
    for (unsigned int axis = 0; axis < m_Job.dimension; ++axis)
    {
      ties |= PointsWhere(m_Indices.coordinate[axis], [limit = 0.5 - m_Job.doubt](double x) {
        return std::abs(x + IntegerMagic - IntegerMagic - x) > limit;
      });
    }
    return ties;
  }

  void
  Redo(Box run, PointSet points) const
  {
    if (points == 0)
    {
      return;
    }
    for (; !Contains(points, 0); points >>= 1)
    {
      ++run.start[0];
    }
    for (run.size[0] = 0; points != 0; points >>= 1)
    {
      ++run.size[0];
    }
    m_Job.redo(run);
  }

  MetricReader m_Reader;
  PointBatch   m_Indices;
  alignas(CacheLine) double m_Values[PointBatch::Capacity]{};
  const StockResampling & m_Job;
  const OutputBuffer &    m_Output;
  RowStorer<double>       m_Store;
};
} // namespace

void
ResampleAsItk(const StockResampling & job, const OutputBuffer & output, const Executor & executor)
{
  Grid part = job.output;
  part.box = output.box;
  const Domain  domain(part, std::nullopt);
  const Mapping toIndices = ToIndices(domain.ToPhysical().Then(job.transform), job.input);
  PreferHugePages(output);
  ForEachBatch(domain, executor, [&] {
    return [&, resampler = std::make_unique<StockResampler>(job, output)](std::int64_t, const Box & batch) {
      resampler->Write(domain, toIndices, batch);
    };
  });
}
} // namespace ginterp::detail
