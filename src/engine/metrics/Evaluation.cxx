#include "engine/metrics/Evaluation.h"

#include "base/FlushDenormals.h"
#include "base/Text.h"
#include "engine/metrics/ImageProbe.h"
#include "engine/metrics/SmoothedGradient.h"

#include <map>
#include <mutex>
#include <utility>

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
    while (const auto next = m_Waiting.extract(m_Next))
    {
      std::transform(m_Total.begin(), m_Total.end(), next.mapped().begin(), m_Total.begin(), std::plus<>());
      ++m_Next;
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
KeepCounted(const MetricRoutines & routines, PointSet counted, int count, double * values, const char * what)
{
  if (!routines.keepOnly(counted, count, values))
  {
    Refuse("The ",
           what,
           " is NaN or infinite at a point that the metric compares. Replace such pixels with a number; a mask must "
           "keep well clear of them.");
  }
}

/** The box of the fixed image's samples that the domain's pixels are, if they are one. */
std::optional<Box>
FixedBoxOf(const Comparison & job)
{
  const IndexMapping mapping(job.domain, job.fixedTransform, job.fixed.grid);
  Box                box = job.domain.box;
  for (unsigned int axis = 0; axis < job.dimension; ++axis)
  {
    const std::optional<std::int64_t> shift = mapping.ShiftAlong(axis);
    if (!shift)
    {
      return std::nullopt;
    }
    box.start[axis] += *shift;
  }
  return job.fixed.grid.box.Contains(box) ? std::optional(box) : std::nullopt;
}

/** Those samples, with the domain's indices. */
std::optional<InputBuffer>
FixedSamplesOf(const Comparison & job)
{
  const std::optional<Box> box = FixedBoxOf(job);
  if (!box)
  {
    return std::nullopt;
  }
  InputBuffer samples = job.fixed.GetSamples().Crop(*box);
  samples.box = job.domain.box;
  return samples;
}

/** Makes `pixels` hold values of the image at the domain's points. */
void
Reserve(Pixels & pixels, const MetricImage & image, const Box & box)
{
  if (pixels.GetBuffer().data == nullptr || !(pixels.GetBuffer().box == box))
  {
    pixels = Pixels(image.GetSamples().type, box);
  }
}
} // namespace

bool
Comparison::HitsFixedSamples() const
{
  return !points && FixedBoxOf(*this).has_value();
}

struct Evaluation::Worker
{
  Worker(const MetricImage & metricImage, unsigned int dimension)
    : image(metricImage, dimension)
  {}

  ImageProbe image;
  ValuePairs pairs{};
  PointBatch indices;
  PointBatch slopes;
  PointBatch scratch;
};

Evaluation::Evaluation(const Comparison & job, const Domain & domain, MetricCache & cache, const Executor & executor)
  : m_Job(job)
  , m_Domain(domain)
  , m_Cache(cache)
  , m_Executor(executor)
  , m_Routines(SelectMetricRoutines(job.dimension))
  , m_ChainRule(job, domain)
  , m_ToMoving(domain.ToPhysical())
  , m_LoadFixed(SelectRowConverters<double>(job.fixed.GetSamples().type).load)
  , m_Moving(SelectRowConverters<double>(job.moving.GetSamples().type))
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
        m_Cache.fixedInside[n] = worker->image.Inside(worker->indices);
        if (!samples && m_Cache.fixedInside[n] != 0)
        {
          worker->image.Read(worker->indices, worker->pairs.fixed);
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
  if (pairs.counted != 0)
  {
    m_LoadFixed(m_FixedValues.At(pairs.box.start), 1, pairs.count, pairs.fixed);
  }
}

void
Evaluation::Recall(std::int64_t batch, ValuePairs & pairs) const
{
  StartBatch(batch, pairs);
  pairs.counted = m_Counted[batch];
  if (pairs.counted != 0)
  {
    m_Moving.load(m_Cache.movingValues.GetBuffer().At(pairs.box.start), 1, pairs.count, pairs.moving);
  }
  m_Routines.keepOnly(pairs.counted, pairs.count, pairs.fixed);
  m_Routines.keepOnly(pairs.counted, pairs.count, pairs.moving);
}

void
Evaluation::SampleMoving(Worker & worker) const
{
  ValuePairs & pairs = worker.pairs;
  m_Domain.Map(m_ToMoving, pairs.box, worker.indices);
  pairs.counted &= worker.image.Inside(worker.indices);
  if (pairs.counted != 0)
  {
    worker.image.Read(worker.indices, pairs.moving);
    KeepCounted(m_Routines, pairs.counted, pairs.count, pairs.fixed, "fixed image");
    KeepCounted(m_Routines, pairs.counted, pairs.count, pairs.moving, "moving image");
  }
}

void
Evaluation::Differentiate(Worker & worker, double * sums) const
{
  const ValuePairs & pairs = worker.pairs;
  worker.image.ReadGradient(m_Job.gradient, m_Cache.smoothedGradient, worker.indices, worker.slopes);
  for (unsigned int axis = 0; axis < m_Job.dimension; ++axis)
  {
    double * slopes = worker.slopes.coordinate[axis];
    std::transform(slopes, slopes + pairs.count, pairs.weight, slopes, std::multiplies<>());
    KeepCounted(m_Routines, pairs.counted, pairs.count, slopes, "moving image's gradient");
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
  const bool             serial = differentiates && m_ChainRule.IsLocal() && m_Domain.IsList();
  constexpr std::int64_t mostSumsPerBatch = PointBatch::Capacity / 2;
  constexpr std::int64_t enoughTasks = 256;
  const std::int64_t     length =
    serial ? batches : std::max({ LeastTaskLength, allSums / mostSumsPerBatch, batches / enoughTasks });

  OrderedTotal total(allSums);
  m_Executor.Run(DivideUp(batches, length), [&](std::int64_t task) {
    const FlushDenormals flush;
    const auto           worker = std::make_unique<Worker>(m_Job.moving, m_Job.dimension);
    ValuePairs &         pairs = worker->pairs;
    const Formula        own = formula; // NOLINT(performance-unnecessary-copy-initialization): it may have a state
    std::vector<double>  sums(allSums);
    for (std::int64_t n = task * length; n < std::min(batches, (task + 1) * length); ++n)
    {
      if (values == Values::Kept)
      {
        Recall(n, pairs);
      }
      else
      {
        StartBatch(n, pairs);
        if (pairs.counted != 0)
        {
          SampleMoving(*worker);
        }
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
