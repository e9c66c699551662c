#include "engine/metrics/Evaluation.h"

#include "base/FlushDenormals.h"
#include "base/Text.h"
#include "engine/metrics/MetricReader.h"
#include "engine/metrics/SmoothedGradient.h"

#include <map>
#include <mutex>

namespace ginterp::detail
{
namespace
{
/** Adds up the tasks' sums in the order of the tasks, whenever they finish. */
class OrderedTotal
{
public:
  explicit OrderedTotal(std::int64_t count)
    : m_Total(count)
  {}

  void
  Add(std::int64_t task, std::vector<double> sums)
  {
    const std::lock_guard lock(m_Mutex);
    m_Waiting.emplace(task, std::move(sums));
    for (; !m_Waiting.empty() && m_Waiting.begin()->first == m_Next; m_Waiting.erase(m_Next++))
    {
      std::transform(m_Total.begin(), m_Total.end(), m_Waiting.begin()->second.begin(), m_Total.begin(), std::plus<>());
    }
  }

  std::vector<double>
  Take()
  {
    return std::move(m_Total);
  }

private:
  std::mutex                                  m_Mutex;
  std::map<std::int64_t, std::vector<double>> m_Waiting;
  std::int64_t                                m_Next{};
  std::vector<double>                         m_Total;
};

/** Zeroes the values of the points that do not count, and refuses any other that is not finite. */
void
KeepCounted(PointSet counted, int count, double * values, const char * what)
{
  ZeroOutside(counted, count, values);
  if (!std::isfinite(SumOver(count, [values](int i) { return values[i]; })))
  {
    Refuse("The ",
           what,
           " is NaN or infinite at a point that the metric compares. Replace such pixels with a number; a mask must "
           "keep well clear of them.");
  }
}

/** If the domain's pixels are a box of the fixed image's samples: those samples, with the domain's indices. */
std::optional<InputBuffer>
FixedSamplesOf(const MetricJob & job)
{
  const Mapping  mapping = ToIndices(Mapping(job.domain.IndexToPhysical()).Then(job.fixedTransform), job.fixed);
  const Affine & affine = mapping.GetFirst();
  Box            box = job.domain.box;
  double         error = mapping.IsAffine() ? 0 : 1;
  for (unsigned int row = 0; row < job.dimension && error < 1e-9; ++row)
  {
    error += std::abs(affine.offset[row] - std::round(affine.offset[row]));
    for (unsigned int column = 0; column < job.dimension; ++column)
    {
      error += std::abs(affine.matrix[row][column] - IdentityMatrix[row][column]) *
               static_cast<double>(std::abs(box.start[column]) + box.size[column]);
    }
    box.start[row] += std::llround(std::clamp(affine.offset[row], -1e9, 1e9));
  }
  if (!(error < 1e-9) || !job.fixed.samples.box.Contains(box))
  {
    return std::nullopt;
  }
  InputBuffer samples = job.fixed.samples.Crop(box);
  samples.box = job.domain.box;
  return samples;
}

/** Makes `pixels` hold values of the image at the domain's points. */
void
Reserve(Pixels & pixels, const MetricImage & image, const Box & box)
{
  if (pixels.GetBuffer().data == nullptr || !(pixels.GetBuffer().box == box))
  {
    pixels = Pixels(image.samples.type, box);
  }
}
} // namespace

bool
MetricJob::HitsFixedSamples() const
{
  return !points && FixedSamplesOf(*this).has_value();
}

struct Evaluation::Worker
{
  Worker(const MetricImage & image, unsigned int dimension)
    : reader(image, dimension)
  {}

  MetricReader reader;
  ValuePairs   pairs{};
  PointBatch   indices;
  PointBatch   slopes;
  PointBatch   scratch;
};

Evaluation::Evaluation(const MetricJob & job, const Domain & domain, MetricCache & cache, const Executor & executor)
  : m_Job(job)
  , m_Domain(domain)
  , m_Cache(cache)
  , m_Executor(executor)
  , m_ChainRule(job, domain)
  , m_ToMoving(domain.ToPhysical())
  , m_LoadFixed(SelectRowConverters<double>(job.fixed.samples.type).load)
  , m_Moving(SelectRowConverters<double>(job.moving.samples.type))
  , m_Counted(domain.GetBatches().Count())
{
  for (const TransformStage & stage : job.stages)
  {
    m_ToMoving = m_ToMoving.Then(stage.mapping);
  }
  m_ToMoving = ToIndices(m_ToMoving, job.moving);
  if (job.derivative && job.gradient == GradientKind::Smoothed && cache.smoothedGradient.GetBuffer().data == nullptr)
  {
    cache.smoothedGradient = SmoothedGradientOf(job.moving, job.dimension, job.smoothing, executor);
  }
  PrepareFixedValues();
}

void
Evaluation::PrepareFixedValues()
{
  const std::optional<InputBuffer> samples = m_Domain.IsList() ? std::nullopt : FixedSamplesOf(m_Job);
  if (!samples)
  {
    Reserve(m_Cache.fixedValues, m_Job.fixed, m_Domain.GetBox());
  }
  const OutputBuffer & stored = m_Cache.fixedValues.GetBuffer();
  m_FixedValues = samples.value_or(stored.ReadOnly());

  const Affine & affine = m_Job.fixedTransform.GetFirst();
  const auto     before = std::exchange(m_Cache.fixedTransform, std::nullopt);
  if (!before || !m_Job.fixedTransform.IsAffine() || before->matrix != affine.matrix || before->offset != affine.offset)
  {
    const Mapping toFixed = ToIndices(m_Domain.ToPhysical().Then(m_Job.fixedTransform), m_Job.fixed);
    const auto    store = SelectRowConverters<double>(m_FixedValues.type).store;
    m_Cache.fixedInside.resize(m_Domain.GetBatches().Count());
    ForEachBatch(m_Domain, m_Executor, [&] {
      return [&, worker = std::make_unique<Worker>(m_Job.fixed, m_Job.dimension)](std::int64_t n, const Box & batch) {
        m_Domain.Map(toFixed, batch, worker->indices);
        m_Cache.fixedInside[n] = worker->reader.Inside(worker->indices);
        if (!samples && m_Cache.fixedInside[n] != 0)
        {
          worker->reader.Read(worker->indices, worker->pairs.fixed);
          store(worker->pairs.fixed, batch.size[0], stored.At(batch.start), 1);
        }
      };
    });
  }
  m_Cache.fixedTransform = m_Job.fixedTransform.IsAffine() ? std::optional(affine) : std::nullopt;
}

void
Evaluation::StartBatch(std::int64_t batch, ValuePairs & pairs) const
{
  pairs.box = m_Domain.GetBatches()[batch];
  pairs.count = static_cast<int>(pairs.box.size[0]);
  pairs.counted = m_Cache.fixedInside[batch];
  m_LoadFixed(m_FixedValues.At(pairs.box.start), 1, pairs.counted != 0 ? pairs.count : 0, pairs.fixed);
}

void
Evaluation::Recall(std::int64_t batch, ValuePairs & pairs) const
{
  StartBatch(batch, pairs);
  pairs.counted = m_Counted[batch];
  m_Moving.load(
    m_Cache.movingValues.GetBuffer().At(pairs.box.start), 1, pairs.counted != 0 ? pairs.count : 0, pairs.moving);
  ZeroOutside(pairs.counted, pairs.count, pairs.fixed);
  ZeroOutside(pairs.counted, pairs.count, pairs.moving);
}

void
Evaluation::SampleMoving(Worker & worker) const
{
  ValuePairs & pairs = worker.pairs;
  m_Domain.Map(m_ToMoving, pairs.box, worker.indices);
  pairs.counted &= worker.reader.Inside(worker.indices);
  if (pairs.counted != 0)
  {
    worker.reader.Read(worker.indices, pairs.moving);
    KeepCounted(pairs.counted, pairs.count, pairs.fixed, "fixed image");
    KeepCounted(pairs.counted, pairs.count, pairs.moving, "moving image");
  }
}

void
Evaluation::Differentiate(Worker & worker, double * sums) const
{
  const ValuePairs & pairs = worker.pairs;
  worker.reader.ReadGradient(m_Job.gradient, m_Cache.smoothedGradient, worker.indices, worker.slopes);
  for (unsigned int axis = 0; axis < m_Job.dimension; ++axis)
  {
    double * slopes = worker.slopes.coordinate[axis];
    std::transform(slopes, slopes + pairs.count, pairs.weight, slopes, std::multiplies<>());
    KeepCounted(pairs.counted, pairs.count, slopes, "moving image's gradient");
  }
  m_ChainRule.Add(pairs.box, worker.slopes, worker.scratch, sums);
}

std::vector<double>
Evaluation::Sum(Values values, std::int64_t sumCount, bool differentiates, const Formula & formula)
{
  differentiates = differentiates && m_Job.derivative;
  if (values == Values::SampleAndKeep)
  {
    Reserve(m_Cache.movingValues, m_Job.moving, m_Domain.GetBox());
  }
  const std::int64_t allSums = sumCount + (differentiates ? m_ChainRule.SumCount() : 0);
  const std::int64_t batches = m_Domain.GetBatches().Count();

  // A task has more points than sums. Listed points may share a pixel of a field, so one task takes them all.
  const bool         serial = differentiates && m_ChainRule.IsLocal() && m_Domain.IsList();
  const std::int64_t length = serial ? batches : std::max({ LeastTaskLength, allSums / 32, batches / 256 });

  OrderedTotal total(allSums);
  m_Executor.Run(DivideUp(batches, length), [&](std::int64_t task) {
    const FlushDenormals flush;
    const auto           worker = std::make_unique<Worker>(m_Job.moving, m_Job.dimension);
    ValuePairs &         pairs = worker->pairs;
    const Formula        own = formula; // NOLINT(performance-unnecessary-copy-initialization): it may have a state
    std::vector<double>  sums(allSums);
    for (std::int64_t n = task * length; n < std::min(batches, (task + 1) * length); ++n)
    {
      values == Values::Kept ? Recall(n, pairs) : StartBatch(n, pairs);
      if (values != Values::Kept && pairs.counted != 0)
      {
        SampleMoving(*worker);
      }
      if (pairs.counted == 0)
      {
        continue;
      }
      own(pairs, sums.data());
      if (values == Values::SampleAndKeep)
      {
        m_Counted[n] = pairs.counted;
        m_Moving.store(pairs.moving, pairs.count, m_Cache.movingValues.GetBuffer().At(pairs.box.start), 1);
      }
      if (differentiates && std::any_of(pairs.weight, pairs.weight + pairs.count, [](double w) { return w != 0; }))
      {
        if (values == Values::Kept)
        {
          m_Domain.Map(m_ToMoving, pairs.box, worker->indices);
        }
        Differentiate(*worker, sums.data() + sumCount);
      }
    }
    total.Add(task, std::move(sums));
  });
  std::vector<double> sums = total.Take();
  m_ChainSums.assign(sums.begin() + sumCount, sums.end());
  sums.resize(sumCount);
  return sums;
}

void
Evaluation::WriteDerivative(double divisor) const
{
  if (m_Job.derivative && divisor > 0)
  {
    m_ChainRule.Finish(m_ChainSums.data(), 1 / divisor);
  }
}
} // namespace ginterp::detail
