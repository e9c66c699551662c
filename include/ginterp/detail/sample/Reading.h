#ifndef ginterp_detail_sample_Reading_h
#define ginterp_detail_sample_Reading_h

#include "ginterp/NonSeparableKernel.h"
#include "ginterp/detail/geometry/Rules.h"
#include "ginterp/detail/prefilter/Model.h"
#include "ginterp/detail/sample/ItkWeighting.h"

#include <optional>
#include <vector>

namespace ginterp::detail
{
enum class ReadingMethod : std::uint8_t
{
  Coefficients, // of the model's kernels
  NonSeparable, // coefficients of the 2-D kernel
  Nearest,      // copies the nearest sample
  Vote,         // copies the label that wins the LabelVote
  Linear,       // as ITK's linear interpolator, from the samples where they lie
  Weighted      // as the reading's ItkWeighting
};

/** How samples become a function of the continuous index. Resolve makes every choice here. */
struct Reading
{
  /** The number of coordinates of a single point. */
  unsigned int dimension{ MaximumDimension };

  ReadingMethod                     method{};
  Model                             model;
  std::optional<NonSeparableKernel> nonSeparable;
  ItkWeighting                      itkWeighting;
  Rules                             rules{};

  /** For ReadingMethod::Linear. ITK's metrics store an interpolated value as a pixel. */
  bool roundsToFloat{};

  /** Set if the last channel is alpha, by which the others are weighted: the alpha up to which a colour is 0. */
  std::optional<double> transparentAlpha;

  /** Whether a point on a sample gets that sample itself, not the sum that equals it to round-off. */
  bool returnsSamples{};

  /** Whether a value is held within the range of the corners of its cell. See sample/Corners.h. */
  bool bounded{};

  /** The value outside the image and on its mask: none (zero), one for all channels, or one for each. */
  std::vector<double> fill;

  /** Outside the image, follow the boundary rule instead. */
  bool extend{};
};
} // namespace ginterp::detail

#endif
