#include "kernels/RecursiveFilter.h"

#include "base/Text.h"
#include "numerics/Numerics.h"

#include <algorithm>
#include <numeric>

namespace ginterp::detail
{
namespace
{
using Section = RecursiveFilter::Section;

/** A pole of this radius already needs a margin of thousands of samples. */
constexpr double LargestPoleRadius = 0.99;

std::vector<Complex>
PolesOf(const Section & section)
{
  if (section.a2 == 0)
  {
    return { section.a1 };
  }
  const Complex root = std::sqrt(Complex(section.a1 * section.a1 / 4 + section.a2));
  return { section.a1 / 2 + root, section.a1 / 2 - root };
}

/** A distance from the origin beyond which the response is below `tolerance` with room to spare. */
int
GenerousReach(const RecursiveFilter & filter, double tolerance)
{
  // A cascade is the convolution of its sections, so their reaches add, and their gains multiply.
  double              gain = std::abs(filter.gain);
  std::vector<double> radii;
  for (const Complex & pole : filter.Poles())
  {
    radii.push_back(std::min(std::abs(pole), 1 / std::abs(pole)));
    gain /= 1 - radii.back();
  }
  constexpr double safetyFactor = 1e-3;
  constexpr double nonZero = 1e-300;
  double           reach = std::abs(filter.shift);
  for (const double radius : radii)
  {
    reach += 2 + std::log(std::clamp(safetyFactor * tolerance / gain, nonZero, 1.0)) / std::log(radius);
  }
  return static_cast<int>(reach);
}

template <typename TIterator>
void
Recurse(const std::vector<Section> & sections, TIterator begin, TIterator end)
{
  // Smaller values become zero before they decay into subnormal numbers, which are slow.
  constexpr double negligible = 1e-200;
  for (const Section & section : sections)
  {
    double previous = 0;
    double beforePrevious = 0;
    for (TIterator sample = begin; sample != end; ++sample)
    {
      *sample += section.a1 * previous + section.a2 * beforePrevious;
      beforePrevious = previous;
      previous = std::abs(*sample) < negligible ? 0 : *sample;
    }
  }
}

void
RefuseIfUnstable(const std::vector<double> & polynomial, const Complex & pole)
{
  const double radius = std::min(std::abs(pole), 1 / std::abs(pole));
  double       scale = 0;
  for (const double tap : polynomial)
  {
    scale += std::abs(tap);
  }
  // Round-off can move a multiple root far off the unit circle. So the response on the circle is tested too.
  constexpr double smallestResponse = 1e-10;
  const double     response = std::abs(EvaluatePolynomial(polynomial, pole / std::abs(pole)));
  if (!(radius <= LargestPoleRadius && response > smallestResponse * scale))
  {
    throw Error("The prefilter has a pole on or near the unit circle (radius " + ToText(radius, 4) + ", limit " +
                ToText(LargestPoleRadius) + "): the integer samples all but erase the frequency " +
                ToText(std::abs(std::arg(pole)) / Pi, 3) + " pi. Choose a kernel with other integer samples.");
  }
}
} // namespace

std::vector<Complex>
RecursiveFilter::Poles() const
{
  std::vector<Complex> poles;
  for (const Section & section : causal)
  {
    for (const Complex & pole : PolesOf(section))
    {
      poles.push_back(pole);
    }
  }
  for (const Section & section : anticausal)
  {
    for (const Complex & pole : PolesOf(section))
    {
      poles.push_back(1.0 / pole);
    }
  }
  return poles;
}

std::vector<double>
RecursiveFilter::ImpulseResponse(int reach) const
{
  const int           centre = reach + GenerousReach(*this, 1e-16 * std::abs(gain));
  std::vector<double> line(2 * centre + 1);
  line[centre] = gain;
  Recurse(causal, line.begin(), line.end());
  Recurse(anticausal, line.rbegin(), line.rend());
  return { line.begin() + (centre + shift - reach), line.begin() + (centre + shift + reach + 1) };
}

int
RecursiveFilter::Horizon(double tolerance) const
{
  const int                 reach = GenerousReach(*this, tolerance);
  const std::vector<double> response = ImpulseResponse(reach);
  double                    tail = 0;
  for (int distance = reach; distance > 0; --distance)
  {
    tail += std::abs(response[reach - distance]) + std::abs(response[reach + distance]);
    if (tail >= tolerance)
    {
      return distance;
    }
  }
  return 0;
}

double
RecursiveFilter::NoiseGain() const
{
  const std::vector<double> response = ImpulseResponse(GenerousReach(*this, 1e-8 * std::abs(gain)));
  return std::sqrt(std::inner_product(response.begin(), response.end(), response.begin(), 0.0));
}

RecursiveFilter
InvertSequence(const std::vector<double> & taps, int first)
{
  double largest = 0;
  for (const double tap : taps)
  {
    if (!std::isfinite(tap))
    {
      throw Error("The integer samples must be finite.");
    }
    largest = std::max(largest, std::abs(tap));
  }
  if (largest < 1e-100)
  {
    throw Error("The integer samples are all zero, so no prefilter exists. Choose a kernel with other samples.");
  }
  constexpr double roundOff = 1e-15;
  const auto       matters = [&](double tap) { return std::abs(tap) > roundOff * largest; };
  const auto       begin = std::find_if(taps.begin(), taps.end(), matters);
  const auto       end = std::find_if(taps.rbegin(), taps.rend(), matters).base();

  // B(z) = b z^-first prod (1 - r/z), and for a root r outside the circle, 1 - r/z = -(r/z) (1 - z/r).
  const std::vector<double> polynomial(std::make_reverse_iterator(end), std::make_reverse_iterator(begin));
  std::vector<Complex>      roots = FindRoots(polynomial);
  std::sort(roots.begin(), roots.end(), [](const Complex & a, const Complex & b) {
    return std::abs(std::log(std::abs(a))) < std::abs(std::log(std::abs(b)));
  });

  RecursiveFilter filter;
  filter.shift = first + static_cast<int>(begin - taps.begin());
  for (const Complex & root : roots)
  {
    RefuseIfUnstable(polynomial, root);
    const bool    inside = std::abs(root) < 1;
    const Complex z = inside ? root : 1.0 / root;
    if (!inside)
    {
      ++filter.shift;
    }
    if (root.imag() >= 0)
    {
      auto & sections = inside ? filter.causal : filter.anticausal;
      sections.push_back(root.imag() == 0 ? Section{ z.real(), 0 } : Section{ 2 * z.real(), -std::norm(z) });
    }
  }
  if (std::equal(begin, end, polynomial.begin()))
  {
    filter.anticausal = filter.causal;
  }

  // The gain follows from z = 1, so that a constant comes back as exactly as possible.
  filter.gain = 1 / std::accumulate(begin, end, 0.0);
  for (const auto * sections : { &filter.causal, &filter.anticausal })
  {
    for (const Section & section : *sections)
    {
      filter.gain *= 1 - section.a1 - section.a2;
    }
  }
  return filter;
}
} // namespace ginterp::detail
