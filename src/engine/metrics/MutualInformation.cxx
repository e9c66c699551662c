#include "base/Text.h"
#include "engine/metrics/Evaluation.h"
#include "ginterp/detail/metrics/Metrics.h"

namespace ginterp::detail
{
namespace
{
/** Where a batch's values fall in the joint histogram. Two bins at each end are kept for the moving window. */
struct BinPlaces
{
  BinPlaces(const JointHistogram & histogram, const ValuePairs & pairs)
  {
    const auto   bins = static_cast<int>(histogram.bins);
    const double last = bins - 3;
    const auto   fixed = histogram.fixed;
    const auto   moving = histogram.moving;
    for (int i = 0; i < pairs.count; ++i)
    {
      const double place = pairs.moving[i] / moving.width - moving.offset;
      const auto   column = static_cast<int>(std::min(std::max(place, 2.0), last));
      const auto   row = static_cast<int>(std::min(std::max(pairs.fixed[i] / fixed.width - fixed.offset, 2.0), last));
      first[i] = row * bins + column - 1;
      fraction[i] = place - column;
    }
  }

  /** The first of the four bins under the moving window, and the value's place beyond the second. */
  int    first[PointBatch::Capacity];
  double fraction[PointBatch::Capacity];
};

/** The cubic B-spline's weights of the four bins, by power of the fraction. */
constexpr double ParzenWindow[4][4]{ { 1 / 6.0, 4 / 6.0, 1 / 6.0, 0 },
                                     { -0.5, 0, 0.5, 0 },
                                     { 0.5, -1, 0.5, 0 },
                                     { -1 / 6.0, 0.5, -0.5, 1 / 6.0 } };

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
ClampOrDrop(const MetricImage & moving, const ValueRange & range, ValuePairs & pairs)
{
  if (moving.GetRange() != nullptr)
  {
    std::transform(
      pairs.moving, pairs.moving + pairs.count, pairs.moving, [range](double value) { return range.Clamp(value); });
    return;
  }
  for (int i = 0; i < pairs.count; ++i)
  {
    if (pairs.moving[i] < range.lowest || pairs.moving[i] > range.highest)
    {
      pairs.counted &= ~(PointSet{ 1 } << i);
    }
  }
}

/** Returns the mutual information, and log(p(f, m) / p(m)) for each bin. */
std::pair<double, std::vector<double>>
InformationOf(const JointHistogram & histogram, double epsilon)
{
  const std::int64_t          bins = histogram.bins;
  const std::vector<double> & joint = histogram.probabilities;
  std::vector<double>         fixed(bins);
  std::vector<double>         moving(bins);
  for (std::int64_t n = 0; n < bins * bins; ++n)
  {
    fixed[n / bins] += joint[n];
    moving[n % bins] += joint[n];
  }
  double              information = 0;
  std::vector<double> logRatios(joint.size());
  for (std::int64_t n = 0; n < bins * bins; ++n)
  {
    if (joint[n] > epsilon)
    {
      logRatios[n] = std::log(joint[n] / moving[n % bins]);
      information += joint[n] * (logRatios[n] - std::log(fixed[n / bins]));
    }
  }
  return { information, logRatios };
}
} // namespace

MetricResult
MutualInformation(const Comparison & job, JointHistogram & histogram, MetricCache & cache, const Executor & executor)
{
  CheckHistogram(histogram);
  const std::int64_t  size = histogram.bins * histogram.bins;
  const Domain        domain(job.domain, job.points);
  Evaluation          evaluation(job, domain, cache, executor);
  const auto          values = job.derivative ? Evaluation::Values::SampleAndKeep : Evaluation::Values::Sample;
  std::vector<double> counts = evaluation.Sum(values, size + 1, false, [&](ValuePairs & pairs, double * sums) {
    ClampOrDrop(job.moving, histogram.moving.range, pairs);
    const BinPlaces places(histogram, pairs);
    for (int i = 0; i < pairs.count; ++i)
    {
      if (Contains(pairs.counted, i))
      {
        const double t = places.fraction[i];
        double *     bins = sums + places.first[i];
        for (int k = 0; k < 4; ++k)
        {
          bins[k] += ((ParzenWindow[3][k] * t + ParzenWindow[2][k]) * t + ParzenWindow[1][k]) * t + ParzenWindow[0][k];
        }
      }
    }
    sums[size] += Count(pairs.counted);
  });
  const double        count = counts[size];
  if (count == 0)
  {
    Refuse("All samples map outside the moving image's buffer or mask. The images do not overlap; align them roughly "
           "first.");
  }
  histogram.probabilities.resize(size);
  std::transform(
    counts.begin(), counts.end() - 1, histogram.probabilities.begin(), [&](double n) { return n / count; });
  const auto [information, logRatios] = InformationOf(histogram, job.epsilon);

  if (job.derivative)
  {
    // For each place of the window, the derivative of sum_k window_k(t) logRatio_k, as a polynomial in t.
    std::vector<std::array<double, 3>> slopes(size);
    for (std::int64_t n = 0; n + 3 < size; ++n)
    {
      for (int term = 0; term < 12; ++term)
      {
        const int power = term / 4 + 1;
        slopes[n][power - 1] +=
          power * ParzenWindow[power][term % 4] * logRatios[n + term % 4] / (histogram.moving.width * count);
      }
    }
    evaluation.Sum(Evaluation::Values::Kept, 0, true, [&](ValuePairs & pairs, double *) {
      const BinPlaces places(histogram, pairs);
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
