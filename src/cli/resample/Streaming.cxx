#include "cli/resample/Streaming.h"

#include "base/Text.h"
#include "cli/Host.h"
#include "cli/resample/Pieces.h"
#include "engine/geometry/Rows.h"
#include "io/MachineMemory.h"

#include <algorithm>
#include <limits>

namespace ginterp::cli
{
namespace
{
/** The memory that making `piece` of the output takes, besides its own pixels and the input's. */
double
OverheadOf(const FileJob & files, const Box & piece, const Box & footprint)
{
  auto bytes = static_cast<double>(files.job.WorkingMemory(piece, UseThreads(0)));
  for (const auto & transform : files.transforms)
  {
    bytes += transform.bytes;
  }
  if (files.mask)
  {
    bytes += files.mask->GetHeader().BytesOf(Source::HeldFor(*files.mask, files.job.MaskFootprint(footprint)));
  }
  return bytes;
}

/** The most memory in use while `piece` of the output is made. */
double
CostOf(const FileJob & files, const ImageWriter & writer, const Box & piece)
{
  const Box box = files.job.Footprint(piece);
  return files.input->GetHeader().BytesOf(Source::HeldFor(*files.input, box)) +
         files.output.BytesOf(writer.CanStream() ? piece : files.output.grid.box) + OverheadOf(files, piece, box);
}

std::vector<Box>
TilesOf(const Box & whole, const detail::Index & size)
{
  const detail::Tiling tiling(whole, size);
  std::vector<Box>     tiles;
  for (std::int64_t n = 0; n < tiling.Count(); ++n)
  {
    tiles.push_back(tiling[n]);
  }
  return tiles;
}

/** The runs of frames that a series passes in; none if the job or the formats do not allow it, or one frame exceeds
 * the budget. */
std::vector<Box>
RunsOfFrames(const FileJob & files, const ImageWriter & writer, double budget)
{
  const ImageHeader & input = files.input->GetHeader();
  Box                 from = input.grid.box;
  Box                 to = files.output.grid.box;
  if (!files.input->CanStreamFrames() || !writer.CanStreamFrames() || to.size[3] == 1 || !files.job.KeepsFrames())
  {
    return {};
  }
  // The frames of a run share the mapping of their points, which gains little beyond eight.
  constexpr double runBytes = 64 << 20;
  for (from.size[3] = to.size[3] = std::min<std::int64_t>(to.size[3], 8); to.size[3] > 0; from.size[3] = --to.size[3])
  {
    const double read = input.BytesOf(from);
    const double written = files.output.BytesOf(to);
    if ((to.size[3] == 1 || std::max(read, written) <= runBytes) &&
        2 * (read + written) + OverheadOf(files, to, from) <= budget)
    {
      return TilesOf(files.output.grid.box, to.size);
    }
  }
  return {};
}

/** The program itself, with ITK's libraries, is resident with about this much. */
constexpr double ProgramBytes = 48 << 20;
constexpr double SmallBudget = 16 << 20;

/** Returns the bytes that pixels may use. From 64 MiB up, that is the cap less the program's own 48 MiB. Below that,
 * pixels get the cap or 16 MiB, whichever is less, so the whole process may exceed the cap. */
double
BudgetOf(const ResampleOptions & options)
{
  const double cap = std::min(options.memory.value_or(std::numeric_limits<double>::max()), MachineMemory());
  return std::max(cap - ProgramBytes, std::min(cap, SmallBudget));
}
} // namespace

PiecePlan
PlanPieces(const ResampleOptions & options,
           const FileJob &         files,
           const ImageWriter &     writer,
           const Feedback &        feedback)
{
  const Box &  whole = files.output.grid.box;
  const double budget = BudgetOf(options);
  const auto   cost = [&](const Box & piece) { return CostOf(files, writer, piece); };
  const auto   sizeOf = [](const ImageHeader & header) { return FormatBytes(header.BytesOf(header.grid.box)); };
  if (!options.memory || !files.input->CanStream() || !writer.CanStream())
  {
    if (std::vector<Box> runs = RunsOfFrames(files, writer, budget); !runs.empty())
    {
      return { std::move(runs), true };
    }
  }
  if (!options.memory)
  {
    if (cost(whole) > budget)
    {
      throw Error("The output (" + files.output.Describe() + ") takes " + sizeOf(files.output) + " and the job " +
                  FormatBytes(cost(whole)) + ", more than the " + FormatBytes(budget) +
                  " of memory here; choose a smaller grid, or add --memory to work in pieces.");
    }
    return { { whole } };
  }

  std::vector<std::string> held;
  for (const auto * reader : { files.input.get(), files.mask.get() })
  {
    if (reader != nullptr && !reader->CanStream())
    {
      held.push_back(Quote(reader->GetFiles().front()) + " (" + sizeOf(reader->GetHeader()) + ")");
    }
  }
  if (!writer.CanStream())
  {
    held.push_back(Quote(options.output) + " (" + sizeOf(files.output) + ")");
  }
  const std::string unstreamed = "the format of " + Join(held, " and ") + " cannot be streamed";
  const Pieces      pieces = CutIntoPieces(whole, budget, cost);
  if (pieces.boxes.empty())
  {
    throw Error("--memory " + FormatBytes(*options.memory) + " is too little for this job, which needs about " +
                FormatBytes(pieces.needed + (pieces.needed > SmallBudget ? ProgramBytes : 0)) +
                (held.empty() ? "; raise it." : ": " + unstreamed + "; raise it, or use uncompressed .nii or .mha."));
  }
  if (!held.empty())
  {
    feedback.warning("Within --memory, whole images are held: " + unstreamed + ", as uncompressed .nii and .mha can.");
  }
  return { pieces.boxes };
}

void
ScanInput(const ResampleOptions & options, FileJob & files, Source & whole)
{
  const ImageHeader & header = files.input->GetHeader();
  const bool          inPieces = options.memory && files.input->CanStream();
  const bool          byFrames = !inPieces && files.input->CanStreamFrames() && header.grid.box.size[3] > 1;
  const bool          findsRanges = inPieces && files.job.NeedsRanges();
  const bool          surveys = files.job.NeedsSurvey();
  if (!findsRanges && !surveys)
  {
    return;
  }
  const double perPixel = header.BytesOf({}) + (files.mask ? files.mask->GetHeader().BytesOf({}) + 1 : 0);
  const auto   cost = [&](const Box & box) { return perPixel * static_cast<double>(box.Count()); };
  const auto & size = header.grid.box.size;
  const auto   boxes = inPieces ? CutIntoPieces(header.grid.box, BudgetOf(options), cost).boxes
                                : TilesOf(header.grid.box, { size[0], size[1], size[2], byFrames ? 1 : size[3] });
  Source parts(*files.input, byFrames);
  Source &     input = inPieces || byFrames ? parts : whole;
  MaskSource   mask(files);
  for (const Box & box : boxes)
  {
    if (findsRanges)
    {
      files.job.IncludeInRanges(input.Get(box), mask.Get(box));
    }
    if (surveys)
    {
      files.job.IncludeInSurvey(input.Get(box), mask.Get(box));
    }
  }
  files.job.FinishSurvey();
}
} // namespace ginterp::cli
