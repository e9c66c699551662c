// The routes for pixels whose components depend on each other: colours with alpha, vectors and tensors.
#include "base/Text.h"
#include "engine/fields/Orientation.h"
#include "engine/job/Placement.h"
#include "engine/job/routes/Route.h"
#include "engine/sample/Alpha.h"
#include "engine/walk/Traversal.h"

namespace ginterp::detail
{
namespace
{
/** Converts the samples to reals, hands those to an inner route, and converts its result. */
class ConvertingRoute : public Route
{
public:
  ConvertingRoute(const Job & job, RoutePointer inner, ScalarType realType)
    : Route(job)
    , m_Inner(std::move(inner))
    , m_RealType(realType)
  {}

  std::string
  Describe() const override
  {
    return m_Inner->Describe();
  }

  Box
  Footprint(const Box & outputBox) const override
  {
    return m_Inner->Footprint(outputBox);
  }

  std::int64_t
  Bytes(const InputBuffer & samples, const Box & outputBox, unsigned int threads) const override
  {
    InputBuffer reals = samples;
    reals.type = m_RealType;
    const std::int64_t copies = (samples.box.Count() + outputBox.Count()) * samples.channels * SizeOf(m_RealType);
    return copies + m_Inner->Bytes(reals, outputBox, threads);
  }

protected:
  RoutePointer m_Inner;
  ScalarType   m_RealType;
};

class WeightedRoute final : public ConvertingRoute
{
public:
  using ConvertingRoute::ConvertingRoute;

  void
  Run(const Source & source, const OutputBuffer & output, const Executor & executor, CoefficientCache *) const override
  {
    constexpr double resampling = 0.9; // of the time
    const Job &      job = GetJob();
    const Pixels     weighted = Premultiplied(source.samples, m_RealType);
    const Pixels     sums(m_RealType, output.box, output.channels);
    m_Inner->Run(
      { weighted.GetBuffer().ReadOnly(), source.known }, sums.GetBuffer(), executor.Part(resampling), nullptr);
    StoreUnmultiplied(sums.GetBuffer().ReadOnly(), job.reading.transparentAlpha.value_or(0), source.ranges, output);
    FillUncovered(job.mapping.snapped, job.GetCoverage(source), output, executor.Part(1 - resampling));
  }
};

class ReorientedRoute final : public ConvertingRoute
{
public:
  ReorientedRoute(const Job & job, RoutePointer inner, ScalarType realType, const Reorientation & reorientation)
    : ConvertingRoute(job, std::move(inner), realType)
    , m_Reorientation(reorientation)
  {}

  bool
  CopiesSamples() const override
  {
    return m_Inner->CopiesSamples();
  }

  void
  Run(const Source & source, const OutputBuffer & output, const Executor & executor, CoefficientCache *) const override
  {
    // The shares of the time.
    const double     logarithms = m_Reorientation.HasTensors() ? 0.2 : 0;
    constexpr double turning = 0.35;
    constexpr double filling = 0.05;

    const Job &  job = GetJob();
    const Source read = m_Reorientation.HasTensors()
                          ? m_Reorientation.LogarithmsOf(source, m_RealType, executor.Part(logarithms))
                          : source;
    const Pixels moved(m_RealType, output.box, output.channels);
    m_Inner->Run(read, moved.GetBuffer(), executor.Part(1 - logarithms - turning - filling), nullptr);
    m_Reorientation.Turn(job.mapping, moved.GetBuffer().ReadOnly(), output, executor.Part(turning));
    FillUncovered(job.mapping.snapped, job.GetCoverage(read), output, executor.Part(filling));
  }

private:
  Reorientation m_Reorientation;
};

Reorientation
ReorientationOf(const Request & request)
{
  const ImageInfo &  input = request.input;
  const std::int64_t count = input.channels;
  const unsigned int space = SpaceDimension(request);
  const bool         isVector = input.kind == PixelKind::SpatialVector || input.kind == PixelKind::CovariantVector;
  const bool         hasTensors =
    count == 6 || (count == 3 && (input.kind == PixelKind::SymmetricTensor || (space == 2 && !isVector)));
  const auto size = static_cast<unsigned int>(hasTensors ? (count == 6 ? 3 : 2) : count);

  const bool isOriented = input.kind != PixelKind::Colour && input.kind != PixelKind::ComplexNumber && !request.labels;
  const std::int64_t frames = HasTime(request) && count == 1 ? input.grid.box.size[3] : 0;
  if (frames == 3 || frames == 6)
  {
    Refuse(request.conventions.spellings.reorient,
           " takes components in LPS, but the input is a series of ",
           frames,
           " volumes, which does not say whose axes they follow. Turn FSL's vectors and tensors with its vecreg.");
  }
  if (!isOriented || size < std::max(space, 2U) || size > 3)
  {
    Refuse(request.conventions.spellings.reorient,
           " is for vectors and symmetric tensors in two or three dimensions, but the input is ",
           space,
           "-D with ",
           count,
           isOriented ? " components" : " components that have no direction",
           "; leave it out.");
  }
  return { size, hasTensors, request.inputComponentAxes, request.outputComponentAxes };
}
} // namespace

RoutePointer
TryWeightedRoute(const Job & job)
{
  Job weighted = job;
  weighted.reading.transparentAlpha.reset();
  weighted.isFinite = job.IsKnownFinite();
  weighted.inputType = CoefficientTypeOf(job.inputType, job.mapping.input.box.size, job.reading.model);
  RoutePointer inner = TryFilteringRoute(weighted);
  return inner ? std::make_shared<WeightedRoute>(job, std::move(inner), weighted.inputType) : nullptr;
}

RoutePointer
MakeReorientedRoute(const Request & request, const Job & job)
{
  const Reorientation reorientation = ReorientationOf(request);
  const bool          fitsFloat =
    request.outputType.value_or(job.inputType) == ScalarType::Float32 && SizeOf(job.inputType) <= 4;
  const ScalarType realType = fitsFloat ? ScalarType::Float32 : ScalarType::Float64;

  Job inner = job;
  inner.reading.fill.clear();
  inner.reading.transparentAlpha.reset();
  if (reorientation.HasTensors())
  {
    inner.inputType = realType;
    inner.isFinite = false;
    inner.mayLackSamples = true;
  }
  return std::make_shared<ReorientedRoute>(job, ChooseRoute(inner), realType, reorientation);
}
} // namespace ginterp::detail
