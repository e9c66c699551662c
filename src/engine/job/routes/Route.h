#ifndef ginterp_engine_job_routes_Route_h
#define ginterp_engine_job_routes_Route_h

#include "engine/sample/Job.h"
#include "ginterp/detail/job/Plan.h"

namespace ginterp::detail
{
/** The way that one frame of a job takes. It puts together the folders of the floor below, which do not know each
 * other. It is immutable, so threads may share it. */
class Route
{
public:
  explicit Route(Job job)
    : m_Job(std::move(job))
  {}
  virtual ~Route() = default;

  const Job &
  GetJob() const
  {
    return m_Job;
  }

  /** A few words for a user who asks what is being done. */
  virtual std::string
  Describe() const
  {
    return "as the program that it stands in for";
  }

  /** Whether each output pixel is a copy of one input pixel, or the fill value. */
  virtual bool
  CopiesSamples() const
  {
    return false;
  }

  /** The part of the input that `outputBox` depends on, with the prefilter's margin. Never empty. */
  virtual Box
  Footprint(const Box & /*outputBox*/) const
  {
    return m_Job.mapping.input.box;
  }

  /** About the bytes that Run allocates to fill `outputBox` from a buffer of this shape. Reads no pixel. */
  virtual std::int64_t
  Bytes(const InputBuffer & samples, const Box & outputBox, unsigned int threads) const = 0;

  /** Fills `output` from a source that holds its footprint, and has as many channels. Integers are rounded to nearest
   * and saturated. `cache` may be null. */
  virtual void
  Run(const Source &       source,
      const OutputBuffer & output,
      const Executor &     executor,
      CoefficientCache *   cache) const = 0;

private:
  Job m_Job;
};

using RoutePointer = std::shared_ptr<const Route>;

/** A route on which an output pixel is a weighted sum over an area of the input. */
class FilteringRoute : public Route
{
public:
  using Route::Route;

  /** Whether it averages along some axis. Otherwise it only interpolates. */
  virtual bool
  Projects() const = 0;

  /** The output's axes along which a pixel depends on several samples. */
  virtual AxisSet
  GetMixedAxes() const = 0;

  /** Sets the two channels of `ranges`, in double, to the range of the samples to which `linear` would give weight, at
   * each pixel that has a value. Which samples count is as in sample/Corners.h, for `reading`. */
  virtual void
  FindRanges(const Reading &      reading,
             const Source &       source,
             std::int64_t         channel,
             const OutputBuffer & ranges,
             const Executor &     executor) const = 0;

  /** About the bytes that FindRanges allocates. */
  virtual std::int64_t
  BytesOfRanges(const Box & /*outputBox*/) const
  {
    return 0;
  }
};

using FilteringPointer = std::shared_ptr<const FilteringRoute>;

/** The route of a request's job. */
RoutePointer
ChooseRoute(const Request & request, const Job & job);

/** The route of a job that needs no more than its own fields. `prepared` is as in Request. */
GINTERP_EXPORT RoutePointer
ChooseRoute(const Job & job, const std::shared_ptr<const Reader> & prepared = nullptr);

/** Reads the input at each output pixel, by the job's method of reading. */
RoutePointer
MakePointRoute(const Job & job, std::shared_ptr<const Reader> prepared = nullptr);

/** Where the output's axes run along the input's, it filters one axis at a time. Otherwise it warps to a fine grid, and
 * projects that onto the output's. Null if the first would only copy, or the second has no axis to shrink. */
FilteringPointer
TryFilteringRoute(const Job & job);

/** Holds the results of such a route within their bounds. Null unless it projects. */
RoutePointer
TryBoundedRoute(const Job & job);

/** Counts each label's share of a pixel. Null unless an axis shrinks. */
RoutePointer
TryMajorityRoute(const Job & job);

/** Weighs colours by alpha around a filtering route, if there is one. */
RoutePointer
TryWeightedRoute(const Job & job);

/** Resamples vectors or tensors, and turns them. Throws an Error unless the input has the components of one. */
RoutePointer
MakeReorientedRoute(const Request & request, const Job & job);

/** `route`, followed by the multiplication with the transform's determinant, unless that is 1. */
RoutePointer
Modulated(RoutePointer route, const Job & job, ScalarType outputType, std::shared_ptr<ModulationFindings> findings);

/** Only prefilters. */
RoutePointer
MakeCoefficientRoute(const Job & job, ScalarType outputType);

/** The drop-ins' routes, each of which gives the other program's values. */
RoutePointer
MakeItkRoute(const Request & request, const Job & job);
RoutePointer
MakeLinearVoteRoute(const Job & job, const LinearVoting & voting);
RoutePointer
MakeSciPyRoute(const Job & job, const SciPyCall & call, ScalarType outputType);

/** The rule by which SciPy's prefilter continues the samples. */
Boundary
PrefilterBoundaryOf(SciPyMode mode);

/** The job with `nearest` along each axis whose samples the output hits, unless its samples are coefficients. */
Job
WithNearestOnHits(Job job);
} // namespace ginterp::detail

#endif
