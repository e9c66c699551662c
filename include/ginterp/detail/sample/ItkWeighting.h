#ifndef ginterp_detail_sample_ItkWeighting_h
#define ginterp_detail_sample_ItkWeighting_h

#include "ginterp/detail/geometry/Geometry.h"

namespace ginterp::detail
{
/** An interpolator of ITK's that weighs the samples where they lie, by one factor for each axis. */
struct ItkWeighting
{
  enum class Kind : std::uint8_t
  {
    Linear,

    /** The Gaussian's integral over each sample's pixel, divided by the sum of those that take part. */
    Gaussian,

    /** The sinc function under these windows. */
    Blackman,
    Cosine,
    Hamming,
    Lanczos,
    Welch
  };

  Kind kind{};

  /** Whether the result is the label with the greatest sum of weights, in the place of the weighted sum. */
  bool votes{};

  /** For a Gaussian: its width in pixels, and at how many widths it is cut. */
  Vector sigma{};
  double alpha{};

  /** For a windowed sinc: its reach, and whether it finds zeros beyond the image or the outer samples again. */
  int  radius{};
  bool padsWithZeros{};

  /** How far, in pixels, ITK's round-off may move a point. Where that could decide the result, the value is NaN. */
  double roundOff{};
};
} // namespace ginterp::detail

#endif
