#include "engine/fields/Jacobian.h"
#include "engine/geometry/Vectors.h"
#include "engine/job/routes/Route.h"

namespace ginterp::detail
{
namespace
{
class ModulatedRoute final : public Route
{
public:
  ModulatedRoute(RoutePointer                        inner,
                 const Job &                         job,
                 ScalarType                          outputType,
                 std::shared_ptr<ModulationFindings> findings)
    : Route(job)
    , m_Inner(std::move(inner))
    , m_OutputType(outputType)
    , m_Findings(std::move(findings))
  {}

  std::string
  Describe() const override
  {
    return m_Inner->Describe() + ", times the Jacobian";
  }

  Box
  Footprint(const Box & outputBox) const override
  {
    return m_Inner->Footprint(outputBox);
  }

  std::int64_t
  Bytes(const InputBuffer & samples, const Box & outputBox, unsigned int threads) const override
  {
    const std::int64_t reals =
      IsInteger(m_OutputType) ? outputBox.Count() * samples.channels * SizeOf(GetRealType()) : 0;
    return reals + m_Inner->Bytes(samples, outputBox, threads);
  }

  void
  Run(const Source &       source,
      const OutputBuffer & output,
      const Executor &     executor,
      CoefficientCache *   cache) const override
  {
    const Job &          job = GetJob();
    const double         resampling = job.mapping.transform.IsAffine() ? 0.8 : 0.4; // of the time
    const Pixels         reals = IsInteger(output.type) ? Pixels(GetRealType(), output.box, output.channels) : Pixels();
    const OutputBuffer & values = IsInteger(output.type) ? reals.GetBuffer() : output;
    m_Inner->Run(source, values, executor.Part(resampling), cache);

    // The frames of a series come one by one, or as channels.
    const bool         hasFourAxes = job.mapping.input.box.size[3] > 1;
    const unsigned int dimension = std::min(job.reading.dimension, hasFourAxes ? 4U : 3U);
    Modulate(job.mapping,
             dimension,
             job.GetCoverage(source),
             values.ReadOnly(),
             output,
             *m_Findings,
             executor.Part(1 - resampling));
  }

private:
  /** Integers are rounded once, after the multiplication. */
  ScalarType
  GetRealType() const
  {
    return SizeOf(m_OutputType) <= 2 ? ScalarType::Float32 : ScalarType::Float64;
  }

  RoutePointer                        m_Inner;
  ScalarType                          m_OutputType;
  std::shared_ptr<ModulationFindings> m_Findings;
};
} // namespace

RoutePointer
Modulated(RoutePointer route, const Job & job, ScalarType outputType, std::shared_ptr<ModulationFindings> findings)
{
  const Mapping &  transform = job.mapping.transform;
  constexpr double roundOff = 1e-9;
  if (transform.IsAffine() && std::abs(std::abs(Determinant(transform.GetFirst().matrix)) - 1) < roundOff)
  {
    return route;
  }
  return std::make_shared<ModulatedRoute>(std::move(route), job, outputType, std::move(findings));
}
} // namespace ginterp::detail
