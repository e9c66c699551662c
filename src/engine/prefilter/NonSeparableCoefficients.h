#ifndef ginterp_engine_prefilter_NonSeparableCoefficients_h
#define ginterp_engine_prefilter_NonSeparableCoefficients_h

#include "ginterp/NonSeparableKernel.h"
#include "ginterp/Boundary.h"
#include "ginterp/detail/Executor.h"
#include "ginterp/detail/image/Buffer.h"

#include <optional>

namespace ginterp::detail
{
/** A 2-D image as a continuous function, by a non-separable kernel. It keeps its own copy of all it needs. */
class NonSeparableCoefficients
{
public:
  /** Runs the 2-D prefilter. Throws an Error if the samples extend along axis 2 or 3. Samples where the uint8 `mask` is
   * zero are ignored. The last argument is as in a Model. */
  GINTERP_EXPORT
  NonSeparableCoefficients(const InputBuffer &                samples,
                           NonSeparableKernel                 kernel,
                           Boundary                           boundary,
                           const Executor &                   executor,
                           const std::optional<InputBuffer> & mask = std::nullopt,
                           bool                               spoilsSupport = true);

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

/** An upper bound on the bytes that making such coefficients takes on `threads` threads. Reads no pixel. */
std::int64_t
NonSeparableWorkingMemory(const NonSeparableKernel & kernel, const InputBuffer & input, unsigned int threads);
} // namespace ginterp::detail

#endif
