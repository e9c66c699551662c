#include "kernels/design/Choice.h"

#include "base/Text.h"
#include "ginterp/KernelClass.h"
#include "kernels/KernelData.h"
#include "numerics/Numerics.h"

#include <algorithm>

namespace ginterp::detail
{
namespace
{
constexpr int Bins = LineSpectrum::Bins;

double
FrequencyOf(int bin)
{
  return 2 * Pi * bin / LineSpectrum::Length;
}

/** The trapezoid rule. */
double
WeightOf(int bin)
{
  return (bin == 0 || bin == Bins - 1 ? 0.5 : 1) / (Bins - 1);
}

double
NoisePowerOf(const LineSpectrum & spectrum)
{
  double passed = 0;
  double gain = 0;
  for (int bin = 0; bin < Bins; ++bin)
  {
    const double weight = WeightOf(bin) * std::pow(std::sin(FrequencyOf(bin) / 2), 2 * LineSpectrum::DifferenceOrder);
    passed += weight * spectrum.power[bin];
    gain += weight;
  }
  return spectrum.noiseShare * passed / gain;
}

/** DesignKernel's result for Spectrum::FromPowerLaw(2, percent / 100), in the symmetric basis of its class. */
struct BandDesign
{
  int                 percent;
  std::vector<double> coefficients;
};
} // namespace

double
LineSpectrum::Variance() const
{
  double sum = 0;
  for (int bin = 0; bin < Bins; ++bin)
  {
    sum += WeightOf(bin) * power[bin];
  }
  return sum;
}

ErrorCurves::ErrorCurves(const std::function<double(double)> & shape, int support, const std::vector<double> & offsets)
{
  // The interpolant of exp(j omega k) is H exp(j omega t), where H = G(t) / G(0) with G as in Analysis.cxx.
  const auto sumsAt = [&](double t) {
    std::array<Complex, Bins> sums{};
    for (int k = -support / 2; k <= support / 2 + 1; ++k)
    {
      const Complex step = std::polar(1.0, FrequencyOf(1) * (k - t));
      Complex       term = shape(t - k);
      for (Complex & sum : sums)
      {
        sum += term;
        term *= step;
      }
    }
    return sums;
  };
  const auto   atSamples = sumsAt(0);
  const double share = 1.0 / static_cast<double>(offsets.size());
  for (const double t : offsets)
  {
    const auto    sums = sumsAt(t);
    const Complex alias = std::polar(1.0, -2 * Pi * t);
    for (int bin = 0; bin < Bins; ++bin)
    {
      const Complex response = sums[bin] / atSamples[bin];
      m_ByFrequency[bin].clean += share * std::norm(1.0 - response);
      m_ByFrequency[bin].aliased += share * std::norm(alias - response);
      m_ByFrequency[bin].noiseGain += share * std::norm(response);
    }
  }
}

AxisError
ErrorCurves::For(const LineSpectrum & spectrum) const
{
  const double top = (spectrum.power[Bins - 2] + spectrum.power[Bins - 1]) / 2;
  const double noise = std::min(NoisePowerOf(spectrum), top);
  AxisError error{ spectrum.meanPower * m_ByFrequency[0].clean, spectrum.meanPower * m_ByFrequency[0].clean, noise, 0 };
  for (int bin = 0; bin < Bins; ++bin)
  {
    // If the true power S falls exponentially through pi, then S(omega) S(2 pi - omega) = S(pi)^2. The samples show
    // the sum of those two, so the alias is the smaller root of a quadratic.
    const double      sum = std::max(spectrum.power[bin] - noise, 0.0);
    const double      ratio = sum > top - noise ? (top - noise) / sum : 1;
    const double      alias = sum * (1 - std::sqrt(1 - ratio * ratio)) / 2;
    const AxisError & unit = m_ByFrequency[bin];
    error.clean += WeightOf(bin) * spectrum.power[bin] * unit.clean;
    error.aliased += WeightOf(bin) * ((sum - alias) * unit.clean + alias * unit.aliased);
    error.noiseGain += WeightOf(bin) * unit.noiseGain;
  }
  return error;
}

Kernel
MakeAutomatic(int support)
{
  // The designs are stored, because making them would take too long for each job. Their gain is capped at 1.008.
  // Their prefilter's gain is capped at 18 for four taps, so that float coefficients suffice, and at 100 for six.
  const std::vector<BandDesign> fourTaps{
    { 50, { 0.008238292896, 0.4250041073, 0.06524808879, 0.01611271635, -0.01460320533 } },
    { 60, { 0.01824877334, 0.39747716, 0.08063416545, 0.01593434077, -0.01229443956 } },
    { 70, { 0.03712423222, 0.3714038368, 0.08336256958, 0.01650080596, -0.008391444545 } },
    { 75, { 0.05193224857, 0.3610877268, 0.07505899359, 0.01735560709, -0.005434576037 } },
    { 80, { 0.07221949133, 0.3533611065, 0.05664361262, 0.01871663888, -0.000940849343 } },
    { 85, { 0.09881493975, 0.3412789586, 0.02998873599, 0.02116722732, 0.008750138311 } },
    { 90, { 0.1318494637, 0.3350866056, -0.01635686253, 0.02736141717, 0.02205937607 } },
    { 95, { 0.1698280519, 0.3366986037, -0.0865838548, 0.03947163927, 0.04058555991 } },
  };
  const std::vector<BandDesign> sixTaps{
    { 60,
      { 0.01321789297,
        0.0350843781,
        0.03688868685,
        0.003778032262,
        0.3775735708,
        0.0651530337,
        0.001716269663,
        -0.03501956215,
        0.002096712716,
        -0.001162905593,
        0.0005815808807,
        -0.0004998811961,
        0.0005921909851 } },
    { 70,
      { 0.03718617931,
        0.009935155697,
        0.09283081173,
        0.01278724573,
        0.3494354442,
        0.113734861,
        -0.0522573619,
        -0.06099678242,
        -0.0002346531835,
        -0.004208992107,
        0.0008613965546,
        0.0001940869919,
        0.0007326084428 } },
    { 80,
      { 0.09349833969,
        -0.1272040405,
        0.2134753634,
        0.04010131769,
        0.2696206935,
        0.3379320399,
        -0.1706786175,
        -0.1318985305,
        -0.01108258366,
        -0.01824222825,
        0.001346752827,
        0.001771489863,
        0.001360003454 } },
    { 85,
      { 0.1431642773,
        -0.2889950096,
        0.3191817517,
        0.07112808955,
        0.1760956372,
        0.6094270493,
        -0.2746434252,
        -0.2000309008,
        -0.02505956873,
        -0.03742772631,
        0.001756651748,
        0.003249261209,
        0.00215391265 } },
    { 90,
      { 0.210031254,
        -0.4768326063,
        0.3391738933,
        0.07840339574,
        0.01045751554,
        0.9361509388,
        -0.3073170808,
        -0.2217479813,
        -0.02933984081,
        -0.04358143202,
        0.0009490890375,
        0.002201925531,
        0.001450929324 } },
    { 95,
      { 0.8513732645,
        -2.438872203,
        -0.1052416587,
        0.142105569,
        -2.121751347,
        4.343566274,
        0.0318604678,
        -0.03462390671,
        -0.05956724471,
        -0.08471472853,
        -0.005317277333,
        -0.01269725055,
        -0.006119958093 } },
  };
  const std::string   name = support == 4 ? "auto" : "auto6";
  const KernelBasis   basis({ support - 1, support, 0, 1 }, Symmetry::Symmetric);
  std::vector<Kernel> members{ Kernel() };
  if (support == 6)
  {
    members.push_back(Kernel::FromName("omoms5"));
  }
  for (const auto & [percent, coefficients] : support == 4 ? fourTaps : sixTaps)
  {
    members.push_back(Renamed(basis.Combine(coefficients), Concatenate(name, "-band", percent)));
  }
  return MakeComposite(KernelKind::Automatic, members, name);
}

Kernel
ChooseMember(const Kernel & automatic, const LineSpectrum & spectrum, int axes)
{
  // A sharper kernel can gain many decibels on a clean image, and lose about one on a noisy or aliased image. So the
  // clean case gets the smaller weight, and no member may lose more than a set share in the other case.
  constexpr double cleanWeight = 0.2;
  constexpr double largestLoss = 0.08;
  // Below this share of the variance, the estimate shows mostly the leakage of its own window.
  constexpr double negligible = 1e-7;

  const auto errorOf = [&](const Kernel & kernel) {
    return ErrorCurves([&](double x) { return kernel.Evaluate(x); }, kernel.GetSupport(), { 0.25, 0.5 }).For(spectrum);
  };
  const auto &    members = KernelAccess::Data(automatic).members;
  const AxisError usual = errorOf(members.front());
  Kernel          best = members.front();
  double          bestScore = 0;
  if (!(usual.clean > negligible * spectrum.Variance()))
  {
    return best;
  }
  for (std::size_t n = 1; n < members.size(); ++n)
  {
    // The kernel of one axis changes all of the noise, but the loss is relative to that axis's share of the error.
    // A limit on the loss of each axis then also limits the loss of the whole image.
    const AxisError error = errorOf(members[n]);
    const double    loss = (error.aliased - usual.aliased + usual.noise * (error.noiseGain - usual.noiseGain)) /
                        (usual.aliased + usual.noise * usual.noiseGain / axes);
    const double score = cleanWeight * std::log(error.clean / usual.clean) + (1 - cleanWeight) * std::log1p(loss);
    if (loss <= largestLoss && score < bestScore)
    {
      best = members[n];
      bestScore = score;
    }
  }
  return best;
}
} // namespace ginterp::detail
