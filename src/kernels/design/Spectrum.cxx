#include "ginterp/Spectrum.h"

#include "base/Text.h"
#include "kernels/design/Periodogram.h"
#include "numerics/Numerics.h"

namespace ginterp
{
Spectrum::Spectrum(std::vector<Line> lines)
  : m_Lines(std::move(lines))
{
  double sum = 0;
  for (const Line & line : m_Lines)
  {
    RequireRange("A frequency of a spectrum", line.frequency, 0, detail::Pi);
    RequireRange("A power of a spectrum", line.power, 0, 1e100);
    sum += line.power;
  }
  if (sum == 0)
  {
    throw Error("A spectrum needs at least one line with some power.");
  }
  for (Line & line : m_Lines)
  {
    line.power /= sum;
  }
}

Spectrum
Spectrum::FromBand(double band)
{
  return FromPowerLaw(0, band);
}

Spectrum
Spectrum::FromPowerLaw(double exponent, double band)
{
  RequireRange("The band, as a share of the Nyquist frequency,", band, 0.01, 1);
  RequireRange("The exponent of a power law", exponent, 0, 10);
  // The lines are a quadrature rule. Its panels narrow towards the law's peak at 0, and towards the top of the
  // band, near which a prefilter's poles lie.
  std::vector<double> edges{ 0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.85, 0.92, 0.97, 1 };
  if (exponent > 0)
  {
    edges.insert(edges.begin() + 1, { 0.005, 0.015, 0.045 });
  }
  std::vector<Line> lines;
  for (std::size_t panel = 1; panel < edges.size(); ++panel)
  {
    const double width = edges[panel] - edges[panel - 1];
    for (const auto & [t, weight] : detail::GaussRule(8))
    {
      const double share = band * (edges[panel - 1] + t * width);
      lines.push_back({ detail::Pi * share, weight * width * std::pow(std::hypot(share, 0.01), -exponent) });
    }
  }
  return Spectrum(std::move(lines));
}

Spectrum
Spectrum::FromSamples(const TrainingData & data)
{
  constexpr int     bins = 256;
  const auto        power = detail::Training(data).LinePower(bins);
  std::vector<Line> lines;
  for (int i = 0; i <= bins / 2; ++i)
  {
    lines.push_back({ 2 * detail::Pi * i / bins, power[i] * (i % (bins / 2) == 0 ? 1 : 2) });
  }
  return Spectrum(std::move(lines));
}
} // namespace ginterp
