#ifndef ginterp_detail_job_Warning_h
#define ginterp_detail_job_Warning_h

#include "ginterp/detail/prefilter/Model.h"

#include <optional>
#include <string>
#include <vector>

namespace ginterp::detail
{
/** Something about the result that the user may not expect. */
struct Warning
{
  /** Such as "no-overlap". Programs may rely on it; the message may change. */
  std::string code;
  std::string message;

  /** The message with the code in brackets, as every front end shows it. */
  std::string
  GetText() const
  {
    return message + " [" + code + "]";
  }
};

using Warnings = std::vector<Warning>;

/** For a caller that is about to take gradients: a warning if one of the first `dimension` kernels jumps. */
GINTERP_EXPORT Warnings
FindGradientWarnings(const Model & model, unsigned int dimension);

/** For a job that the ITK filter hands to ResampleImageFilter, because of an extrapolator or else of the interpolator.
 */
GINTERP_EXPORT Warning
StockFilterWarning(bool hasExtrapolator, const std::string & interpolatorName);
} // namespace ginterp::detail

#endif
