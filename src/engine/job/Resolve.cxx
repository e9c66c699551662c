#include "engine/Footprint.h"
#include "engine/job/Placement.h"
#include "engine/pixels/Orientation.h"
#include "ginterp/detail/CheckedJob.h"
#include "kernels/RecursiveFilter.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
namespace
{
Model
ModelOf(const Request & request, ScalarType outputType)
{
  Model model;
  if (request.kernels.size() == 1)
  {
    model.kernels.fill(request.kernels.front());
  }
  else if (!request.kernels.empty())
  {
    model.kernels = PerAxis(request, request.conventions.spellings.kernel, request.kernels, model.kernels);
  }
  for (Kernel & kernel : model.kernels)
  {
    // Where a rotation leaves no overlap to weigh, `area` interpolates with the one kernel that is never negative.
    kernel = request.method == ResizeMethod::Area && !PicksNearestSample(kernel) ? Kernel::FromName("linear") : kernel;
  }
  model.boundary = request.boundary;
  model.prefiltered = request.blurs;
  model.doublePrecision = request.doublePrecision || outputType == ScalarType::Float64;
  return model;
}

ResizeMethod
MethodOf(const Request & request)
{
  if (request.method == ResizeMethod::Automatic)
  {
    const bool byDefault =
      request.conventions.antialiases && !Moves(request) && !request.labels && !request.nonSeparable;
    return request.antialias.value_or(byDefault) ? ResizeMethod::Automatic : ResizeMethod::Interpolation;
  }
  if (request.antialias == (request.method == ResizeMethod::Interpolation))
  {
    const Spellings & spellings = request.conventions.spellings;
    Refuse("The method ",
           request.method,
           " contradicts ",
           request.antialias == true ? spellings.antialiasOn : spellings.antialiasOff,
           "; give only one of them.");
  }
  return request.method;
}

void
CheckNonSeparable(const ResampleJob & job, const NonSeparableKernel & kernel)
{
  if (!(LeadingAxes(job.input, 2).box.size == job.input.box.size))
  {
    Refuse("The kernel ",
           Quote(kernel.GetName()),
           " is non-separable and 2-D, but the input is a volume; use a single slice, or a separable kernel.");
  }
  if (job.labels || job.method != ResizeMethod::Interpolation)
  {
    Refuse(
      "A non-separable kernel does neither labels nor anti-aliasing; turn that off, or choose a separable kernel.");
  }
}

void
CheckFill(const Request & request, const ImageInfo & output)
{
  const Spellings & spellings = request.conventions.spellings;
  if (request.fill.size() > 1 && static_cast<std::int64_t>(request.fill.size()) != output.channels)
  {
    Refuse(spellings.fill,
           " has ",
           request.fill.size(),
           " values for ",
           output.channels,
           " channels; give one for each, or one for all.");
  }
  for (const double value : request.fill)
  {
    if (IsInteger(output.type) && !std::isfinite(value))
    {
      Refuse(
        spellings.fill, " ", value, " does not fit ", NameOf(output.type), "; ask for ", spellings.floatOutput, ".");
    }
  }
}

/** What to add to a sample's index to find it in the mask. A mask of one frame serves all frames of a series. */
Index
MaskOffsetOf(const Request & request, const ImageInfo & mask)
{
  Grid input = request.input.grid;
  Grid grid = mask.grid;
  if (HasTime(request))
  {
    // Frames correspond by their index, since a mask's header seldom has the right time step.
    grid.spacing[3] = input.spacing[3];
    grid.origin[3] = input.origin[3];
    SetSpan(input.box, 3, SpanOf(grid.box.size[3] == 1 ? grid.box : input.box, 3));
  }
  const std::optional<Index> offset = OffsetWithin(grid, input);
  if (!offset || mask.channels != 1 || !(request.conventions.hasGeometry || grid.box == input.box))
  {
    Refuse("The mask is not one scalar image that lies on the input's grid and covers it; resample it first, as labels "
           "and with the input as its reference.");
  }
  return *offset;
}
} // namespace

CheckedJob
Resolve(const Request & request)
{
  CheckedJob checked;
  checked.m_Request = request;
  const ImageInfo & output = checked.m_Output = OutputOf(request);
  CheckFill(request, output);

  ResampleJob & job = checked.m_Job;
  job.transform = TransformOf(request);
  checked.m_FrameOffset = FrameOffsetOf(request, output.grid);
  if (MovesEachFrame(request))
  {
    if (!checked.m_FrameOffset)
    {
      Refuse("A transform for each frame cannot go with resampling in time; leave the fourth axis alone.");
    }
    for (std::int64_t frame = 0; frame < request.input.grid.box.size[3]; ++frame)
    {
      checked.m_FrameTransforms.push_back(TransformOf(request, frame));
    }
  }
  job.input = checked.m_FrameOffset ? LeadingAxes(request.input.grid, 3) : request.input.grid;
  job.output = checked.m_FrameOffset ? LeadingAxes(output.grid, 3) : output.grid;

  const Model model = ModelOf(request, output.type);
  job.model = StandInFor(model);
  checked.m_Unsettled = NeedsSurvey(model) && !request.labels ? std::optional(model) : std::nullopt;
  job.nonSeparable = request.nonSeparable;
  job.method = MethodOf(request);
  job.fill = request.fill;
  job.extend = request.extend;
  job.excludesUpperRim = request.conventions.followsItk;
  job.labels = request.labels;
  job.limitsRinging = request.clamp || IsInteger(output.type);
  if (request.nonSeparable)
  {
    CheckNonSeparable(job, *request.nonSeparable);
  }
  if (request.mask)
  {
    checked.m_MaskOffset = MaskOffsetOf(request, *request.mask);
    checked.m_MaskHasFrames = request.mask->grid.box.size[3] > 1;
    // Planning needs to know that there is a mask. Its pixels come with each piece.
    job.mask = InputBuffer::Dense(nullptr, ScalarType::UInt8, job.input.box);
  }
  checked.m_WeighsByAlpha = request.input.hasAlpha && !request.conventions.followsItk && !CopiesSamples(job);
  if (request.reorient)
  {
    checked.m_Reorientation = std::make_shared<Reorientation>(request);
  }
  checked.m_HidesPadding = request.input.padding && (MovesEachFrame(request) || !CopiesSamples(job));
  return checked;
}
} // namespace ginterp::detail
