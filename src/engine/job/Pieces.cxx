#include "engine/job/Pieces.h"

#include "base/Text.h"
#include "engine/image/Rows.h"
#include "engine/job/Halving.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ginterp::detail
{
namespace
{
double
BytesOf(const ImageInfo & image, const Box & box)
{
  return static_cast<double>(box.Count()) * static_cast<double>(image.channels * SizeOf(image.type));
}

/** The bytes that are in memory while `box` of an image is needed. */
double
HeldBytesOf(const ImageInfo & image, const Store & store, const Box & box)
{
  return BytesOf(image, store.streamsBoxes ? box : image.grid.box);
}

/** The memory that making `piece` of the output takes, besides its own pixels and the input's. */
double
OverheadOf(const Plan & plan, const Resources & resources, const Box & piece, const Box & footprint)
{
  double bytes = static_cast<double>(plan.WorkingMemory(piece, resources.threads)) + resources.transformBytes;
  if (const std::optional<ImageInfo> & mask = plan.GetRequest().mask)
  {
    bytes += HeldBytesOf(*mask, resources.mask, plan.MaskFootprint(footprint));
  }
  return bytes;
}

/** The most memory in use while `piece` of the output is made. */
double
CostOf(const Plan & plan, const Resources & resources, const Box & piece)
{
  const Box footprint = plan.Footprint(piece);
  return HeldBytesOf(plan.GetRequest().input, resources.input, footprint) +
         HeldBytesOf(plan.GetOutput(), resources.output, piece) + OverheadOf(plan, resources, piece, footprint);
}

/** The time that reading or writing a box takes, in samples that could be prefiltered instead. A box that cuts the rows
 * of a file takes a call to the system for each. */
double
TransferWorkOf(const ImageInfo & image, const Store & store, const Box & box)
{
  constexpr double samplesPerCall = 400;
  const Index &    whole = image.grid.box.size;
  std::int64_t     calls = 1;
  bool             isCut = false;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    calls *= isCut ? box.size[axis] : 1;
    isCut = isCut || box.size[axis] < whole[axis];
  }
  return store.streamsBoxes ? samplesPerCall * static_cast<double>(calls) : 0;
}

/** The part of a piece's time that depends on how the output is cut. */
double
WorkOf(const Plan & plan, const Resources & resources, const Box & piece)
{
  const ImageInfo & input = plan.GetRequest().input;
  const Box         footprint = plan.Footprint(piece);
  return static_cast<double>(footprint.Count() * input.channels) + TransferWorkOf(input, resources.input, footprint) +
         TransferWorkOf(plan.GetOutput(), resources.output, piece);
}

/** The runs of frames that a series passes in; none if the job or the stores do not allow it, or one frame exceeds the
 * budget. */
std::vector<Box>
RunsOfFrames(const Plan & plan, const Resources & resources, double budget)
{
  const ImageInfo & input = plan.GetRequest().input;
  const ImageInfo & output = plan.GetOutput();
  if (!resources.input.streamsFrames || !resources.output.streamsFrames || output.grid.box.size[3] == 1 ||
      !plan.KeepsFrames())
  {
    return {};
  }

  // The frames of a run share the mapping of their points, which gains little in a longer run.
  constexpr std::int64_t longestRun = 8;
  constexpr double       mostRunBytes = 64 << 20;
  Box                    from = input.grid.box;
  Box                    to = output.grid.box;
  for (std::int64_t frames = std::min(to.size[3], longestRun); frames > 0; --frames)
  {
    from.size[3] = to.size[3] = frames;
    const double read = BytesOf(input, from);
    const double written = BytesOf(output, to);
    const bool   isShort = frames == 1 || std::max(read, written) <= mostRunBytes;

    // The next run is read, and the last one written, while this one is computed.
    if (isShort && 2 * (read + written) + OverheadOf(plan, resources, to, from) <= budget)
    {
      return Tiling(output.grid.box, to.size).ToList();
    }
  }
  return {};
}

constexpr double SmallBudget = 16 << 20;

/** The bytes that pixels may use: the cap less the program's own. If that leaves less than SmallBudget, they get the
 * cap or SmallBudget, whichever is less, so the whole process may exceed the cap. */
double
BudgetOf(const Resources & resources)
{
  const double cap = std::min(resources.capBytes.value_or(std::numeric_limits<double>::max()), resources.machineBytes);
  return std::max(cap - resources.programBytes, std::min(cap, SmallBudget));
}

/** The names and sizes of the images that are held whole, for a message. */
std::string
WholeImagesOf(const Plan & plan, const Resources & resources)
{
  std::vector<std::string> names;
  const auto               add = [&names](const ImageInfo & image, const Store & store) {
    if (!store.streamsBoxes)
    {
      names.push_back(store.name + " (" + FormatBytes(BytesOf(image, image.grid.box)) + ")");
    }
  };
  add(plan.GetRequest().input, resources.input);
  if (const std::optional<ImageInfo> & mask = plan.GetRequest().mask)
  {
    add(*mask, resources.mask);
  }
  add(plan.GetOutput(), resources.output);
  return Join(names, " and ");
}

/** A cap that leaves at least `budget` for pixels, also after a message has rounded it. */
double
CapFor(double budget, const Resources & resources)
{
  constexpr double kibibyte = 1024;
  const double     cap = std::max(budget + (budget > SmallBudget ? resources.programBytes : 0), kibibyte);
  double           unit = 1;
  while (cap >= unit * kibibyte)
  {
    unit *= kibibyte;
  }
  const double lastDigit = unit / 10; // of FormatBytes
  return std::ceil(cap / lastDigit) * lastDigit;
}

/** For a job whose pieces take a budget of `needed`, which it does not get. */
[[noreturn]] void
RefuseForMemory(const Plan & plan, const Resources & resources, double needed)
{
  const char *      option = plan.GetRequest().conventions.spellings.memory;
  const double      cap = CapFor(needed, resources);
  const std::string held = WholeImagesOf(plan, resources);
  const std::string cause = held.empty() ? "" : ": the format of " + held + " cannot be streamed";
  const std::string otherCure = held.empty() ? "" : ", or use " + Join(resources.streamingFormats, " or ");
  if (resources.capBytes && cap <= resources.machineBytes)
  {
    Refuse(option,
           " ",
           FormatBytes(*resources.capBytes),
           " is too little for this job, which needs about ",
           FormatBytes(cap),
           cause,
           "; raise it",
           otherCure,
           ".");
  }
  Refuse("The output (",
         resources.outputDescription,
         ") takes ",
         FormatBytes(BytesOf(plan.GetOutput(), plan.GetOutput().grid.box)),
         " and the job, even in pieces, ",
         FormatBytes(cap),
         ", more than the ",
         FormatBytes(resources.machineBytes),
         " of memory here",
         cause,
         "; choose a smaller grid",
         otherCure,
         ".");
}
} // namespace

Pieces
PlanPieces(const Plan & plan, const Resources & resources)
{
  const char * option = plan.GetRequest().conventions.spellings.memory;
  const Box &  whole = plan.GetOutput().grid.box;
  const double budget = BudgetOf(resources);
  if (!resources.capBytes || !resources.input.streamsBoxes || !resources.output.streamsBoxes)
  {
    if (std::vector<Box> runs = RunsOfFrames(plan, resources, budget); !runs.empty())
    {
      return { std::move(runs), true };
    }
  }
  if (!resources.capBytes)
  {
    if (const double cost = CostOf(plan, resources, whole); cost > budget)
    {
      if (const double least = CostOf(plan, resources, Box{ whole.start }); least > budget)
      {
        RefuseForMemory(plan, resources, least);
      }
      Refuse("The output (",
             resources.outputDescription,
             ") takes ",
             FormatBytes(BytesOf(plan.GetOutput(), whole)),
             " and the job ",
             FormatBytes(cost),
             ", more than the ",
             FormatBytes(budget),
             " of memory here; choose a smaller grid, or add ",
             option,
             " to work in pieces.");
    }
    return { { whole } };
  }

  Halving halving = HalveToFit(
    whole,
    budget,
    [&](const Box & piece) { return CostOf(plan, resources, piece); },
    [&](const Box & piece) { return WorkOf(plan, resources, piece); });
  if (halving.needed)
  {
    RefuseForMemory(plan, resources, *halving.needed);
  }
  const std::string held = WholeImagesOf(plan, resources);
  Pieces            pieces{ std::move(halving.boxes) };
  if (!held.empty())
  {
    pieces.warnings.push_back({ "held-whole",
                                Concatenate("Within ",
                                            option,
                                            ", whole images are held: the format of ",
                                            held,
                                            " cannot be streamed, as ",
                                            Join(resources.streamingFormats, " and "),
                                            " can.") });
  }
  return pieces;
}

Scan
PlanScan(const Plan & plan, const Resources & resources)
{
  const ImageInfo & input = plan.GetRequest().input;
  const Box &       whole = input.grid.box;

  // An input that is read at once, or by frames, shows its ranges as it is resampled.
  const bool inBoxes = resources.capBytes && resources.input.streamsBoxes;
  Scan       scan{ {}, inBoxes && plan.NeedsRanges(), plan.NeedsSurvey() };
  if (resources.capBytes && !IsInteger(input.type))
  {
    // Pieces that need no margin for holes are worth reading the input once more, unless that inflates it twice.
    const double budget = BudgetOf(resources);
    const bool   readsCheaply = inBoxes || (whole.size[3] == 1 && BytesOf(input, whole) <= budget);
    scan.checksFinite = readsCheaply && CostOf(plan, resources, plan.GetOutput().grid.box) > budget;
  }
  if (!scan.findsRanges && !scan.surveys && !scan.checksFinite)
  {
    return scan;
  }
  if (inBoxes)
  {
    const std::optional<ImageInfo> & mask = plan.GetRequest().mask;
    const double perPixel = BytesOf(input, {}) + (mask ? BytesOf(*mask, {}) + 1 : 0); // with its copy as uint8
    const auto   cost = [perPixel](const Box & box) { return perPixel * static_cast<double>(box.Count()); };
    scan.pieces.boxes = HalveToFit(whole, BudgetOf(resources), cost, cost).boxes;
    return scan;
  }
  scan.pieces.byFrames = resources.input.streamsFrames && whole.size[3] > 1;
  Index shape = whole.size;
  shape[3] = scan.pieces.byFrames ? 1 : shape[3];
  scan.pieces.boxes = Tiling(whole, shape).ToList();
  return scan;
}
} // namespace ginterp::detail
