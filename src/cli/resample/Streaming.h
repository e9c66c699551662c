#ifndef ginterp_cli_Streaming_h
#define ginterp_cli_Streaming_h

// What it takes to keep a job within --memory, and a series within a few frames.

#include "cli/resample/FileJob.h"

namespace ginterp::cli
{
struct PiecePlan
{
  std::vector<Box> boxes;

  /** Whether they are runs of whole frames, so that one is computed while its neighbours are read and written. */
  bool byFrames{};
};

/** The pieces of the output, each of which fits the memory. Throws an Error that says how much is needed if none do. */
PiecePlan
PlanPieces(const ResampleOptions & options,
           const FileJob &         files,
           const ImageWriter &     writer,
           const Feedback &        feedback);

/** A first walk over the input, for `auto` to choose from and, if it comes in pieces, for the ranges of --clamp. An
 * input that is read at once stays in `whole`. */
void
ScanInput(const ResampleOptions & options, FileJob & files, Source & whole);
} // namespace ginterp::cli

#endif
