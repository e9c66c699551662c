#ifndef ginterp_cli_ants_ApplyTransforms_h
#define ginterp_cli_ants_ApplyTransforms_h

#include "cli/ants/AntsArguments.h"
#include "cli/resample/ResampleFile.h"

namespace ginterp::cli
{
/** Does what antsApplyTransforms does with these arguments, and returns its exit status. Bad input is an Error. */
int
ApplyTransforms(const std::vector<std::string> & words);

/** Resamples options.input, by the flags that concern images. */
void
ResampleAsAnts(const AntsArguments & arguments,
               unsigned int          dimension,
               ResampleOptions       options,
               const Feedback &      feedback);
} // namespace ginterp::cli

#endif
