#include "cli/resample/ResampleFile.h"

#include "cli/Host.h"
#include "cli/Text.h"
#include "cli/resample/Pieces.h"
#include "cli/resample/Request.h"
#include "ginterp/detail/Resize.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ginterp::cli
{
using detail::InputBuffer;
using detail::OutputBuffer;
using detail::ValueRange;

namespace
{
/** Hands out parts of an image. One that cannot be read in parts is read once, and kept. */
class Source
{
public:
  explicit Source(ImageReader & reader)
    : m_Reader(reader)
  {}

  /** Valid until the next call. */
  InputBuffer
  Get(const Box & box)
  {
    if (const Box held = HeldFor(m_Reader, box);
        m_Pixels.GetBuffer().data == nullptr || !(m_Pixels.GetBuffer().box == held))
    {
      m_Pixels = {};
      m_Pixels = m_Reader.Read(held);
    }
    return m_Pixels.GetBuffer().ReadOnly().Crop(box);
  }

  static Box
  HeldFor(const ImageReader & reader, const Box & box)
  {
    return reader.CanStream() ? box : reader.GetHeader().grid.box;
  }

private:
  ImageReader & m_Reader;
  Pixels        m_Pixels;
};

/** `box` as the engine sees it, which is without the frames of a series. */
Box
InSpace(const Request & request, Box box)
{
  if (request.series)
  {
    box.start[3] = 0;
    box.size[3] = 1;
  }
  return box;
}

Box
InputBoxFor(const Request & request, const Box & piece)
{
  Box box = request.nonSeparable
              ? request.job.input.box
              : RequiredInputBox(request.job, request.input->GetHeader().type, InSpace(request, piece));
  if (request.series)
  {
    box.start[3] = piece.start[3];
    box.size[3] = piece.size[3];
  }
  return box;
}

/** The engine has one kind of channel, so a series takes one pass per component, with its frames as the channels. */
template <typename TBuffer>
TBuffer
ViewOfPass(const Request & request, TBuffer buffer, std::int64_t component)
{
  if (request.series)
  {
    buffer.data = buffer.At(buffer.box.start, component);
    buffer.channels = buffer.box.size[3];
    buffer.channelStride = buffer.stride[3];
    buffer.box = InSpace(request, buffer.box);
  }
  return buffer;
}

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

/** What a cap on the whole process leaves for pixels. A cap that could never hold the program leaves it out. */
double
BudgetOf(const ResampleOptions & options)
{
  constexpr double smallBudget = 16 << 20;
  const double     cap = std::min(options.memory.value_or(std::numeric_limits<double>::max()), MachineMemory());
  return std::max(cap - ProgramBytes, std::min(cap, smallBudget));
}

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
    throw Error("--memory " + FormatBytes(*options.memory) + " is too little for this job, which needs at least " +
                FormatBytes(pieces.cost + ProgramBytes) +
                (held.empty() ? "; raise it." : ": " + unstreamed + "; raise it, or use uncompressed .nii or .mha."));
  }
  if (!held.empty())
  {
    feedback.warning("Within --memory, whole images are held: " + unstreamed + ", as uncompressed .nii and .mha can.");
  }
  return pieces.boxes;
}

/** Hands out parts of the request's mask, if it has one: 1 where the file is neither zero nor NaN. */
class Mask
{
public:
  explicit Mask(const Request & request)
    : m_Request(request)
  {
    if (request.mask)
    {
      m_Source.emplace(*request.mask);
    }
  }

  /** Valid until the next call. */
  std::optional<InputBuffer>
  Get(const Box & inputBox)
  {
    if (!m_Source)
    {
      return std::nullopt;
    }
    m_Binary = {};
    const InputBuffer stored = m_Source->Get(InSpace(m_Request, inputBox));
    m_Binary = Pixels(ScalarType::UInt8, stored.box);
    auto * next = static_cast<std::uint8_t *>(m_Binary.GetBuffer().data);
    ForEachScalar(stored, [&next](auto value) { *next++ = std::abs(static_cast<double>(value)) > 0; });
    return m_Binary.GetBuffer().ReadOnly();
  }

private:
  const Request &       m_Request;
  std::optional<Source> m_Source;
  Pixels                m_Binary;
};

/** For each pass, the range of each channel. */
using RangeTable = std::vector<std::vector<ValueRange>>;

/** The ranges that --clamp holds, from a first walk over the input in pieces. */
RangeTable
ScanRanges(const Request & request, double budget)
{
  const ImageHeader &  header = request.input->GetHeader();
  constexpr ValueRange none{ HUGE_VAL, -HUGE_VAL };
  RangeTable           table(request.series ? header.components : 1,
                   std::vector(request.series ? header.grid.box.size[3] : header.components, none));
  const double perPixel = header.BytesOf({}) + (request.mask ? request.mask->GetHeader().BytesOf({}) + 1 : 0);
  const auto   cost = [&](const Box & box) { return perPixel * static_cast<double>(box.Count()); };
  Source       input(*request.input);
  Mask         mask(request);
  for (const Box & piece : CutIntoPieces(header.grid.box, budget, cost).boxes)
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

/** Rounding or saturating a label would make another of it. */
void
RequireLabelsFit(const InputBuffer & labels, ScalarType type)
{
  const auto [lowest, highest, integers] = detail::VisitScalarType(type, [](auto zero) {
    using Limits = std::numeric_limits<decltype(zero)>;
    const long double exact = std::ldexp(1.0L, Limits::digits) - (Limits::is_integer ? 1 : 0);
    return std::tuple(Limits::is_integer ? Limits::lowest() : -exact, exact, Limits::is_integer);
  });
  ForEachScalar(labels, [&, low = lowest, high = highest, whole = integers](long double label) {
    if (label < low || label > high || (whole && label != std::floor(label)))
    {
      throw Error(Concatenate("The label ", label, " does not fit ", NameOf(type), "; choose another --type."));
    }
  });
}

/** Returns the number of output pixels that lie inside the input. */
std::int64_t
ResamplePieces(const Request &          request,
               const std::vector<Box> & pieces,
               const RangeTable &       ranges,
               ImageWriter &            writer,
               const Feedback &         feedback)
{
  const ImageHeader & header = request.output;
  const std::int64_t  passes = request.series ? header.components : 1;
  const auto          executor = MakeExecutor(feedback);
  Source              input(*request.input);
  Mask                mask(request);
  const Pixels        whole = writer.CanStream() ? Pixels() : Pixels(header.type, header.grid.box, header.components);

  std::int64_t inside = 0;
  for (const Box & piece : pieces)
  {
    detail::ResampleJob job = request.job;
    const InputBuffer   from = input.Get(InputBoxFor(request, piece));
    if (job.labels && from.type != header.type)
    {
      RequireLabelsFit(from, header.type);
    }
    job.mask = mask.Get(from.box);

    const Pixels       part = writer.CanStream() ? Pixels(header.type, piece, header.components) : Pixels();
    const OutputBuffer to = (writer.CanStream() ? part : whole).GetBuffer().Crop(piece);
    const double       share = header.BytesOf(piece) / header.BytesOf(header.grid.box) / static_cast<double>(passes);
    for (std::int64_t pass = 0; pass < passes; ++pass)
    {
      if (passes > 1 && request.job.fill.size() > 1)
      {
        job.fill = { request.job.fill[pass] };
      }
      const InputBuffer  samples = ViewOfPass(request, from, pass);
      const OutputBuffer results = ViewOfPass(request, to, pass);
      if (!ranges.empty())
      {
        const auto first = ranges[pass].begin() + (request.series ? piece.start[3] : 0);
        job.clampRanges.assign(first, first + samples.channels);
      }
      const auto report = request.nonSeparable
                            ? ResampleNonSeparable(job, *request.nonSeparable, samples, results, executor.Part(share))
                            : Resample(job, samples, results, executor.Part(share));
      inside += report.insideCount;
    }
    if (writer.CanStream())
    {
      writer.Write(part);
    }
  }
  if (!writer.CanStream())
  {
    writer.Write(whole);
  }
  return inside;
}
} // namespace

void
ResampleFile(const ResampleOptions & options, const Feedback & feedback)
{
  UseThreads(options.threads);
  feedback.progress(0);
  if (options.memory)
  {
    ReturnFreedMemory();
  }
  Request    request(options, feedback);
  StagedFile file(options.output, options.replaceInput ? std::vector<std::string>() : request.sources);
  auto       writer = CreateImage(file, request.output, feedback);
  RangeTable ranges;
  if (options.clamp && options.memory && request.input->CanStream() && !request.nonSeparable)
  {
    ranges = ScanRanges(request, BudgetOf(options));
    request.job.clampRanges = ranges.front(); // tells the planning that a piece no longer needs the whole input
  }
  if (ResamplePieces(request, PlanPieces(options, request, *writer, feedback), ranges, *writer, feedback) == 0)
  {
    feedback.warning("The output's grid does not overlap the input, so every pixel lies outside it; "
                     "check the reference and the transform's direction.");
  }
  for (std::size_t i = 0; i < request.transforms.size(); ++i)
  {
    if (*request.transforms[i].hasGaps)
    {
      feedback.warning("The warp in " + Quote(options.transforms[i].path) +
                       " has no inverse at some points, "
                       "along the edge of its grid or where it folds; they get the fill value.");
    }
  }
  writer->Finish();
  writer.reset();
  file.Commit();
  feedback.progress(1);
}
} // namespace ginterp::cli
