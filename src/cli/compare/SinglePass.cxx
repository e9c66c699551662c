#include "cli/compare/SinglePass.h"

#include "kernels/design/Choice.h"
#include "numerics/Numerics.h"

namespace ginterp::cli
{
std::optional<SinglePass>
EstimateSinglePass(const detail::Survey & survey, const Method & method)
{
  if (method.bounded)
  {
    return std::nullopt;
  }
  detail::Model model;
  model.kernels.fill(method.kernel.value_or(Kernel()));
  model = survey.Settle(model);

  int    axes = 0;
  double power = 0;
  double clean = 0;
  double aliased = 0;
  double noise = 0;
  double noiseGain = 1;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const auto spectrum = survey.SpectrumAlong(axis);
    if (!spectrum)
    {
      continue;
    }
    const auto shape = [&](double x) {
      const double lanczos = std::abs(x) < SincRadius ? detail::Sinc(x) * detail::Sinc(x / SincRadius) : 0;
      return method.kernel ? model.kernels[axis].Evaluate(x) : lanczos;
    };
    const auto error = detail::ErrorCurves(shape, method.taps, { 0.125, 0.375, 0.625, 0.875 }).For(*spectrum);
    ++axes;
    power += spectrum->meanPower + spectrum->Variance();
    clean += error.clean;
    aliased += error.aliased;
    noise += error.noise;
    noiseGain *= error.noiseGain;
  }
  const auto snrOf = [&](double error) { return 10 * std::log10(power / axes / error); };
  return axes > 0 ? std::optional(SinglePass{ snrOf(clean), snrOf(aliased + noise / axes * noiseGain) }) : std::nullopt;
}
} // namespace ginterp::cli
