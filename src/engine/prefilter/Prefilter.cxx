#include "engine/prefilter/Prefilter.h"

#include "engine/prefilter/AxisPasses.h"
#include "engine/prefilter/Coefficients.h"

namespace ginterp::detail
{
namespace
{
template <typename TReal>
Prefiltered
PrefilterAs(const InputBuffer &                samples,
            const std::optional<InputBuffer> & mask,
            const Model &                      model,
            const OutputBuffer &               coefficients,
            const Index &                      margin,
            const Executor &                   executor)
{
  AxisPasses<TReal> passes(model, coefficients, margin);
  // Most images are clean, and the result shows those that are not, so nobody pays for a search beforehand.
  const bool hasHoles = mask || (passes.Filters() && ShowsHoles(samples));
  if (!hasHoles)
  {
    passes.Run(samples, executor);
  }
  if (!mask && !passes.Filters() && (model.spoilsSupport || !passes.CopiedNotFinite()))
  {
    // Without a recursion, a NaN stays where it is.
    return passes.CopiedNotFinite() ? Prefiltered::Spoiled : Prefiltered::Finite;
  }
  Prefiltered outcome = Prefiltered::Finite;
  for (std::int64_t channel = 0; channel < samples.channels; ++channel)
  {
    if (!hasHoles && passes.IsFinite(channel))
    {
      continue;
    }
    const Patched<TReal> patched(
      samples.Channel(channel), mask, HoleFillingOf(model, samples.box.size, coefficients.type));
    const OutputBuffer target = coefficients.Channel(channel);
    AxisPasses<TReal>(model, target, margin)
      .Run(patched.GetSamples(), executor.Part(hasHoles ? 1 / static_cast<double>(samples.channels) : 0));
    if (passes.Filters() && !passes.IsFinite(channel))
    {
      return Prefiltered::Overflowed;
    }
    if (patched.MetNotFinite() && !model.spoilsSupport)
    {
      outcome = Prefiltered::Filled;
    }
    else if (patched.MetNotFinite())
    {
      patched.MarkNotFinite(target);
      passes.SpoilMargins(channel);
      outcome = Prefiltered::Spoiled;
    }
  }
  return outcome;
}
} // namespace

Prefiltered
Prefilter(const InputBuffer &                samples,
          const std::optional<InputBuffer> & mask,
          const Model &                      model,
          const OutputBuffer &               coefficients,
          const Index &                      margin,
          const Executor &                   executor)
{
  const auto run = coefficients.type == ScalarType::Float32 ? PrefilterAs<float> : PrefilterAs<double>;
  return run(samples, mask, model, coefficients, margin, executor);
}

void
RefuseOverflow()
{
  throw Error("The image's values are so large that their coefficients overflow; scale them down, "
              "or choose a kernel without a prefilter, such as keys.");
}
} // namespace ginterp::detail
