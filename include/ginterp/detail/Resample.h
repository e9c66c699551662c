#ifndef ginterp_detail_Resample_h
#define ginterp_detail_Resample_h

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
/** A resampling job, without its pixels. */
struct ResampleJob
{
  /** The whole images, of which the buffers may hold parts. */
  Grid input;
  Grid output;

  /** From the output's physical space to the input's, as in ITK. */
  Mapping transform;

  Model model;

  /** The value outside the input: none (zero), one for all channels, or one for each. */
  std::vector<double> fill;

  /** Instead of filling, follow the boundary rule. */
  bool extend{};

  /** Hold each channel within the range of the input's finite values. Needs the whole input, unless
   * `clampRanges` gives that range for each channel. */
  bool                    clamp{};
  std::vector<ValueRange> clampRanges;

  /** Treat values as labels: each output pixel takes the label whose indicator interpolates highest. */
  bool labels{};

  /** Where the output samples the input more coarsely, remove the detail that would alias. */
  bool antialias{};

  /** Of uint8, on the input's grid and holding the input buffer's box. Samples where it is zero affect nothing, and
   * output pixels that are nearest to such a sample get the fill value. */
  std::optional<InputBuffer> mask;

  /** Throws an Error if a grid or the transform is impossible. */
  void
  Validate() const;
};

struct ResampleReport
{
  /** The number of output pixels that map inside the input. Zero deserves a warning. */
  std::int64_t insideCount{};
};

/** The part of the input that `outputBox` depends on, with the prefilter's margin. Never empty. */
Box
RequiredInputBox(const ResampleJob & job, ScalarType inputType, const Box & outputBox);

/** About the bytes that Resample allocates to fill `outputBox` from an input buffer of this shape. Reads no pixel. */
std::int64_t
WorkingMemory(const ResampleJob & job, const InputBuffer & input, const Box & outputBox);

class Coefficients;

/** Fills `output` from `input`, which must hold RequiredInputBox(job, input.type, output.box).
 * The two have equally many channels. Integers are rounded to nearest and saturated.
 *
 * `cache`, if given, holds nothing or coefficients of the same pixels and mask. They are used if they suit the job,
 * and replaced otherwise. */
ResampleReport
Resample(const ResampleJob &                   job,
         const InputBuffer &                   input,
         const OutputBuffer &                  output,
         const Executor &                      executor,
         std::shared_ptr<const Coefficients> * cache = nullptr);
} // namespace ginterp::detail

#endif
