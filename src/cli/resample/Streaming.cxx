#include "cli/resample/Streaming.h"

#include "base/Text.h"
#include "cli/Host.h"
#include "cli/resample/Parts.h"
#include "cli/resample/Pieces.h"
#include "io/MachineMemory.h"

#include <algorithm>
#include <limits>

namespace ginterp::cli
{
using detail::InputBuffer;
using detail::ValueRange;

namespace
{
/** The most memory in use while `piece` of the output is made. */
double
CostOf(const Request & request, const ImageWriter & writer, const Box & piece)
{
  const ImageHeader & input = request.input->GetHeader();
  const Box           box = InputBoxFor(request, piece);
  const auto          shape = ViewOfPass(request, InputBuffer::Dense(nullptr, input.type, box, input.components), 0);
  const std::int64_t  working = request.nonSeparable
                                  ? NonSeparableWorkingMemory(*request.nonSeparable, shape, UseThreads(0))
                                  : WorkingMemory(request.job, shape, InSpace(request, piece));
  double              bytes = input.BytesOf(Source::HeldFor(*request.input, box)) +
                 request.output.BytesOf(writer.CanStream() ? piece : request.output.grid.box) +
                 static_cast<double>(working);
  for (const auto & transform : request.transforms)
  {
    bytes += transform.bytes;
  }
  if (request.mask)
  {
    const Box part = InSpace(request, box);
    bytes +=
      request.mask->GetHeader().BytesOf(Source::HeldFor(*request.mask, part)) + static_cast<double>(part.Count());
  }
  return bytes;
}

/** The program itself, with ITK's libraries, is resident with about this much. */
constexpr double ProgramBytes = 48 << 20;
constexpr double SmallBudget = 16 << 20;

/** What a cap on the whole process leaves for pixels. A cap that could never hold the program leaves it out. */
double
BudgetOf(const ResampleOptions & options)
{
  const double cap = std::min(options.memory.value_or(std::numeric_limits<double>::max()), MachineMemory());
  return std::max(cap - ProgramBytes, std::min(cap, SmallBudget));
}
} // namespace

std::vector<Box>
PlanPieces(const ResampleOptions & options,
           const Request &         request,
           const ImageWriter &     writer,
           const Feedback &        feedback)
{
  const Box &  whole = request.output.grid.box;
  const double budget = BudgetOf(options);
  const auto   cost = [&](const Box & piece) { return CostOf(request, writer, piece); };
  const auto   sizeOf = [](const ImageHeader & header) { return FormatBytes(header.BytesOf(header.grid.box)); };
  if (!options.memory)
  {
    if (cost(whole) > budget)
    {
      throw Error("The output (" + request.output.Describe() + ") takes " + sizeOf(request.output) + " and the job " +
                  FormatBytes(cost(whole)) + ", more than the " + FormatBytes(budget) +
                  " of memory here; choose a smaller grid, or add --memory to work in pieces.");
    }
    return { whole };
  }

  std::vector<std::string> held;
  for (const auto * reader : { request.input.get(), request.mask.get() })
  {
    if (reader != nullptr && !reader->CanStream())
    {
      held.push_back(Quote(reader->GetFiles().front()) + " (" + sizeOf(reader->GetHeader()) + ")");
    }
  }
  if (!writer.CanStream())
  {
    held.push_back(Quote(options.output) + " (" + sizeOf(request.output) + ")");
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

RangeTable
ScanRanges(const ResampleOptions & options, const Request & request)
{
  const ImageHeader &  header = request.input->GetHeader();
  constexpr ValueRange none{ HUGE_VAL, -HUGE_VAL };
  RangeTable           table(request.series ? header.components : 1,
                   std::vector(request.series ? header.grid.box.size[3] : header.components, none));
  const double perPixel = header.BytesOf({}) + (request.mask ? request.mask->GetHeader().BytesOf({}) + 1 : 0);
  const auto   cost = [&](const Box & box) { return perPixel * static_cast<double>(box.Count()); };
  Source       input(*request.input);
  Mask         mask(request);
  for (const Box & piece : CutIntoPieces(header.grid.box, BudgetOf(options), cost).boxes)
  {
    const InputBuffer samples = input.Get(piece);
    const auto        keep = mask.Get(piece);
    for (std::size_t pass = 0; pass < table.size(); ++pass)
    {
      auto total = table[pass].begin() + (request.series ? piece.start[3] : 0);
      for (const ValueRange & range :
           ValueRangesOf(ViewOfPass(request, samples, static_cast<std::int64_t>(pass)), keep))
      {
        if (std::isfinite(range.lowest))
        {
          *total = { std::min(total->lowest, range.lowest), std::max(total->highest, range.highest) };
        }
        ++total;
      }
    }
  }
  for (auto & ranges : table)
  {
    std::replace_if(
      ranges.begin(),
      ranges.end(),
      [](const ValueRange & range) { return range.lowest > range.highest; },
      ValueRange{ -HUGE_VAL, HUGE_VAL });
  }
  return table;
}
} // namespace ginterp::cli
