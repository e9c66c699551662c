#include "engine/job/routes/Route.h"

#include "engine/sample/LabelVote.h"

namespace ginterp::detail
{
Job
WithNearestOnHits(Job job)
{
  if (job.reading.model.prefiltered)
  {
    return job;
  }
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (job.mapping.HitsSamples(axis))
    {
      job.reading.model.kernels[axis] = Kernel::FromName("nearest");
    }
  }
  return job;
}

RoutePointer
ChooseRoute(const Job & job, const std::shared_ptr<const Reader> & prepared)
{
  const bool averages = job.method != ResizeMethod::Interpolation;
  if (job.reading.nonSeparable)
  {
    return MakePointRoute(job);
  }
  if (job.labels && averages)
  {
    if (RoutePointer majority = TryMajorityRoute(job))
    {
      return majority;
    }
  }

  Job        pointwise = WithNearestOnHits(job);
  const bool picks = PicksNearestSamples(pointwise.reading.model, job.mapping.input.box);
  if (job.labels || picks)
  {
    pointwise.reading.method = picks ? ReadingMethod::Nearest : ReadingMethod::Vote;
    pointwise.reading.model = VotingModelOf(pointwise.reading.model);
  }
  if (job.labels || job.reading.model.prefiltered || (picks && !averages))
  {
    return MakePointRoute(pointwise);
  }
  if (prepared && !averages)
  {
    // Such a caller asks for thin pieces, and the axis-by-axis route would prefilter a wide margin for each.
    return MakePointRoute(job, prepared);
  }

  RoutePointer filters;
  if (job.reading.bounded)
  {
    filters = TryBoundedRoute(job);
  }
  else
  {
    filters = job.reading.transparentAlpha ? TryWeightedRoute(job) : TryFilteringRoute(job);
  }
  return filters ? filters : MakePointRoute(pointwise);
}

RoutePointer
ChooseRoute(const Request & request, const Job & job)
{
  const ScalarType outputType = request.outputType.value_or(request.input.type);
  if (request.product == Product::Coefficients)
  {
    return MakeCoefficientRoute(job, outputType);
  }
  if (request.conventions.rules == Rules::ItkExactly)
  {
    return MakeItkRoute(request, job);
  }
  if (request.sciPy)
  {
    return MakeSciPyRoute(job, *request.sciPy, outputType);
  }
  if (request.nnUNet)
  {
    return MakeLinearVoteRoute(job, *request.nnUNet);
  }
  return request.reorient ? MakeReorientedRoute(request, job) : ChooseRoute(job, request.prepared);
}
} // namespace ginterp::detail
