#ifndef ginterp_engine_sample_Job_h
#define ginterp_engine_sample_Job_h

#include "engine/geometry/Stretch.h"
#include "engine/prefilter/Coefficients.h"
#include "engine/sample/Missing.h"
#include "ginterp/ResizeMethod.h"

namespace ginterp::detail
{
/** What a route computes for one frame, with every choice made. It holds no pixels. Only Resolve fills one in. */
struct Job
{
  /** Between the whole images, of which the buffers may hold parts. */
  IndexMapping mapping;
  Reading      reading{};
  ScalarType   inputType{};

  /** No method averages along an axis whose kernel is `nearest`. */
  ResizeMethod method{ ResizeMethod::Interpolation };

  /** All channels of a pixel together are one label. With a method that averages, shrinking takes the majority. */
  bool labels{};

  /** When shrinking, move what rings beyond the nearby samples' range into the neighbouring pixels. Rounding,
   * saturating or clamping the ringing instead would change the total of a small structure. */
  bool limitsRinging{};

  /** Whether a source may have a mask or padding. */
  bool mayLackSamples{};

  /** Whether real samples are known to hold no NaN and no infinity. */
  bool isFinite{};

  /** As in a Request. */
  bool                 fetchesFootprints{};
  std::vector<Stretch> stretches{};

  /** A smaller copy of the coefficients stays in the cache as well as the window of a sweep does. */
  std::int64_t fewestBytesToSweep{ 40 << 20 };

  bool
  IsKnownFinite() const
  {
    return isFinite || IsInteger(inputType);
  }

  bool
  MayHaveHoles() const
  {
    return mayLackSamples || !IsKnownFinite();
  }

  Extent
  GetExtent() const
  {
    return ExtentOf(reading, mapping.input.box);
  }

  Coverage
  GetCoverage(const Source & source) const
  {
    return CoverageOf(reading, mapping.input.box, source);
  }

  /** Finding a warp's footprint maps each pixel a second time. That pays for a piece of the output, or if the footprint
   * is all that gets fetched. */
  bool
  IsWorthMappingTwice(const Box & outputBox) const
  {
    return fetchesFootprints || !(outputBox == mapping.output.box);
  }

  Stretch
  StretchAlong(unsigned int outputAxis) const
  {
    return outputAxis < stretches.size() ? stretches[outputAxis]
                                         : StretchOf(mapping, InterpolatedAxes(reading.model), outputAxis);
  }
};
} // namespace ginterp::detail

#endif
