#ifndef ginterp_detail_metrics_Metrics_h
#define ginterp_detail_metrics_Metrics_h

#include "ginterp/detail/metrics/Comparison.h"

namespace ginterp::detail
{
/** The metrics of ITK's v4 framework. They count the points that lie within both images and both masks, and throw an
 * Error if they meet a value that is not finite. No result depends on the number of threads. */
struct MetricResult
{
  /** Meaningless if no point counts. */
  double       value{};
  std::int64_t count{};
};

GINTERP_EXPORT MetricResult
MeanSquares(const Comparison & job, MetricCache & cache, const Executor & executor);

/** Minus the squared correlation coefficient; 0 if an image is constant. */
GINTERP_EXPORT MetricResult
Correlation(const Comparison & job, MetricCache & cache, const Executor & executor);

/** The place of a value in a histogram is value / width - offset. */
struct HistogramAxis
{
  ValueRange range;
  double     width{};
  double     offset{};
};

struct JointHistogram
{
  std::int64_t  bins{};
  HistogramAxis fixed;
  HistogramAxis moving;

  /** The result: a row of moving bins for each fixed bin. */
  std::vector<double> probabilities{};
};

/** Minus the mutual information, as Mattes et al. (2003) estimate it: with a box as the fixed image's Parzen window,
 * and a cubic B-spline as the moving image's. */
GINTERP_EXPORT MetricResult
MutualInformation(const Comparison & job, JointHistogram & histogram, MetricCache & cache, const Executor & executor);

/** Minus the mean of the squared correlation in a window around each point, as in Avants et al. (2008). A listed point
 * stands for the domain's nearest pixel. */
GINTERP_EXPORT MetricResult
NeighbourhoodCorrelation(const Comparison & job, const Index & radius, MetricCache & cache, const Executor & executor);
} // namespace ginterp::detail

#endif
