#include "cli/resample/Streaming.h"

#include "base/Text.h"
#include "cli/Host.h"
#include "cli/resample/Pieces.h"
#include "io/MachineMemory.h"

#include <algorithm>
#include <limits>

namespace ginterp::cli
{
namespace
{
/** The most memory in use while `piece` of the output is made. */
double
CostOf(const FileJob & files, const ImageWriter & writer, const Box & piece)
{
  const ImageHeader & input = files.input->GetHeader();
  const Box           box = files.job.Footprint(piece);
  const std::int64_t  working = files.job.WorkingMemory(piece, UseThreads(0));
  double              bytes = input.BytesOf(Source::HeldFor(*files.input, box)) +
                 files.output.BytesOf(writer.CanStream() ? piece : files.output.grid.box) +
                 static_cast<double>(working);
  for (const auto & transform : files.transforms)
  {
    bytes += transform.bytes;
  }
  if (files.mask)
  {
    bytes += files.mask->GetHeader().BytesOf(Source::HeldFor(*files.mask, files.job.MaskFootprint(box)));
  }
  return bytes;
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

std::vector<Box>
PlanPieces(const ResampleOptions & options,
           const FileJob &         files,
           const ImageWriter &     writer,
           const Feedback &        feedback)
{
  const Box &  whole = files.output.grid.box;
  const double budget = BudgetOf(options);
  const auto   cost = [&](const Box & piece) { return CostOf(files, writer, piece); };
  const auto   sizeOf = [](const ImageHeader & header) { return FormatBytes(header.BytesOf(header.grid.box)); };
  if (!options.memory)
  {
    if (cost(whole) > budget)
    {
      throw Error("The output (" + files.output.Describe() + ") takes " + sizeOf(files.output) + " and the job " +
                  FormatBytes(cost(whole)) + ", more than the " + FormatBytes(budget) +
                  " of memory here; choose a smaller grid, or add --memory to work in pieces.");
    }
    return { whole };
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
  return pieces.boxes;
}

void
ScanRanges(const ResampleOptions & options, FileJob & files)
{
  const ImageHeader & header = files.input->GetHeader();
  const double        perPixel = header.BytesOf({}) + (files.mask ? files.mask->GetHeader().BytesOf({}) + 1 : 0);
  const auto          cost = [&](const Box & box) { return perPixel * static_cast<double>(box.Count()); };
  Source              input(*files.input);
  MaskSource          mask(files);
  for (const Box & piece : CutIntoPieces(header.grid.box, BudgetOf(options), cost).boxes)
  {
    files.job.IncludeInRanges(input.Get(piece), mask.Get(piece));
  }
}
} // namespace ginterp::cli
