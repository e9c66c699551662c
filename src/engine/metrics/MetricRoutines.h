#ifndef ginterp_engine_metrics_MetricRoutines_h
#define ginterp_engine_metrics_MetricRoutines_h

#include "engine/geometry/maps/Displacement.h"
#include "engine/geometry/Coordinates.h"
#include "ginterp/detail/metrics/Metrics.h"

namespace ginterp::detail
{
/** The cubic B-spline's weights of four bins, by power of the fraction. */
constexpr double ParzenWindow[4][4]{ { 1 / 6.0, 4 / 6.0, 1 / 6.0, 0 },
                                     { -0.5, 0, 0.5, 0 },
                                     { 0.5, -1, 0.5, 0 },
                                     { -1 / 6.0, 0.5, -0.5, 1 / 6.0 } };

/** Where a batch's values fall in the joint histogram. Two bins at each end are kept for the moving window. */
struct BinPlaces
{
  /** The first of the four bins under the moving window, as fixed bin + bins * moving bin. */
  alignas(64) std::int32_t first[PointBatch::Capacity];

  /** The value's place beyond the second of them. */
  alignas(64) double fraction[PointBatch::Capacity];
};

/** The metrics' loops that are compiled for each vector target.  */
struct MetricRoutines
{
  /** Adds the sum of vector[axis] (1, point)[k] to sums[k * dimension + axis]. */
  void (*addMoments)(const PointBatch & points, const PointBatch & vectors, double * sums);

  /** The transpose of the lattice's displacement: adds each vector to the nodes around its point, by their weights. */
  void (*addToNodes)(const DisplacementLattice & lattice,
                     const PointBatch &          points,
                     const PointBatch &          vectors,
                     double *                    nodes);

  void (*placeInBins)(const JointHistogram & histogram,
                      const double *         fixed,
                      const double *         moving,
                      int                    count,
                      BinPlaces &            places);

  /** Adds the window of each of these points to the counts. */
  void (*addToBins)(const BinPlaces & places, PointSet points, std::int64_t bins, double * counts);

  /** Those of the first `count` values that lie in the range, and maybe some after them. */
  PointSet (*valuesWithin)(const double * values, int count, const ValueRange & range);

  /** Sets each of `count` sums to the sum of that element of all rows. */
  void (*sumRows)(const std::vector<const double *> & rows, std::int64_t count, double * sums);

  /** Zeroes the values of the other points. Returns whether those that stay are finite. */
  bool (*keepOnly)(PointSet points, int count, double * values);
};

MetricRoutines
SelectMetricRoutines(unsigned int dimension);
} // namespace ginterp::detail

#endif
