#ifndef ginterp_engine_metrics_MetricRoutines_h
#define ginterp_engine_metrics_MetricRoutines_h

#include "engine/geometry/maps/Displacement.h"

namespace ginterp::detail
{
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
};

MetricRoutines
SelectMetricRoutines(unsigned int dimension);
} // namespace ginterp::detail

#endif
