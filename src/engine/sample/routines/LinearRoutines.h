#ifndef ginterp_engine_sample_routines_LinearRoutines_h
#define ginterp_engine_sample_routines_LinearRoutines_h

#include "ginterp/detail/geometry/Mapping.h"
#include "ginterp/detail/image/Buffer.h"

namespace ginterp::detail
{
/** Linear interpolation of samples where they lie, with no coefficients. Beyond the outer samples, it repeats them.
 * Buffers have at least two samples along each axis. Arrays of values have PointBatch::Capacity elements. */
struct LinearRoutines
{
  void (*sampleScalars)(const InputBuffer & samples, const PointBatch & indices, double * values);

  /** For dense vectors of floats, which one more vector must follow in memory. */
  void (*sampleVectors)(const InputBuffer & vectors, const PointBatch & indices, PointBatch & results);
};

/** For this processor, and two or three dimensions. */
LinearRoutines
SelectLinearRoutines(unsigned int dimension);
} // namespace ginterp::detail

#endif
