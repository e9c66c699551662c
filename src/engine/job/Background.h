#ifndef ginterp_engine_job_Background_h
#define ginterp_engine_job_Background_h

#include "engine/sample/Job.h"
#include "ginterp/detail/job/Plan.h"

namespace ginterp::detail
{
/** A warning if pixels of `outputBox` get the default fill value, 0, although the samples or a transform's file show
 * another background. In a CT, that would put water where air belongs. */
std::optional<Warning>
WarningOfBackground(const Request & request, const Job & job, const InputBuffer & samples, const Box & outputBox);
} // namespace ginterp::detail

#endif
