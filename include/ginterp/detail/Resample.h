#ifndef ginterp_detail_Resample_h
#define ginterp_detail_Resample_h

#include "ginterp/NonSeparableKernel.h"
#include "ginterp/ResizeMethod.h"
#include "ginterp/detail/Buffer.h"
#include "ginterp/detail/Executor.h"
#include "ginterp/detail/Mapping.h"
#include "ginterp/detail/Model.h"
#include "ginterp/detail/ValueRange.h"

#include <memory>
#include <optional>
#include <vector>

namespace ginterp::detail
{
/** What the routes compute, with every choice made. A user's request becomes one through Resolve. */
struct ResampleJob
{
  /** The whole images, of which the buffers may hold parts. */
  Grid input;
  Grid output;

  /** From the output's physical space to the input's, as in ITK. */
  Mapping transform;

  Model model;

  /** Takes the place of the model's kernels. The input is then 2-D, and is interpolated without labels. */
  std::optional<NonSeparableKernel> nonSeparable;

  /** No method averages along an axis whose kernel is `nearest`. */
  ResizeMethod method{ ResizeMethod::Interpolation };

  /** The value outside the input: none (zero), one for all channels, or one for each. */
  std::vector<double> fill;

  /** Instead of filling, follow the boundary rule. */
  bool extend{};

  /** As in ITK's own filter, a point exactly half a pixel beyond the last sample is outside. */
  bool excludesUpperRim{};

  /** Empty, or the range to hold each channel within. */
  std::vector<ValueRange> ranges;

  /** When shrinking, move what rings beyond the nearby samples' range into the neighbouring pixels. Rounding,
   * saturating or clamping the ringing instead would change the total of a small structure. */
  bool limitsRinging{};

  /** All channels of a pixel together are one label. With a method that averages, shrinking takes the majority. */
  bool labels{};

  /** Of uint8, on the input's grid and holding the input buffer's box. Samples where it is zero affect nothing, and
   * output pixels that are nearest to such a sample get the fill value. */
  std::optional<InputBuffer> mask;

  /** Throws an Error if a grid or the transform is impossible. */
  GINTERP_EXPORT void
  Validate() const;
};

/** Whether each output pixel is a copy of one input pixel, or the fill value. */
GINTERP_EXPORT bool
CopiesSamples(const ResampleJob & job);

/** The part of the input that `outputBox` depends on, with the prefilter's margin. Never empty. */
GINTERP_EXPORT Box
FootprintOf(const ResampleJob & job, ScalarType inputType, const Box & outputBox);

/** About the bytes that Resample allocates to fill `outputBox` from an input buffer of this shape. Reads no pixel. */
GINTERP_EXPORT std::int64_t
WorkingMemory(const ResampleJob & job, const InputBuffer & input, const Box & outputBox, unsigned int threads = 1);

class Coefficients;

/** Spares the prefilter when the same pixels are resampled again and again. The pixels themselves are compared, by
 * their fingerprint, so a buffer may be refilled at any time. A job that runs only once pays nothing and leaves
 * nothing. */
struct CoefficientCache
{
  bool                                used{};
  std::shared_ptr<const Coefficients> coefficients;
  std::array<std::uint64_t, 3>        source{}; // the fingerprints of the samples and the mask, and the channel count
};

/** Fills `output` from `input`, which must hold FootprintOf(job, input.type, output.box).
 * The two have equally many channels. Integers are rounded to nearest and saturated. */
GINTERP_EXPORT void
Resample(const ResampleJob &  job,
         const InputBuffer &  input,
         const OutputBuffer & output,
         const Executor &     executor,
         CoefficientCache *   cache = nullptr);

/** Interpolates the coefficients at hand, whatever the job's model and method. */
GINTERP_EXPORT void
Resample(const ResampleJob &  job,
         const Coefficients & coefficients,
         const OutputBuffer & output,
         const Executor &     executor);
} // namespace ginterp::detail

#endif
