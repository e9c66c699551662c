#include "engine/metrics/Evaluation.h"
#include "ginterp/detail/metrics/Metrics.h"

namespace ginterp::detail
{
MetricResult
MeanSquares(const Comparison & job, MetricCache & cache, const Executor & executor)
{
  const Domain domain(job.domain, job.points);
  Evaluation   evaluation(job, domain, cache, executor);
  const auto   totals = evaluation.Sum(Evaluation::Values::Sample, 2, true, [](ValuePairs & pairs, double * sums) {
    for (int i = 0; i < pairs.count; ++i)
    {
      pairs.weight[i] = 2 * (pairs.fixed[i] - pairs.moving[i]);
    }
    sums[0] += Count(pairs.counted);
    sums[1] += SumOver(pairs.count, [&](int i) { return pairs.weight[i] * pairs.weight[i]; }) / 4;
  });
  evaluation.WriteDerivative(totals[0]);
  return { totals[1] / totals[0], std::llround(totals[0]) };
}

MetricResult
Correlation(const Comparison & job, MetricCache & cache, const Executor & executor)
{
  const Domain domain(job.domain, job.points);
  Evaluation   evaluation(job, domain, cache, executor);
  const auto   totals =
    evaluation.Sum(Evaluation::Values::SampleAndKeep, 3, false, [](ValuePairs & pairs, double * sums) {
      sums[0] += Count(pairs.counted);
      sums[1] += SumOver(pairs.count, [&](int i) { return pairs.fixed[i]; });
      sums[2] += SumOver(pairs.count, [&](int i) { return pairs.moving[i]; });
    });
  const auto centre = [fixedMean = totals[1] / totals[0], movingMean = totals[2] / totals[0]](ValuePairs & pairs) {
    for (int i = 0; i < pairs.count; ++i)
    {
      pairs.fixed[i] -= fixedMean;
      pairs.moving[i] -= movingMean;
    }
    ZeroOutside(pairs.counted, pairs.count, pairs.fixed);
    ZeroOutside(pairs.counted, pairs.count, pairs.moving);
  };
  const auto products = evaluation.Sum(Evaluation::Values::Kept, 3, false, [centre](ValuePairs & pairs, double * sums) {
    centre(pairs);
    sums[0] += SumOver(pairs.count, [&](int i) { return pairs.fixed[i] * pairs.fixed[i]; });
    sums[1] += SumOver(pairs.count, [&](int i) { return pairs.moving[i] * pairs.moving[i]; });
    sums[2] += SumOver(pairs.count, [&](int i) { return pairs.fixed[i] * pairs.moving[i]; });
  });
  const double variances = products[0] * products[1];
  const double covariance = products[2];

  // A kernel keeps a constant only to round-off, which must not be taken for structure.
  const auto isConstant = [&](const MetricImage & image, double sum, double squares) {
    constexpr double squaredRoundOff = 1e-12;
    return image.HasCoefficients() && squares * totals[0] <= squaredRoundOff * sum * sum;
  };
  if (variances <= job.epsilon || isConstant(job.fixed, totals[1], products[0]) ||
      isConstant(job.moving, totals[2], products[1]))
  {
    return { 0, std::llround(totals[0]) };
  }
  if (job.derivative)
  {
    const double scale = 2 * covariance / variances;
    const double slope = covariance / products[1];
    evaluation.Sum(Evaluation::Values::Kept, 0, true, [=](ValuePairs & pairs, double *) {
      centre(pairs);
      for (int i = 0; i < pairs.count; ++i)
      {
        pairs.weight[i] = scale * (pairs.fixed[i] - slope * pairs.moving[i]);
      }
    });
    evaluation.WriteDerivative(1);
  }
  return { -covariance * covariance / variances, std::llround(totals[0]) };
}
} // namespace ginterp::detail
