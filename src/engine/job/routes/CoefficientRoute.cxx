#include "engine/job/routes/Route.h"
#include "engine/prefilter/CoefficientImage.h"

namespace ginterp::detail
{
namespace
{
class CoefficientRoute final : public Route
{
public:
  CoefficientRoute(const Job & job, ScalarType outputType)
    : Route(job)
    , m_OutputType(outputType)
  {}

  Box
  Footprint(const Box & outputBox) const override
  {
    const Job & job = GetJob();
    const Index reach = ReachOf(job.reading.model, job.mapping.input.box.size, m_OutputType, job.MayHaveHoles());
    return job.GetExtent().Footprint(BoundsOfCorners({}, outputBox), reach);
  }

  std::int64_t
  Bytes(const InputBuffer & samples, const Box &, unsigned int) const override
  {
    return samples.box.Count() * SizeOf(ScalarType::Float64);
  }

  void
  Run(const Source & source, const OutputBuffer & output, const Executor & executor, CoefficientCache *) const override
  {
    ComputeCoefficientImage(source.samples, GetJob().reading.model, output, executor);
  }

private:
  ScalarType m_OutputType;
};
} // namespace

RoutePointer
MakeCoefficientRoute(const Job & job, ScalarType outputType)
{
  return std::make_shared<CoefficientRoute>(job, outputType);
}
} // namespace ginterp::detail
