#ifndef ginterp_cli_Streaming_h
#define ginterp_cli_Streaming_h

// What it takes to keep a request within --memory.

#include "cli/resample/Request.h"

namespace ginterp::cli
{
/** The pieces of the output, each of which fits the memory. Throws an Error that says how much is needed if none do. */
std::vector<Box>
PlanPieces(const ResampleOptions & options,
           const Request &         request,
           const ImageWriter &     writer,
           const Feedback &        feedback);

/** For each pass, the range of each channel. */
using RangeTable = std::vector<std::vector<detail::ValueRange>>;

/** The ranges that --clamp holds, from a first walk over the input in pieces. */
RangeTable
ScanRanges(const ResampleOptions & options, const Request & request);
} // namespace ginterp::cli

#endif
