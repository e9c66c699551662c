#ifndef ginterp_cli_resample_Series_h
#define ginterp_cli_resample_Series_h

#include "cli/resample/FileJob.h"

namespace ginterp::cli
{
/** Whether each frame of the output comes from that frame of the input, and both files pass a few frames at a time. */
bool
RunsByFrames(const FileJob & files, const ImageWriter & writer);

/** Resamples a few frames at a time, while the next ones are read and the last ones are written. */
void
ResampleByFrames(const FileJob & files, ImageWriter & writer, const Feedback & feedback);
} // namespace ginterp::cli

#endif
