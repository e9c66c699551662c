#include "ginterp/detail/job/Plan.h"

#include "base/Assert.h"
#include "base/Text.h"
#include "engine/image/Copy.h"
#include "engine/image/Mask.h"
#include "engine/job/Background.h"
#include "engine/job/Checks.h"
#include "engine/job/routes/Route.h"

#include <algorithm>

namespace ginterp::detail
{
namespace
{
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


bool
HasFrames(const std::optional<ImageInfo> & mask)
{
  return mask && mask->grid.box.size[3] > 1;
}
} // namespace

Box
Plan::InSpace(Box box) const
{
  SetSpan(box, 3, m_FrameOffset ? Span{ 0, 1 } : SpanOf(box, 3));
  return box;
}

template <typename TVoid>
BasicBuffer<TVoid>
Plan::FrameOf(BasicBuffer<TVoid> buffer, std::int64_t frame) const
{
  Index first = buffer.box.start;
  first[3] = m_FrameOffset ? frame : first[3];
  buffer.data = buffer.At(first);
  buffer.box = InSpace(buffer.box);
  return buffer;
}

bool
Plan::FramesAreChannels() const
{
  return m_FrameOffset && m_Output.channels == 1 && !m_Request.labels && !HasFrames(m_Request.mask) && !GetPadding() &&
         m_Routes.size() == 1;
}

const Route &
Plan::RouteOf(std::int64_t frame) const
{
  return *m_Routes.at(m_Routes.size() == 1 ? 0 : frame - m_Request.input.grid.box.start[3]);
}

bool
Plan::CopiesSamples() const
{
  if (m_Routes.empty())
  {
    return m_Request.labels || PicksNearestSamples(m_Reading.model, m_Request.input.grid.box);
  }
  return std::all_of(m_Routes.begin(), m_Routes.end(), std::mem_fn(&Route::CopiesSamples));
}

std::optional<double>
Plan::GetPadding() const
{
  return CopiesSamples() ? std::nullopt : m_Request.input.padding;
}

Box
Plan::Footprint(const Box & outputBox) const
{
  if (NeedsSurvey())
  {
    return m_Request.input.grid.box;
  }
  const Box          whole = InSpace(m_Request.input.grid.box);
  const std::int64_t firstFrame = outputBox.start[3] + m_FrameOffset.value_or(0);
  Box box = m_Ranges.empty() && NeedsRanges() ? whole : RouteOf(firstFrame).Footprint(InSpace(outputBox));
  if (m_Routes.size() > 1)
  {
    for (std::int64_t n = 1; n < outputBox.size[3]; ++n)
    {
      if (box == whole)
      {
        break;
      }
      box = HullOf(box, RouteOf(firstFrame + n).Footprint(InSpace(outputBox)));
    }
  }
  if (m_FrameOffset)
  {
    SetSpan(box, 3, { firstFrame, outputBox.size[3] });
  }
  return box;
}

std::vector<Stretch>
Plan::FindStretches() const
{
  std::vector<Stretch> stretches;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    stretches.push_back(m_Routes.front()->GetJob().StretchAlong(axis));
  }
  return stretches;
}

Box
Plan::MaskFootprint(Box inputBox) const
{
  std::transform(
    inputBox.start.begin(), inputBox.start.end(), m_MaskOffset.begin(), inputBox.start.begin(), std::plus<>());
  if (m_Request.mask && !HasFrames(m_Request.mask))
  {
    SetSpan(inputBox, 3, SpanOf(m_Request.mask->grid.box, 3));
  }
  return inputBox;
}

std::int64_t
Plan::WorkingMemory(const Box & outputBox, unsigned int threads) const
{
  const Box          box = Footprint(outputBox);
  const std::int64_t channels = FramesAreChannels() ? box.size[3] : m_Output.channels;
  const auto         samples = InputBuffer::Dense(nullptr, m_Request.input.type, InSpace(box), channels);
  const std::int64_t maskBytes = m_Request.mask ? MaskFootprint(box).Count() : 0;
  const std::int64_t paddingBytes = GetPadding() ? samples.box.Count() : 0;
  return m_Routes.front()->Bytes(samples, InSpace(outputBox), threads) + maskBytes + paddingBytes;
}

Source
Plan::MaskedSource(const InputBuffer & input, const std::optional<InputBuffer> & mask, const Box & maskedBox) const
{
  Source source{ input };
  if (!mask)
  {
    return source;
  }
  if (!mask->box.Contains(MaskFootprint(maskedBox)))
  {
    Refuse("The mask's buffer lacks pixels that the output needs; update the mask first.");
  }
  InputBuffer binary = mask->Crop(MaskFootprint(maskedBox));
  if (binary.type != ScalarType::UInt8)
  {
    binary = source.storage.emplace_back(BinaryMaskOf(binary)).GetBuffer().ReadOnly();
  }
  binary.box = maskedBox;
  if (!HasFrames(m_Request.mask))
  {
    binary.stride[3] = 0; // one frame serves all
  }
  source.known = source.mask = binary;
  return source;
}

Source
Plan::FrameSource(const Source & masked, std::int64_t frame, bool asChannels) const
{
  const InputBuffer samples = asChannels ? FramesAsChannels(masked.samples) : FrameOf(masked.samples, frame);
  Source            source =
    SourceOf(samples, masked.mask ? std::optional(FrameOf(*masked.mask, frame)) : std::nullopt, GetPadding());
  source.storage.insert(source.storage.end(), masked.storage.begin(), masked.storage.end());
  return source;
}

Warnings
Plan::Run(const InputBuffer &                input,
          const std::optional<InputBuffer> & mask,
          const OutputBuffer &               output,
          const Executor &                   executor,
          CoefficientCache *                 cache) const
{
  GINTERP_ASSERT(input.type == m_Request.input.type && output.type == m_Output.type &&
                 mask.has_value() == m_Request.mask.has_value());
  if (input.channels != m_Output.channels || output.channels != m_Output.channels)
  {
    Refuse("The input has ", input.channels, " components per pixel; the output must have as many.");
  }
  if (NeedsSurvey())
  {
    return Surveyed(input, mask).Run(input, mask, output, executor, cache);
  }

  // Finding the footprint under a warp takes mapping every pixel, so that job uses all that the buffer holds.
  const bool isAffine = std::all_of(m_Transforms.begin(), m_Transforms.end(), std::mem_fn(&Mapping::IsAffine));
  Box        box = isAffine ? Footprint(output.box) : input.box;
  if (m_FrameOffset)
  {
    SetSpan(box, 3, { output.box.start[3] + *m_FrameOffset, output.box.size[3] });
  }
  RequirePixels(input, box);

  // The cache serves one image: all of the buffer, in one pass.
  const bool asChannels = FramesAreChannels();
  if (m_FrameOffset && !(asChannels && box.size[3] == input.box.size[3]))
  {
    cache = nullptr;
  }
  const bool   takesWholeBuffer = (cache != nullptr || m_Request.prepared) && !mask && !m_Request.labels;
  const Source masked = MaskedSource(takesWholeBuffer ? input : input.Crop(box), mask, box);

  ForgetFailures();
  const std::int64_t passes = m_FrameOffset && !asChannels ? output.box.size[3] : 1;
  for (std::int64_t pass = 0; pass < passes; ++pass)
  {
    const std::int64_t frame = box.start[3] + pass;
    Source             source = FrameSource(masked, frame, asChannels);
    source.ranges = RangesOf(source, frame);
    if (m_Request.labels)
    {
      RequireLabelsFit(source, output.type, m_Request.largestLabel);
    }
    const OutputBuffer target = asChannels ? FramesAsChannels(output) : FrameOf(output, output.box.start[3] + pass);
    RouteOf(frame).Run(source, target, executor.Part(1 / static_cast<double>(passes)), cache);
  }
  Warnings warnings = FindFailureWarnings();
  Box      firstFrame = output.box;
  firstFrame.size[3] = 1;
  if (const auto warning = WarningOfBackground(m_Request, m_Routes.front()->GetJob(), input.Crop(box), firstFrame))
  {
    warnings.push_back(*warning);
  }
  return warnings;
}

std::string
Plan::DescribeKernels() const
{
  if (m_Request.nonSeparable)
  {
    return "non-separable";
  }
  const auto &             kernels = m_Routes.front()->GetJob().reading.model.kernels;
  std::vector<std::string> names(m_FrameOffset ? 3 : m_Request.input.dimension);
  std::transform(kernels.begin(),
                 kernels.begin() + static_cast<std::ptrdiff_t>(names.size()),
                 names.begin(),
                 std::mem_fn(&Kernel::GetName));
  return std::equal(names.begin() + 1, names.end(), names.begin()) ? names.front() : Join(names, ", ");
}

std::string
Plan::DescribeRoute() const
{
  return m_Routes.front()->Describe();
}

std::shared_ptr<const Reader>
Plan::MakeReader(const InputBuffer & input, const std::optional<InputBuffer> & mask, const Executor & executor) const
{
  GINTERP_ASSERT(m_Request.product == Product::Function && input.box == m_Request.input.grid.box);
  if (NeedsSurvey())
  {
    return Surveyed(input, mask).MakeReader(input, mask, executor);
  }

  Source source = FrameSource(MaskedSource(input, mask, input.box), input.box.start[3], false);
  source.ranges = RangesOf(source, input.box.start[3]);
  if (m_Request.labels)
  {
    RequireLabelsFit(source, m_Output.type, m_Request.largestLabel);
  }
  if ((m_Request.labels || m_Reading.bounded) && !m_Request.conventions.samplesStay)
  {
    const auto keep = [&](InputBuffer & view) {
      const OutputBuffer copy = source.storage.emplace_back(view.type, view.box, view.channels).GetBuffer();
      CopyPixels(view, copy, executor);
      view = copy.ReadOnly();
    };
    keep(source.samples);
    if (source.known)
    {
      keep(*source.known);
    }
  }
  return std::make_shared<Reader>(m_Reading, std::move(source), executor, m_Request.prepared.get());
}
} // namespace ginterp::detail
