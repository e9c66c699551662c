#ifndef ginterp_detail_NonSeparableResample_h
#define ginterp_detail_NonSeparableResample_h

#include "ginterp/NonSeparableKernel.h"
#include "ginterp/detail/Resample.h"

namespace ginterp::detail
{
/** A 2-D image as a continuous function, by a non-separable kernel. It keeps its own copy of all it needs. */
class NonSeparableCoefficients
{
public:
  /** Runs the 2-D prefilter. Throws an Error if the samples extend along axis 2 or 3. The mask is ResampleJob's. */
  GINTERP_EXPORT
  NonSeparableCoefficients(const InputBuffer &                samples,
                           NonSeparableKernel                 kernel,
                           Boundary                           boundary,
                           const Executor &                   executor,
                           const std::optional<InputBuffer> & mask = std::nullopt);

  /** The value at a continuous index; on a sample, exactly that sample. Beyond the image, the boundary rule applies. */
  GINTERP_EXPORT double
  Evaluate(double x, double y, std::int64_t channel = 0) const;

private:
  NonSeparableKernel m_Kernel;
  Boundary           m_Boundary;
  Box                m_Box;
  Box                m_Padded; // from the first sample, with a margin

  std::vector<std::vector<double>> m_Samples; // one of each for each channel
  std::vector<std::vector<double>> m_Coefficients;
};

/** The route of Resample for a non-separable kernel. `input` holds the job's whole input. */
GINTERP_EXPORT void
ResampleNonSeparable(const ResampleJob &        job,
                     const NonSeparableKernel & kernel,
                     const InputBuffer &        input,
                     const OutputBuffer &       output,
                     const Executor &           executor);

/** An upper bound on the bytes that ResampleNonSeparable allocates on `threads` threads. Reads no pixel. */
GINTERP_EXPORT std::int64_t
NonSeparableWorkingMemory(const NonSeparableKernel & kernel, const InputBuffer & input, unsigned int threads);
} // namespace ginterp::detail

#endif
