#ifndef ginterp_cli_resample_Explanation_h
#define ginterp_cli_resample_Explanation_h

#include "cli/resample/FileJob.h"
#include "engine/job/Pieces.h"

namespace ginterp::cli
{
/** The lines of --verbose, once `auto` has chosen. */
std::string
ExplanationOf(const FileJob & files, const detail::Pieces & pieces);
} // namespace ginterp::cli

#endif
