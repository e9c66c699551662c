#include "engine/fields/Jacobian.h"
#include "engine/geometry/Stretch.h"
#include "engine/geometry/Vectors.h"
#include "engine/job/Placement.h"
#include "engine/job/UnevenInput.h"
#include "ginterp/detail/job/Plan.h"
#include "engine/job/routes/Route.h"
#include "engine/prefilter/Survey.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
namespace
{


/** Whether each slice across an axis of the output comes from one slice of the input, and the next from the next, as in
 * deskewing. However far the slices slide, nothing is skipped along that axis. */
bool
TakesEverySlice(const IndexMapping & mapping, unsigned int outputAxis)
{
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const Vector & row = mapping.snapped.GetFirst().matrix[axis];
    if (mapping.HitsSamples(axis) && std::abs(row[outputAxis]) == 1 && Dot(row, row) == 1)
    {
      return true;
    }
  }
  return false;
}

/** How many of the input's samples an output pixel spans, along the axis where that is most.
 *
 * Turning an image of thick slices on its own grid stretches some pixels too, but nobody has asked for a coarser grid.
 * So only what the two grids and the transform's scale account for is counted. */
double
CoarsenessOf(const Job & job)
{
  constexpr double     median = 0.5;
  const IndexMapping & mapping = job.mapping;
  const AxisSet        averaged = InterpolatedAxes(job.reading.model);
  Grid                 unitInput = mapping.input;
  unitInput.spacing = Grid{}.spacing;

  double most = 0;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const double stretch = mapping.output.box.size[axis] > 1 ? StretchOf(mapping, averaged, axis, median).length : 0;
    if (stretch > ShrinkingStep && !TakesEverySlice(mapping, axis))
    {
      const double inSpace = StretchOf({ mapping.output, mapping.transform, unitInput }, averaged, axis, median).length;
      const double ofGrids = StretchOf({ mapping.output, Mapping(), mapping.input }, averaged, axis).length;
      most = std::max(most, std::min(stretch, inSpace / std::abs(mapping.output.spacing[axis]) * ofGrids));
    }
  }
  return most;
}

void
WarnOfAliasing(const Request & request, const Job & job, Warnings & warnings)
{
  const bool chosen = request.antialias || request.method != ResizeMethod::Automatic || job.reading.rules != Rules::Own;
  if (chosen || job.labels || job.method != ResizeMethod::Interpolation)
  {
    return;
  }
  constexpr double  muchCoarser = 2 / ShrinkingStep;
  const double      coarseness = CoarsenessOf(job);
  const Spellings & spellings = request.conventions.spellings;
  if (job.reading.nonSeparable && coarseness > (Moves(request) ? muchCoarser : ShrinkingStep))
  {
    warnings.push_back({ "aliasing",
                         "A non-separable kernel shrinks without anti-aliasing; a separable one would remove the "
                         "detail that aliases." });
  }
  else if (coarseness > muchCoarser)
  {
    warnings.push_back(
      { "aliasing",
        Concatenate(
          "The output's grid is ",
          ToText(coarseness, 2),
          " times as coarse as the input's, so fine detail will alias and small structures may be missed. Use ",
          spellings.antialiasOn,
          " to average it, or ",
          spellings.antialiasOff,
          " to accept that.") });
  }
}

void
WarnOfMethod(const Request & request, const Job & job, Warnings & warnings)
{
  const auto uses = [&](const char * name) {
    return std::count(request.kernels.begin(), request.kernels.end(), Kernel::FromName(name));
  };
  const bool projects = job.method == ResizeMethod::LeastSquares || job.method == ResizeMethod::Oblique;
  const bool averages = projects || job.method == ResizeMethod::Area || request.antialias == true;
  if (averages && uses("nearest") > 0 && PicksNearestSamples(job.reading.model, job.mapping.input.box))
  {
    warnings.push_back(
      { "option-ignored", "The kernel nearest never averages, so nothing is anti-aliased; choose another kernel." });
  }
  else if (job.method == ResizeMethod::Area && uses("omoms3") + uses("linear") + uses("bspline0") + uses("nearest") <
                                                 static_cast<std::ptrdiff_t>(request.kernels.size()))
  {
    warnings.push_back({ "option-ignored", "The method area uses no kernel, so the chosen one has no effect." });
  }
  else if (projects && uses("linear") > 0 && !job.limitsRinging && !job.labels)
  {
    warnings.push_back(
      { "overshoot",
        Concatenate("The method ",
                    job.method,
                    " can leave the input's range even with the kernel linear; the methods auto and area do not.") });
  }
}

void
WarnOfTime(const Request & request, const Grid & output, bool framesStayApart, Warnings & warnings)
{
  const Grid & input = request.input.grid;
  if (request.input.dimension < 4 || input.box.size[3] == 1 || framesStayApart)
  {
    return;
  }
  const bool oneValue = request.size.size() == 1 || request.spacing.size() == 1 || request.sizeFactors.size() == 1;
  if (!request.conventions.hasGeometry && oneValue && output.spacing != input.spacing)
  {
    warnings.push_back({ "time-blended",
                         "All four axes of the array are resized. If one is time, name it in channel_axis; if none is, "
                         "give a value for each axis." });
  }
  else if (HasTime(request) && request.reference &&
           (output.spacing[3] != input.spacing[3] || output.origin[3] != input.origin[3]) &&
           request.conventions.referenceSetsTime)
  {
    warnings.push_back({ "time-blended",
                         "The output's frames have other times than the input's, so frames are blended. To keep them "
                         "apart, give the output the input's time axis." });
  }
}

bool
Turns(const Mapping & mapping)
{
  for (unsigned int row = 0; row < MaximumDimension; ++row)
  {
    const Vector     change = Difference(mapping.GetFirst().matrix[row], IdentityMatrix[row]);
    constexpr double roundOff = 1e-6;
    if (Dot(change, change) > roundOff * roundOff)
    {
      return true;
    }
  }
  return !mapping.IsAffine();
}

void
WarnOfOrientation(const Request & request, const Job & job, Warnings & warnings)
{
  const ImageInfo & input = request.input;
  // Libraries without a type for colours store them as vectors of bytes, which hold no direction.
  const bool oriented = input.kind >= PixelKind::SpatialVector && input.channels > 1 && input.type != ScalarType::UInt8;
  if (oriented && !job.labels && !request.reorient && Turns(job.mapping.transform))
  {
    warnings.push_back(
      { "not-reoriented",
        Concatenate("The input holds ",
                    input.kind == PixelKind::SymmetricTensor ? "tensors" : "vectors",
                    ", whose components are not reoriented: they move with the image, but keep their directions. ",
                    request.conventions.spellings.reorient,
                    " turns them.") });
  }
}

/** Whether directions that are given along the image's axes would have to change. FSL reverses the first axis of a
 * right-handed image, so a flip of that axis leaves its directions true. */
bool
TurnsAgainstAxes(const IndexMapping & mapping)
{
  const Matrix & steps = mapping.even.GetFirst().matrix;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    Vector step = Column(steps, axis);
    std::transform(step.begin(), step.end(), mapping.input.spacing.begin(), step.begin(), std::multiplies<>());
    constexpr double leastCosine = 1 - 1e-8;
    if ((axis == 0 ? std::abs(step[0]) : step[axis]) < leastCosine * std::sqrt(Dot(step, step)))
    {
      return true;
    }
  }
  return !mapping.even.IsAffine();
}

std::optional<Warning>
WarningOfDirections(Directions directions, const IndexMapping & mapping)
{
  if (directions == Directions::GradientsInSpace && Turns(mapping.transform))
  {
    return Warning{ "gradients-not-turned",
                    "The series turns, but the diffusion gradients in its header are copied as they are. Turn them "
                    "likewise before fitting." };
  }
  if (directions == Directions::GradientsAlongAxes && TurnsAgainstAxes(mapping))
  {
    return Warning{ "gradients-not-turned",
                    "The series turns, but the diffusion gradients in the .bvec beside it do not. Turn them likewise "
                    "before fitting, or fit first and resample the maps." };
  }
  if (directions == Directions::FramesAlongAxes && TurnsAgainstAxes(mapping))
  {
    return Warning{ "not-reoriented",
                    "By its name, the input holds FSL's vectors or tensors. Their components move with the image, but "
                    "keep their directions. FSL's vecreg turns them." };
  }
  return std::nullopt;
}

void
WarnOfCollapse(const Request & request, const Grid & output, Warnings & warnings)
{
  const Grid & input = request.input.grid;
  if (!request.spacing.empty() && request.size.empty() && LeadingAxes(output, 3).box.Count() == 1 &&
      LeadingAxes(input, 3).box.Count() > 1)
  {
    warnings.push_back({ "one-pixel",
                         Concatenate("The output is a single pixel, because ",
                                     request.conventions.spellings.spacing,
                                     " is far above the input's ",
                                     input.spacing[0],
                                     ". Is it in another unit?") });
  }
}

void
WarnOfFill(const Request & request, ScalarType type, Warnings & warnings)
{
  const auto saturates = [&](double value) { return IsInteger(type) && RangeOfType(type).Clamp(value) != value; };
  if (const auto value = std::find_if(request.fill.begin(), request.fill.end(), saturates); value != request.fill.end())
  {
    warnings.push_back({ "fill-saturated",
                         Concatenate(request.conventions.spellings.fill,
                                     " ",
                                     *value,
                                     " does not fit ",
                                     NameOf(type),
                                     " and is saturated; a wider output type would keep it.") });
  }
}
} // namespace

Warnings
Plan::FindWarnings() const
{
  // A drop-in for SciPy or nnU-Net is as silent as they are.
  if (m_Request.product != Product::Image || m_Request.sciPy || m_Request.nnUNet)
  {
    return {};
  }
  // A route may have put `nearest` on the axes whose samples it hits, but the warnings are about the user's kernels.
  Job job = m_Routes.front()->GetJob();
  job.reading.model.kernels = PlaceholderFor(m_Reading.model).kernels;

  Warnings warnings;
  WarnOfAliasing(m_Request, job, warnings);
  WarnOfMethod(m_Request, job, warnings);
  WarnOfSlices(m_Request, job, warnings);
  WarnOfTime(m_Request, m_Output.grid, m_FrameOffset.has_value(), warnings);
  WarnOfOrientation(m_Request, job, warnings);
  for (const RoutePointer & route : m_Routes)
  {
    // A series may be corrected for motion, with a first frame that stays.
    if (const auto warning = WarningOfDirections(m_Request.input.directions, route->GetJob().mapping))
    {
      warnings.push_back(*warning);
      break;
    }
  }
  WarnOfFill(m_Request, m_Output.type, warnings);
  WarnOfCollapse(m_Request, m_Output.grid, warnings);
  if (m_Request.modulate && !Moves(m_Request))
  {
    warnings.push_back({ "option-ignored",
                         Concatenate(m_Request.conventions.spellings.modulate,
                                     " has no effect without a transform. A new grid keeps the values, and so their "
                                     "sum times a pixel's volume.") });
  }
  if (!job.reading.extend && !job.GetExtent().Overlaps(job.mapping))
  {
    warnings.push_back(
      { "no-overlap",
        "The output's grid does not overlap the input: it lies wholly outside, and holds only the fill value. Check "
        "both origins, and that the transform maps output points to input points." });
  }
  return warnings;
}

void
Plan::ForgetFailures() const
{
  static_cast<void>(FindFailureWarnings());
}

Warnings
Plan::FindFailureWarnings() const
{
  const char * outcome = m_Request.product == Product::Transform ? "the field leads to the points that come nearest"
                                                                 : "they get the fill value";
  Warnings     warnings;
  for (const TransformInfo & transform : m_Request.transforms)
  {
    bool hasFailed = transform.mapping.TakeFailure();
    for (const Mapping & ofFrame : transform.frames)
    {
      hasFailed |= ofFrame.TakeFailure();
    }
    if (hasFailed)
    {
      warnings.push_back({ "no-inverse",
                           Concatenate(transform.name,
                                       " has no inverse at some points, along the edge of its grid or where it folds; ",
                                       outcome,
                                       ".") });
    }
  }
  if (m_Findings->folds.exchange(false))
  {
    warnings.push_back(
      { "folds",
        Concatenate("A warp folds space over at some points, so ",
                    m_Request.product == Product::Transform ? "the determinant changes its sign there"
                                                            : "what lies there counts more than once in the total",
                    ". Register with more smoothing.") });
  }
  if (m_Findings->saturates.exchange(false))
  {
    warnings.push_back({ "modulation-saturated",
                         Concatenate("Some modulated values do not fit ",
                                     NameOf(m_Output.type),
                                     ", so the total is lost; ask for ",
                                     m_Request.conventions.spellings.floatOutput,
                                     ".") });
  }
  return warnings;
}

Warnings
FindGradientWarnings(const Model & model, unsigned int dimension)
{
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    if (const Kernel & kernel = model.kernels[axis]; kernel.GetRegularity() < 0)
    {
      return { { "kernel-jumps",
                 Concatenate(
                   "The kernel ",
                   kernel,
                   " jumps, so its gradient misses part of the change in its values. Use a smooth kernel, such as ",
                   kernel.GetSupport() <= 4 ? "wideband4." : "wideband6.") } };
    }
  }
  return {};
}

Warnings
Plan::FindGradientWarnings() const
{
  if (m_Request.labels)
  {
    return { { "labels-jump",
               "Labels jump from one to the next, so their gradient is 0. Turn labels off to treat them as values." } };
  }
  return detail::FindGradientWarnings(m_Reading.model, m_Reading.dimension);
}

Warning
StockFilterWarning(bool hasExtrapolator, const std::string & interpolatorName)
{
  return { "stock-filter",
           Concatenate("With ",
                       hasExtrapolator ? "an extrapolator" : interpolatorName,
                       ", ResampleImageFilter does the work, at its own speed and by its own rules. ",
                       hasExtrapolator ? "Use ExtendOn() instead" : "Remove the call to SetInterpolator",
                       " for the vector path.") };
}
} // namespace ginterp::detail
