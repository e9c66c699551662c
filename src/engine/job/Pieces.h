#ifndef ginterp_engine_job_Pieces_h
#define ginterp_engine_job_Pieces_h

#include "ginterp/detail/job/Plan.h"

namespace ginterp::detail
{
/** How a front end can read or write one image. What it cannot stream, it holds whole. */
struct Store
{
  /** For messages. */
  std::string name;

  /** Whether it streams any box, and whether it streams runs of whole frames in their order. */
  bool streamsBoxes{};
  bool streamsFrames{};
};

/** What a front end tells the planner about its memory and its images. */
struct Resources
{
  /** The user's cap, and what the machine has. */
  std::optional<double> capBytes;
  double                machineBytes{};

  /** What the program itself and its transforms take. */
  double       programBytes{};
  double       transformBytes{};
  unsigned int threads{ 1 };

  Store input;
  Store mask;
  Store output;

  /** For messages: the output's size and type, and the formats that stream. */
  std::string              outputDescription;
  std::vector<std::string> streamingFormats;
};

struct Pieces
{
  std::vector<Box> boxes;

  /** Whether they are runs of whole frames, so that one can be computed while its neighbours are read and written. */
  bool byFrames{};

  Warnings warnings{};
};

/** The pieces of the output, each of which fits the memory. Throws an Error that says how much is needed if none do. */
GINTERP_EXPORT Pieces
PlanPieces(const Plan & plan, const Resources & resources);

/** A first walk over the input, which comes before PlanPieces. */
struct Scan
{
  /** Of the input. None if the plan needs no such walk. */
  Pieces pieces;

  /** Whether to show each piece to Plan::IncludeInRanges, and to Plan::IncludeInSurvey. */
  bool findsRanges{};
  bool surveys{};

  /** Whether to look for a NaN or an infinity in each, and to call Plan::AssumeFinite if there is none. */
  bool checksFinite{};
};

GINTERP_EXPORT Scan
PlanScan(const Plan & plan, const Resources & resources);
} // namespace ginterp::detail

#endif
