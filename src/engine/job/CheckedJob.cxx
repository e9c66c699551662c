#include "ginterp/detail/CheckedJob.h"

#include "base/Assert.h"
#include "base/Text.h"
#include "engine/geometry/Rows.h"
#include "engine/pixels/Orientation.h"
#include "engine/resize/Gaps.h"
#include "ginterp/detail/Alpha.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <limits>

namespace ginterp::detail
{
namespace
{
/** Rounding or saturating a label would make another label of it. */
void
RequireLabelsFit(const InputBuffer &                labels,
                 const std::optional<InputBuffer> & mask,
                 ScalarType                         type,
                 std::optional<double>              largestLabel)
{
  if (labels.type == type && !largestLabel)
  {
    return;
  }
  const long double exact = VisitScalarType(type, [](auto zero) {
    using Limits = std::numeric_limits<decltype(zero)>;
    return std::ldexp(1.0L, Limits::digits) - (Limits::is_integer ? 1 : 0);
  });
  const long double high = largestLabel ? *largestLabel : exact;
  const long double low = IsInteger(type) ? RangeOfType(type).lowest : -high;
  ForEachScalar(labels, [&](long double label, const Index & index) {
    if ((label < low || label > high || (IsInteger(type) && label != std::floor(label))) &&
        (!mask || *static_cast<const std::uint8_t *>(mask->At(index)) != 0))
    {
      Refuse("The label ",
             std::setprecision(20),
             label,
             " does not fit ",
             largestLabel ? "the output's type" : NameOf(type),
             "; choose a wider one.");
    }
  });
}

/** The view in which the frames of a scalar series are the channels of one volume. */
template <typename TVoid>
BasicBuffer<TVoid>
FramesAsChannels(BasicBuffer<TVoid> series)
{
  series.channels = series.box.size[3];
  series.channelStride = series.stride[3];
  SetSpan(series.box, 3, { 0, 1 });
  return series;
}

Box
HullOf(Box a, const Box & b)
{
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const std::int64_t first = std::min(a.start[axis], b.start[axis]);
    SetSpan(a, axis, { first, std::max(a.start[axis] + a.size[axis], b.start[axis] + b.size[axis]) - first });
  }
  return a;
}

constexpr ValueRange Unbounded{ -HUGE_VAL, HUGE_VAL };
} // namespace

Box
CheckedJob::InSpace(Box box) const
{
  SetSpan(box, 3, m_FrameOffset ? Span{ 0, 1 } : SpanOf(box, 3));
  return box;
}

template <typename TVoid>
BasicBuffer<TVoid>
CheckedJob::FrameOf(BasicBuffer<TVoid> buffer, std::int64_t frame) const
{
  Index first = buffer.box.start;
  first[3] = m_FrameOffset ? frame : first[3];
  buffer.data = buffer.At(first);
  buffer.box = InSpace(buffer.box);
  return buffer;
}

bool
CheckedJob::FramesAreChannels() const
{
  return m_FrameOffset && m_Output.channels == 1 && !m_Job.labels && !m_MaskHasFrames && !m_HidesPadding &&
         m_FrameTransforms.empty();
}

ResampleJob
CheckedJob::JobOf(std::int64_t frame) const
{
  ResampleJob job = m_Job;
  if (!m_FrameTransforms.empty())
  {
    job.transform = m_FrameTransforms[frame - m_Request.input.grid.box.start[3]];
  }
  return job;
}

ScalarType
CheckedJob::GetSampleType() const
{
  const ScalarType type = m_Request.input.type;
  if (m_Reorientation)
  {
    return m_Output.type == ScalarType::Float32 && SizeOf(type) <= 4 ? ScalarType::Float32 : ScalarType::Float64;
  }
  return m_WeighsByAlpha ? CoefficientTypeOf(type, m_Job.input.box.size, m_Job.model) : type;
}

bool
CheckedJob::NeedsRanges() const
{
  return m_Request.clamp && !(CopiesSamples(m_Job) && m_FrameTransforms.empty());
}

void
CheckedJob::IncludeInSurvey(const InputBuffer & input, const std::optional<InputBuffer> & mask)
{
  Pixels     storage;
  Pixels     unpaddedStorage;
  const auto binary = mask ? std::optional(BinaryMask(*mask, input.box, storage)) : std::nullopt;
  const auto unpadded = WithoutPadding(input, binary, unpaddedStorage);
  (m_Survey ? *m_Survey : m_Survey.emplace(m_Request.input.grid.box, input.channels))
    .Include(input, unpadded ? unpadded : binary);
}

void
CheckedJob::FinishSurvey()
{
  if (m_Unsettled && m_Survey)
  {
    m_Job.model = m_Survey->Settle(*m_Unsettled);
    m_Unsettled.reset();
  }
  m_Survey.reset();
}

Kernel
CheckedJob::GetKernel() const
{
  GINTERP_ASSERT(!NeedsSurvey());
  return KernelOf(m_Job.model, m_FrameOffset ? 3 : m_Request.input.dimension);
}

Box
CheckedJob::Footprint(const Box & outputBox) const
{
  if (NeedsSurvey())
  {
    return m_Request.input.grid.box;
  }
  const std::int64_t first = outputBox.start[3] + m_FrameOffset.value_or(0);
  const auto         footprintOf = [&](std::int64_t frame) {
    return FootprintOf(JobOf(frame), GetSampleType(), InSpace(outputBox));
  };
  Box box = m_Ranges.empty() && NeedsRanges() ? m_Job.input.box : footprintOf(first);
  for (std::int64_t n = 1; !m_FrameTransforms.empty() && n < outputBox.size[3] && !(box == m_Job.input.box); ++n)
  {
    box = HullOf(box, footprintOf(first + n));
  }
  if (m_FrameOffset)
  {
    SetSpan(box, 3, { outputBox.start[3] + *m_FrameOffset, outputBox.size[3] });
  }
  return box;
}

Box
CheckedJob::MaskFootprint(Box inputBox) const
{
  std::transform(
    inputBox.start.begin(), inputBox.start.end(), m_MaskOffset.begin(), inputBox.start.begin(), std::plus<>());
  if (m_Request.mask && !m_MaskHasFrames)
  {
    SetSpan(inputBox, 3, SpanOf(m_Request.mask->grid.box, 3));
  }
  return inputBox;
}

std::int64_t
CheckedJob::WorkingMemory(const Box & outputBox, unsigned int threads) const
{
  const Box          box = Footprint(outputBox);
  const std::int64_t channels = FramesAreChannels() ? box.size[3] : m_Output.channels;
  const auto         samples = InputBuffer::Dense(nullptr, GetSampleType(), InSpace(box), channels);
  const std::int64_t weighted =
    m_WeighsByAlpha || m_Reorientation ? samples.box.Count() + InSpace(outputBox).Count() : 0;
  ResampleJob job = m_Job;
  job.mask = m_HidesPadding || m_Reorientation ? samples : job.mask; // only its presence counts
  return detail::WorkingMemory(job, samples, InSpace(outputBox), threads) + weighted * channels * SizeOf(samples.type) +
         (m_Job.mask ? MaskFootprint(box).Count() : 0) + (m_HidesPadding ? samples.box.Count() : 0);
}

InputBuffer
CheckedJob::BinaryMask(const InputBuffer & mask, const Box & inputBox, Pixels & storage) const
{
  if (!mask.box.Contains(MaskFootprint(inputBox)))
  {
    Refuse("The mask's buffer lacks pixels that the output needs; update the mask first.");
  }
  InputBuffer binary = mask.Crop(MaskFootprint(inputBox));
  if (mask.type != ScalarType::UInt8)
  {
    storage = Pixels(ScalarType::UInt8, binary.box);
    auto * next = static_cast<std::uint8_t *>(storage.GetBuffer().data);
    ForEachScalar(binary, [&next](auto value, const Index &) { *next++ = std::abs(static_cast<double>(value)) > 0; });
    binary = storage.GetBuffer().ReadOnly();
  }
  binary.box = inputBox;
  binary.stride[3] = m_MaskHasFrames ? binary.stride[3] : 0;
  return binary;
}

std::optional<InputBuffer>
CheckedJob::WithoutPadding(const InputBuffer &                samples,
                           const std::optional<InputBuffer> & binary,
                           Pixels &                           storage) const
{
  if (!m_HidesPadding)
  {
    return std::nullopt;
  }
  storage = Pixels(ScalarType::UInt8, samples.box);
  auto *       next = static_cast<std::uint8_t *>(storage.GetBuffer().data);
  const double padding = m_Request.input.padding.value_or(NAN);
  bool         found = false;
  ForEachScalar(samples, [&](auto value, const Index & index) {
    const bool isPadding = static_cast<double>(value) == padding;
    found = found || isPadding;
    *next++ = !isPadding && (!binary || *static_cast<const std::uint8_t *>(binary->At(index)) != 0);
  });
  return found ? std::optional(storage.GetBuffer().ReadOnly()) : std::nullopt;
}

void
CheckedJob::IncludeInRanges(const InputBuffer & input, const std::optional<InputBuffer> & mask)
{
  const Span frames = m_FrameOffset ? SpanOf(input.box, 3) : Span{ m_Request.input.grid.box.start[3], 1 };
  const Span all = m_FrameOffset ? SpanOf(m_Request.input.grid.box, 3) : frames;
  m_Ranges.resize(all.count * input.channels, Unbounded);

  Pixels     storage;
  const auto binary = mask ? std::optional(BinaryMask(*mask, input.box, storage)) : std::nullopt;
  auto       total = m_Ranges.begin() + (frames.first - all.first) * input.channels;
  for (std::int64_t frame = frames.first; frame < frames.first + frames.count; ++frame)
  {
    Pixels     unpaddedStorage;
    const auto own = binary ? std::optional(FrameOf(*binary, frame)) : std::nullopt;
    const auto unpadded = WithoutPadding(FrameOf(input, frame), own, unpaddedStorage);
    for (const ValueRange & range : ValueRangesOf(FrameOf(input, frame), unpadded ? unpadded : own))
    {
      // A range without any finite value is unbounded, and gives way to any other.
      if (std::isfinite(range.lowest))
      {
        *total = std::isfinite(total->lowest)
                   ? ValueRange{ std::min(total->lowest, range.lowest), std::max(total->highest, range.highest) }
                   : range;
      }
      ++total;
    }
  }
}

std::vector<ValueRange>
CheckedJob::RangesOf(const InputBuffer & samples, const std::optional<InputBuffer> & mask, std::int64_t frame) const
{
  if (m_Ranges.empty())
  {
    return ValueRangesOf(samples, mask);
  }
  const auto first =
    m_Ranges.begin() + (m_FrameOffset ? frame - m_Request.input.grid.box.start[3] : 0) * m_Output.channels;
  return { first, first + samples.channels };
}

void
CheckedJob::RunWithAlpha(const ResampleJob &  job,
                         const InputBuffer &  input,
                         const OutputBuffer & output,
                         const Executor &     executor) const
{
  const ScalarType type = GetSampleType();
  const Pixels     samples = Premultiplied(input, type);
  const Pixels     sums(type, output.box, output.channels);
  ResampleJob      weighted = job;
  weighted.ranges.clear();
  Resample(weighted, samples.GetBuffer().ReadOnly(), sums.GetBuffer(), executor.Part(0.9));
  StoreUnmultiplied(sums.GetBuffer().ReadOnly(), TransparentAlpha(input.type, output.type), job.ranges, output);
  FillOutside(job, output, executor.Part(0.1));
}

void
CheckedJob::Run(const InputBuffer &                input,
                const std::optional<InputBuffer> & mask,
                const OutputBuffer &               output,
                const Executor &                   executor,
                CoefficientCache *                 cache) const
{
  GINTERP_ASSERT(input.type == m_Request.input.type && output.type == m_Output.type &&
                 mask.has_value() == m_Job.mask.has_value());
  if (input.channels != m_Output.channels || output.channels != m_Output.channels)
  {
    Refuse("The input has ", input.channels, " components per pixel; the output must have as many.");
  }
  if (NeedsSurvey())
  {
    if (!input.box.Contains(Footprint(output.box)))
    {
      Refuse("The kernel `auto` needs the whole input; update it first.");
    }
    CheckedJob settled = *this;
    settled.IncludeInSurvey(input, mask);
    settled.FinishSurvey();
    settled.Run(input, mask, output, executor, cache);
    return;
  }
  // Finding the required box under a warp takes mapping every pixel, so that job uses all that the buffer holds.
  Box box = m_Job.transform.IsAffine() ? Footprint(output.box) : input.box;
  SetSpan(box, 3, m_FrameOffset ? Span{ output.box.start[3] + *m_FrameOffset, output.box.size[3] } : SpanOf(box, 3));
  if (!input.box.Contains(box))
  {
    Refuse("The input's buffer lacks pixels that the output needs; update the input first.");
  }
  // The cache serves one image: all of the buffer, in one pass.
  const bool inOnePass = !m_FrameOffset || FramesAreChannels();
  cache = inOnePass && !m_WeighsByAlpha && !m_HidesPadding && !m_Reorientation &&
              (!m_FrameOffset || box.size[3] == input.box.size[3])
            ? cache
            : nullptr;
  const InputBuffer samples = cache != nullptr && !mask && !m_Job.labels ? input : input.Crop(box);

  Pixels             storage;
  const auto         binary = mask ? std::optional(BinaryMask(*mask, box, storage)) : std::nullopt;
  const bool         clamps = NeedsRanges();
  const std::int64_t passes = inOnePass ? 1 : output.box.size[3];
  const Executor     part = executor.Part(1 / static_cast<double>(passes));
  for (std::int64_t pass = 0; pass < passes; ++pass)
  {
    const std::int64_t frame = box.start[3] + pass;
    const InputBuffer  from = FramesAreChannels() ? FramesAsChannels(samples) : FrameOf(samples, frame);
    const OutputBuffer to =
      FramesAreChannels() ? FramesAsChannels(output) : FrameOf(output, output.box.start[3] + pass);
    ResampleJob job = JobOf(frame);
    job.mask = binary ? std::optional(FrameOf(*binary, frame)) : std::nullopt;
    Pixels     unpaddedStorage;
    const auto unpadded = WithoutPadding(from, job.mask, unpaddedStorage);
    job.ranges = clamps ? RangesOf(from, unpadded ? unpadded : job.mask, frame) : std::vector<ValueRange>();
    if (job.labels)
    {
      RequireLabelsFit(from, job.mask, to.type, m_Request.largestLabel);
    }
    if (m_Reorientation)
    {
      m_Reorientation->Run(job, from, to, part);
    }
    else if (m_WeighsByAlpha)
    {
      RunWithAlpha(job, from, to, part);
    }
    else if (unpadded)
    {
      ResampleJob hiding = job;
      hiding.mask = unpadded;
      hiding.fill = { m_Request.input.padding.value_or(0) };
      Resample(hiding, from, to, part.Part(0.9));
      FillOutside(job, to, part.Part(0.1));
    }
    else
    {
      Resample(job, from, to, part, cache);
    }
  }
}
} // namespace ginterp::detail
