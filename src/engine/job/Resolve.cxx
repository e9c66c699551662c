#include "engine/fields/Jacobian.h"
#include "engine/job/Checks.h"
#include "engine/job/Placement.h"
#include "engine/job/UnevenInput.h"
#include "engine/job/routes/Route.h"
#include "engine/prefilter/Prefilter.h"
#include "engine/prefilter/Survey.h"
#include "engine/sample/Alpha.h"
#include "engine/sample/LabelVote.h"
#include "kernels/RecursiveFilter.h"

#include <algorithm>

namespace ginterp::detail
{
namespace
{
/** Whether every axis of the input has the kernel that test(kernel) accepts. */
template <typename TTest>
bool
AllKernels(const Request & request, const Model & model, const TTest & test)
{
  return std::all_of(model.kernels.begin(), model.kernels.begin() + request.input.dimension, test);
}

/** Whether the model is that of itk::BSplineInterpolateImageFunction, with a prefilter. */
bool
IsItksBSpline(const Request & request, const Model & model)
{
  constexpr int highestOrder = 5;
  const int     order = model.kernels.front().GetDegree();
  if (model.boundary != Boundary::Mirror || order < 2 || order > highestOrder)
  {
    return false;
  }
  const Kernel spline = Kernel::FromName(Concatenate("bspline", order));
  return AllKernels(request, model, [&](const Kernel & kernel) { return kernel == spline; });
}

/** The effect of a distant sample that the output's type would not show, relative to the input's range. */
double
InvisibleEffectOf(const Request & request, ScalarType outputType)
{
  // Bounds and alpha can magnify a small change, and so can a determinant.
  if (!request.fetchesFootprints || request.bounded || request.modulate || request.input.hasAlpha)
  {
    return 0;
  }
  if (IsInteger(request.input.type) && IsInteger(outputType))
  {
    constexpr double ofOneLevel = 0.25;
    const ValueRange range = RangeOfType(request.input.type);
    return ofOneLevel / (range.highest - range.lowest);
  }
  return outputType == ScalarType::Float32 ? HorizonTolerance(outputType) : 0;
}

/** It may have `auto` in it. */
Model
ModelOf(const Request & request, ScalarType outputType)
{
  if (request.prepared && request.prepared->GetCoefficients())
  {
    return request.prepared->GetReading().model;
  }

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
    if (request.method == ResizeMethod::Area && !PicksNearestSample(kernel))
    {
      kernel = Kernel::FromName("linear");
    }
  }
  model.boundary = request.sciPy ? PrefilterBoundaryOf(request.sciPy->mode) : request.boundary;
  model.prefiltered = request.blurs;
  model.invisibleEffect = InvisibleEffectOf(request, outputType);
  model.doublePrecision =
    request.doublePrecision || (outputType == ScalarType::Float64 && request.product != Product::Function);
  model.truncatesStart = request.conventions.rules == Rules::ItkExactly && IsItksBSpline(request, model);
  if (request.conventions.rules == Rules::ItkExactly || request.sciPy)
  {
    model.tieTolerance = 0;
  }
  if (model.prefiltered && NeedsSurvey(model))
  {
    Refuse("The kernel `auto` is chosen from samples, not from coefficients; pass the kernel that made them.");
  }
  return model;
}

/** How to read the input at any point. A route that knows its points may find a quicker way. */
ReadingMethod
ReadingMethodOf(const Request & request, const Model & model)
{
  if (request.nonSeparable)
  {
    return ReadingMethod::NonSeparable;
  }
  if (request.itkWeighting)
  {
    return ReadingMethod::Weighted;
  }
  if (request.labels)
  {
    return PicksNearestSamples(model, request.input.grid.box) ? ReadingMethod::Nearest : ReadingMethod::Vote;
  }

  // ITK's nearest and linear interpolators repeat the outer samples, and make no copy of the image.
  const bool hasCoefficients = request.prepared && request.prepared->GetCoefficients();
  if (request.conventions.rules == Rules::ItkExactly && model.boundary == Boundary::Clamp && !hasCoefficients)
  {
    if (AllKernels(request, model, &PicksNearestSample))
    {
      return ReadingMethod::Nearest;
    }
    if (AllKernels(
          request, model, [linear = Kernel::FromName("linear")](const Kernel & kernel) { return kernel == linear; }))
    {
      return ReadingMethod::Linear;
    }
  }
  return ReadingMethod::Coefficients;
}

Reading
ReadingOf(const Request & request, ScalarType outputType)
{
  Reading reading;
  reading.dimension = request.input.dimension;
  reading.model = ModelOf(request, outputType);
  if (request.labels || !NeedsSurvey(reading.model))
  {
    reading.model = PlaceholderFor(reading.model); // labels vote alike whatever `auto` would choose
  }
  if (request.labels && request.product == Product::Function)
  {
    reading.model = VotingModelOf(reading.model);
  }
  reading.method = ReadingMethodOf(request, reading.model);
  reading.nonSeparable = request.nonSeparable;
  reading.itkWeighting = request.itkWeighting.value_or(ItkWeighting());
  reading.roundsToFloat = request.product == Product::Function && request.input.type == ScalarType::Float32;
  reading.rules = request.conventions.rules;
  if (request.input.hasAlpha && !request.labels && reading.rules == Rules::Own)
  {
    reading.transparentAlpha = TransparentAlpha(request.input.type, outputType);
  }
  reading.bounded = request.bounded && !request.labels && request.product != Product::Coefficients;
  reading.model.spoilsSupport = !reading.bounded;
  if (reading.bounded && request.blurs)
  {
    Refuse(request.conventions.spellings.bounded,
           " holds each value within the nearest samples, which would undo the blur that was asked for; leave it out, "
           "or choose a kernel that interpolates.");
  }
  reading.returnsSamples = request.conventions.samplesStay && !request.blurs;
  reading.fill = request.fill;
  reading.extend = request.extend;
  return reading;
}

ResizeMethod
MethodOf(const Request & request)
{
  if (request.product != Product::Image || request.sciPy)
  {
    return ResizeMethod::Interpolation;
  }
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
  if (!offset && input.slices)
  {
    Refuse("The input's slices are uneven, so a mask must have the same ones. Otherwise resample the input first.");
  }
  if (!offset || mask.channels != 1 || !(request.conventions.hasGeometry || grid.box == input.box))
  {
    Refuse("The mask is not one scalar image that lies on the input's grid and covers it; resample it first, as labels "
           "and with the input as its reference.");
  }
  return *offset;
}
} // namespace

void
Plan::ChooseRoutes()
{
  m_Routes.clear();
  if (m_Request.product == Product::Function || m_Request.product == Product::Transform)
  {
    return;
  }
  const unsigned int axes = m_FrameOffset ? 3 : MaximumDimension;
  for (const Mapping & transform : m_Transforms)
  {
    Job job{ { LeadingAxes(m_Output.grid, axes), transform, LeadingAxes(m_Request.input.grid, axes) }, m_Reading };
    job.reading.model = PlaceholderFor(m_Reading.model);
    if (job.reading.model.tieTolerance > 0 && job.mapping.AlignedAxes(false))
    {
      job.reading.model.tieTolerance = IndexTolerance; // whole slices tie at once, so a header's round-off counts too
    }
    job.inputType = m_Request.input.type;
    job.isFinite = m_Request.input.isFinite;
    job.method = m_Method;
    job.fetchesFootprints = m_Request.fetchesFootprints;
    job.stretches = m_Request.stretches;
    job.labels = m_Request.labels;
    job.reading.model.slices = SliceSplineOf(job);
    job.limitsRinging = m_Request.clamp || m_Request.roundsLater || IsInteger(m_Output.type);
    job.mayLackSamples = m_Request.mask || m_Request.input.padding;
    const RoutePointer route = ChooseRoute(m_Request, job);
    m_Routes.push_back(m_Request.modulate ? Modulated(route, job, m_Output.type, m_Findings) : route);
  }
}

Plan
Resolve(const Request & request)
{
  Plan plan;
  plan.m_Request = request;
  plan.m_Output = OutputOf(request);
  CheckFill(request, plan.m_Output);
  CheckModulation(request, plan.m_Output);
  plan.m_Findings = std::make_shared<ModulationFindings>();

  plan.m_Transforms = { TransformOf(request) };
  if (request.product == Product::Image)
  {
    plan.m_FrameOffset = FrameOffsetOf(request, plan.m_Output.grid);
  }
  if (MovesEachFrame(request))
  {
    if (!plan.m_FrameOffset)
    {
      Refuse("A transform for each frame cannot go with resampling in time; leave the fourth axis alone.");
    }
    for (std::int64_t frame = 1; frame < request.input.grid.box.size[3]; ++frame)
    {
      plan.m_Transforms.push_back(TransformOf(request, frame));
    }
  }

  plan.m_Reading = ReadingOf(request, plan.m_Output.type);
  plan.m_NeedsSurvey = NeedsSurvey(plan.m_Reading.model);
  plan.m_Method = MethodOf(request);
  CheckNonSeparable(request, plan.InSpace(request.input.grid.box), plan.m_Method);
  if (request.mask)
  {
    plan.m_MaskOffset = MaskOffsetOf(request, *request.mask);
  }
  plan.ChooseRoutes();
  return plan;
}

Index
RadiusOf(const Model & model, ScalarType inputType, unsigned int dimension, bool masked)
{
  Index size = Box().size;
  std::fill_n(size.begin(), dimension, 2); // any size above 1 gives the same type
  const Model single = PlaceholderFor(model);
  return ReachOf(single, size, CoefficientTypeOf(inputType, size, single), masked || !IsInteger(inputType));
}

bool
NeedsWholeInput(const Model & model, const Options & options)
{
  return model.boundary == Boundary::Periodic || NeedsSurvey(model) || (options.clamp && !options.bounded) ||
         options.antialias == true;
}
} // namespace ginterp::detail
