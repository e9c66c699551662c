#ifndef ginterp_cli_transform_ChainJob_h
#define ginterp_cli_transform_ChainJob_h

#include "cli/resample/ResampleFile.h"
#include "ginterp/detail/job/Plan.h"

namespace ginterp::cli
{
/** The options' transforms, rotation and shift as one, with the images that they name. Those may be missing. */
struct ChainJob
{
  /** Without a `dimension`, it is that of the transforms. The plan's grid is the reference's. */
  ChainJob(const ResampleOptions & options, std::optional<unsigned int> dimension, const Feedback & feedback);

  ImageHeader  input;
  ImageHeader  reference;
  detail::Plan plan;

  /** The files that the output must not replace. */
  std::vector<std::string> sources;
};

inline void
Show(const detail::Warnings & warnings, const Feedback & feedback)
{
  for (const detail::Warning & warning : warnings)
  {
    feedback.warning(warning.GetText());
  }
}
} // namespace ginterp::cli

#endif
