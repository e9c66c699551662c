#include "base/Text.h"
#include "engine/metrics/Evaluation.h"
#include "ginterp/detail/metrics/Metrics.h"

#include <numeric>

namespace ginterp::detail
{
namespace
{
void
CheckHistogram(const JointHistogram & histogram)
{
  for (const auto & [axis, name] : { std::pair(&histogram.fixed, "fixed"), std::pair(&histogram.moving, "moving") })
  {
    if (!(axis->width > 0 && std::isfinite(axis->width)))
    {
      Refuse("Mutual information has no histogram to fill: within its mask, the ",
             name,
             " image is constant, or has a NaN or an infinity.");
    }
  }
  constexpr std::int64_t mostBins = 10000;
  if (histogram.bins > mostBins)
  {
    Refuse("A histogram of ", histogram.bins, " bins is too large; 32 to 64 are usual.");
  }
}

/** A moving value beyond the histogram's range does not count, unless it is a kernel's overshoot, which is clamped. */
void
ClampOrDrop(const MetricRoutines & routines, const MetricImage & moving, const ValueRange & range, ValuePairs & pairs)
{
  if (moving.GetRange() != nullptr)
  {
    std::transform(
      pairs.moving, pairs.moving + pairs.count, pairs.moving, [range](double value) { return range.Clamp(value); });
    return;
  }
  pairs.counted &= routines.valuesWithin(pairs.moving, pairs.count, range);
}

/** Returns the mutual information, and log(p(f, m) / p(m)) for each bin. */
std::pair<double, std::vector<double>>
InformationOf(const JointHistogram & histogram, double epsilon)
{
  const std::int64_t          bins = histogram.bins;
  const std::vector<double> & joint = histogram.probabilities;
  std::vector<double>         ofMoving(bins);
  for (std::int64_t fixed = 0; fixed < bins; ++fixed)
  {
    std::transform(ofMoving.begin(), ofMoving.end(), &joint[fixed * bins], ofMoving.begin(), std::plus<>());
  }
  double              information = 0;
  std::vector<double> logRatios(joint.size());
  for (std::int64_t fixed = 0; fixed < bins; ++fixed)
  {
    const double * row = &joint[fixed * bins];
    const double   logOfFixed = std::log(std::max(std::accumulate(row, row + bins, 0.0), epsilon));
    for (std::int64_t moving = 0; moving < bins; ++moving)
    {
      if (row[moving] > epsilon)
      {
        const double logRatio = std::log(row[moving] / ofMoving[moving]);
        logRatios[fixed * bins + moving] = logRatio;
        information += row[moving] * (logRatio - logOfFixed);
      }
    }
  }
  return { information, logRatios };
}

/** For each BinPlaces::first, the derivative of scale sum_k window_k(t) logRatio_k, as a polynomial in t. */
std::vector<std::array<double, 3>>
SlopesOf(const std::vector<double> & logRatios, std::int64_t bins, double scale)
{
  std::vector<std::array<double, 3>> slopes(logRatios.size());
  for (std::int64_t fixed = 0; fixed < bins; ++fixed)
  {
    for (std::int64_t moving = 0; moving + 3 < bins; ++moving)
    {
      const double * under = &logRatios[fixed * bins + moving];
      for (int power = 1; power <= 3; ++power)
      {
        slopes[moving * bins + fixed][power - 1] =
          scale * power * std::inner_product(under, under + 4, ParzenWindow[power], 0.0);
      }
    }
  }
  return slopes;
}
} // namespace

MetricResult
MutualInformation(const Comparison & job, JointHistogram & histogram, MetricCache & cache, const Executor & executor)
{
  CheckHistogram(histogram);
  const std::int64_t   bins = histogram.bins;
  const std::int64_t   size = bins * bins;
  const MetricRoutines routines = SelectMetricRoutines(job.dimension);
  const Domain         domain(job.domain, job.points);
  Evaluation           evaluation(job, domain, cache, executor);
  const auto           values = job.derivative ? Evaluation::Values::SampleAndKeep : Evaluation::Values::Sample;
  std::vector<double>  counts = evaluation.Sum(values, size + 1, false, [&](ValuePairs & pairs, double * sums) {
    ClampOrDrop(routines, job.moving, histogram.moving.range, pairs);
    if (pairs.counted != 0)
    {
      BinPlaces places;
      routines.placeInBins(histogram, pairs.fixed, pairs.moving, pairs.count, places);
      routines.addToBins(places, pairs.counted, bins, sums);
    }
    sums[size] += Count(pairs.counted);
  });
  const double         count = counts[size];
  if (count == 0)
  {
    Refuse("All samples map outside the moving image's buffer or mask. The images do not overlap; align them roughly "
           "first.");
  }
  histogram.probabilities.resize(size);
  for (std::int64_t fixed = 0; fixed < bins; ++fixed)
  {
    for (std::int64_t moving = 0; moving < bins; ++moving)
    {
      histogram.probabilities[fixed * bins + moving] = counts[moving * bins + fixed] / count;
    }
  }
  const auto [information, logRatios] = InformationOf(histogram, job.epsilon);

  if (job.derivative)
  {
    const auto slopes = SlopesOf(logRatios, bins, 1 / (histogram.moving.width * count));
    evaluation.Sum(Evaluation::Values::Kept, 0, true, [&](ValuePairs & pairs, double *) {
      BinPlaces places;
      routines.placeInBins(histogram, pairs.fixed, pairs.moving, pairs.count, places);
      for (int i = 0; i < pairs.count; ++i)
      {
        const auto & slope = slopes[places.first[i]];
        pairs.weight[i] = (slope[2] * places.fraction[i] + slope[1]) * places.fraction[i] + slope[0];
      }
    });
    evaluation.WriteDerivative(1);
  }
  return { -information, std::llround(count) };
}
} // namespace ginterp::detail
