#ifndef ginterp_engine_metrics_SmoothedGradient_h
#define ginterp_engine_metrics_SmoothedGradient_h

#include "ginterp/detail/metrics/Comparison.h"

namespace ginterp::detail
{
/** GradientKind::Smoothed at each sample, in physical space, as floats. One pixel of zeros follows, for vector loads.
 */
Pixels
SmoothedGradientOf(const MetricImage & image, unsigned int dimension, double smoothing, const Executor & executor);

/** The view of those pixels without that last one. */
inline InputBuffer
GradientBuffer(const Pixels & gradient, const MetricImage & image, unsigned int dimension)
{
  return InputBuffer::Dense(gradient.GetBuffer().data, ScalarType::Float32, image.GetSamples().box, dimension);
}
} // namespace ginterp::detail

#endif
