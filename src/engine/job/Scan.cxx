// What a plan learns from the whole input before it runs: its ranges, whether it is finite, and the kernels of `auto`.
#include "base/Assert.h"
#include "base/Text.h"
#include "engine/prefilter/Survey.h"
#include "engine/sample/Missing.h"
#include "ginterp/detail/job/Plan.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
bool
Plan::NeedsRanges() const
{
  return m_Request.clamp && !m_Reading.bounded && !CopiesSamples();
}

void
Plan::IncludeInRanges(const InputBuffer & input, const std::optional<InputBuffer> & mask)
{
  const Span           frames = m_FrameOffset ? SpanOf(input.box, 3) : Span{ m_Request.input.grid.box.start[3], 1 };
  const Span           all = m_FrameOffset ? SpanOf(m_Request.input.grid.box, 3) : frames;
  constexpr ValueRange unbounded{ -HUGE_VAL, HUGE_VAL };
  m_Ranges.resize(all.count * input.channels, unbounded);

  const Source masked = MaskedSource(input, mask, input.box);
  auto         total = m_Ranges.begin() + (frames.first - all.first) * input.channels;
  for (std::int64_t frame = frames.first; frame < frames.first + frames.count; ++frame)
  {
    const Source source = FrameSource(masked, frame, false);
    for (const ValueRange & range : ValueRangesOf(source.samples, source.known))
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
Plan::RangesOf(const Source & source, std::int64_t frame) const
{
  if (!NeedsRanges())
  {
    return {};
  }
  if (m_Request.prepared && !m_Request.prepared->GetSource().ranges.empty())
  {
    return m_Request.prepared->GetSource().ranges;
  }
  if (m_Ranges.empty())
  {
    return ValueRangesOf(source.samples, source.known);
  }
  const auto first =
    m_Ranges.begin() + (m_FrameOffset ? frame - m_Request.input.grid.box.start[3] : 0) * m_Output.channels;
  return { first, first + source.samples.channels };
}

void
Plan::IncludeInSurvey(const InputBuffer & input, const std::optional<InputBuffer> & mask)
{
  if (!m_Survey)
  {
    m_Survey = std::make_shared<Survey>(m_Request.input.grid.box, input.channels, m_Request.conventions.hasGeometry);
  }
  const Source masked = MaskedSource(input, mask, input.box);
  m_Survey->Include(input, SourceOf(input, masked.mask, GetPadding()).known);
}

void
Plan::FinishSurvey()
{
  if (m_NeedsSurvey && m_Survey)
  {
    m_Reading.model = m_Survey->Settle(m_Reading.model);
    m_NeedsSurvey = false;
    ChooseRoutes();
  }
  m_Survey.reset();
}

void
Plan::AssumeFinite()
{
  m_Request.input.isFinite = true;
  ChooseRoutes();
}

Plan
Plan::Surveyed(const InputBuffer & input, const std::optional<InputBuffer> & mask) const
{
  if (!input.box.Contains(m_Request.input.grid.box))
  {
    Refuse("The kernel `auto` needs the whole input; update it first.");
  }
  Plan surveyed = *this;
  surveyed.m_Survey.reset();
  surveyed.IncludeInSurvey(input, mask);
  surveyed.FinishSurvey();
  return surveyed;
}

Kernel
Plan::GetKernel() const
{
  GINTERP_ASSERT(!NeedsSurvey());
  return KernelOf(m_Reading.model, m_FrameOffset ? 3 : m_Request.input.dimension);
}
} // namespace ginterp::detail
