#ifndef ginterp_cli_compare_SinglePass_h
#define ginterp_cli_compare_SinglePass_h

#include "cli/compare/Method.h"
#include "engine/prefilter/Survey.h"

#include <cmath>

namespace ginterp::cli
{
/** The SNR of one resampling at random offsets, in dB, for the two readings of the samples that detail::AxisError
 * describes. Every method meets the same spectrum, and none takes part in estimating it. */
struct SinglePass
{
  double ifClean{};
  double ifPolluted{};

  double
  Snr() const
  {
    return (ifClean + ifPolluted) / 2;
  }

  double
  Spread() const
  {
    return std::abs(ifClean - ifPolluted) / 2;
  }
};

/** Nothing if no axis has a spectrum, or if the method is bounded and so has no frequency response. */
std::optional<SinglePass>
EstimateSinglePass(const detail::Survey & survey, const Method & method);
} // namespace ginterp::cli

#endif
