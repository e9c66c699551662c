#ifndef ginterp_cli_RotationTest_h
#define ginterp_cli_RotationTest_h

#include "cli/compare/Method.h"

namespace ginterp::cli
{
/** A square picture, row by row. */
struct Square
{
  std::int64_t        side{};
  std::vector<double> pixels;

  /** The part that the rotation test judges: half the side, in the middle. */
  Square
  CentralHalf() const;
};

constexpr int RotationSteps = 15;

struct RotationResult
{
  /** The central half, after the full turn. */
  Square judged;

  /** 10 log10(sum of original^2 / sum of error^2) over that part, in dB. */
  double snr{};

  /** For one rotation: the quickest of the steps. */
  double seconds{};

  /** For the first rotation: the farthest that a value lies beyond the range of the four samples around its point, as a
   * share of the picture's range. */
  double overshoot{};
};

/** The test of Blu, Thevenaz and Unser (2001): a full turn about the centre in RotationSteps steps, each from the
 * result of the last, in doubles and without clipping. A perfect interpolator would return the picture. */
RotationResult
RunRotationTest(const Square & picture, const Method & method);

/** The seconds for one rotation of a dense float volume by (0.1, 0.15, 0.2) radians about its centre: the quickest
 * of up to five runs, as many as fit half a second. */
double
TimeRigidResampling(const detail::InputBuffer & volume, const Method & method);
} // namespace ginterp::cli

#endif
