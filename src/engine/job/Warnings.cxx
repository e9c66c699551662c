#include "engine/Course.h"
#include "engine/geometry/Vectors.h"
#include "engine/job/Placement.h"
#include "engine/labels/Pick.h"
#include "ginterp/detail/CheckedJob.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
namespace
{
using Warnings = std::vector<Warning>;

/** How many of the input's samples an output pixel spans, along the axis where that is most.
 *
 * Turning an image of thick slices on its own grid stretches some pixels too, but nobody has asked for a coarser grid.
 * So only what the two grids and the transform's scale account for is counted. */
double
CoarsenessOf(const ResampleJob & job)
{
  constexpr double median = 0.5;
  ResampleJob      unmoved = job;
  unmoved.transform = {};
  ResampleJob scaled = job;
  scaled.input.spacing = Grid{}.spacing;

  double most = 0;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (const double stretch = job.output.box.size[axis] > 1 ? CourseOf(job, axis, median).stretch : 0;
        stretch > ShrinkingStep)
    {
      const double scale = CourseOf(scaled, axis, median).stretch / std::abs(job.output.spacing[axis]);
      most = std::max(most, std::min(stretch, scale * CourseOf(unmoved, axis).stretch));
    }
  }
  return most;
}

void
WarnOfAliasing(const Request & request, const ResampleJob & job, Warnings & warnings)
{
  const bool chosen = request.antialias || request.method != ResizeMethod::Automatic || request.conventions.followsItk;
  if (chosen || job.labels || job.method != ResizeMethod::Interpolation)
  {
    return;
  }
  constexpr double  muchCoarser = 2 / ShrinkingStep;
  const double      coarseness = CoarsenessOf(job);
  const Spellings & spellings = request.conventions.spellings;
  if (job.nonSeparable && coarseness > (Moves(request) ? muchCoarser : ShrinkingStep))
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
WarnOfMethod(const Request & request, const ResampleJob & job, Warnings & warnings)
{
  const auto uses = [&](const char * name) {
    return std::count(request.kernels.begin(), request.kernels.end(), Kernel::FromName(name));
  };
  const bool projects = job.method == ResizeMethod::LeastSquares || job.method == ResizeMethod::Oblique;
  const bool averages = projects || job.method == ResizeMethod::Area || request.antialias == true;
  if (averages && uses("nearest") > 0 && PicksNearestSamples(job.model, job.input.box))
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
    const Vector change = Difference(mapping.GetFirst().matrix[row], IdentityMatrix[row]);
    if (Dot(change, change) > 1e-12)
    {
      return true;
    }
  }
  return !mapping.IsAffine();
}

void
WarnOfOrientation(const Request & request, const ResampleJob & job, Warnings & warnings)
{
  const ImageInfo & input = request.input;
  // Libraries without a type for colours store them as vectors of bytes, which hold no direction.
  const bool oriented = input.kind >= PixelKind::SpatialVector && input.channels > 1 && input.type != ScalarType::UInt8;
  if (oriented && !job.labels && !request.reorient && Turns(job.transform))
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

void
WarnOfFill(const Request & request, ScalarType type, Warnings & warnings)
{
  const auto saturates = [&](double value) { return IsInteger(type) && RangeOfType(type).Hold(value) != value; };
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

std::vector<Warning>
CheckedJob::FindWarnings() const
{
  Warnings warnings;
  WarnOfAliasing(m_Request, m_Job, warnings);
  WarnOfMethod(m_Request, m_Job, warnings);
  WarnOfTime(m_Request, m_Output.grid, m_FrameOffset.has_value(), warnings);
  WarnOfOrientation(m_Request, m_Job, warnings);
  WarnOfFill(m_Request, m_Output.type, warnings);
  if (!m_Job.extend && !Overlaps(m_Job))
  {
    warnings.push_back(
      { "no-overlap",
        "The output's grid does not overlap the input: it lies wholly outside, and holds only the fill value. Check "
        "both origins, and that the transform maps output points to input points." });
  }
  return warnings;
}
} // namespace ginterp::detail
