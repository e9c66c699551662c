#ifndef ginterp_engine_sample_PlacedSampler_h
#define ginterp_engine_sample_PlacedSampler_h

#include "ginterp/detail/Coefficients.h"
#include "ginterp/detail/Resample.h"

namespace ginterp::detail
{
/** An image as a function of physical points. It keeps the coefficients, and threads may share it. */
class PlacedSampler
{
public:
  /** Takes the job's input grid, model, fill value and rule of extension. */
  GINTERP_EXPORT
  PlacedSampler(const ResampleJob & job, const InputBuffer & samples, const Executor & executor);

  /** `points` has `dimension` coordinates for each of `count` points. `values` gets one for each point and channel, and
   * `gradients`, unless it is null, `dimension` for each value. Outside the image the gradient is zero. */
  GINTERP_EXPORT void
  Sample(const double *   points,
         std::int64_t     count,
         unsigned int     dimension,
         double *         values,
         double *         gradients,
         const Executor & executor) const;

private:
  ResampleJob  m_Job;
  Coefficients m_Coefficients;
  std::int64_t m_Channels;
};
} // namespace ginterp::detail

#endif
