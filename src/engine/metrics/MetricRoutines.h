#ifndef ginterp_engine_metrics_MetricRoutines_h
#define ginterp_engine_metrics_MetricRoutines_h

#include "engine/geometry/Displacement.h"

namespace ginterp::detail
{
/** The metrics' loops that are compiled for each vector target. Arrays of values have PointBatch::Capacity elements. */
struct MetricRoutines
{
  /** Interpolates dense samples linearly. Beyond the outer samples, it repeats them. */
  void (*sampleLinear)(const InputBuffer & samples, const PointBatch & indices, double * values);

  /** The same for dense vectors of floats, which one more vector must follow in memory. */
  void (*sampleVectors)(const InputBuffer & vectors, const PointBatch & indices, PointBatch & results);

  /** Adds the sum of vector[axis] (1, point)[k] to sums[k * dimension + axis]. */
  void (*addMoments)(const PointBatch & points, const PointBatch & vectors, double * sums);

  /** The transpose of the lattice's displacement: adds each vector to the nodes around its point, by their weights. */
  void (*addToNodes)(const DisplacementLattice & lattice,
                     const PointBatch &          points,
                     const PointBatch &          vectors,
                     double *                    nodes);

  /** sums[i] += weight (after[i] + sign before[i]), for float or double sources. */
  void (*addFloatTaps)(const float * before,
                       const float * after,
                       double        weight,
                       double        sign,
                       std::int64_t  count,
                       double *      sums);
  void (*addTaps)(const double * before,
                  const double * after,
                  double         weight,
                  double         sign,
                  std::int64_t   count,
                  double *       sums);
};

MetricRoutines
SelectMetricRoutines(unsigned int dimension);
} // namespace ginterp::detail

#endif
