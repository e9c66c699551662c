#include "engine/resize/lines/AxisFilter.h"

#include "base/Interrupt.h"
#include "engine/geometry/Folding.h"
#include "engine/prefilter/Prefilter.h"
#include "engine/geometry/Extent.h"
#include "kernels/Taps.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace ginterp::detail
{
namespace
{
/** The period of the extended line. Clamp has none; for it, this is a length that dwarfs the line. */
std::int64_t
PeriodOf(std::int64_t size, Boundary boundary)
{
  return boundary == Boundary::Periodic ? size : 2 * size - (boundary == Boundary::Mirror ? 2 : 0);
}

/** Sets weights[k - first] = phi(x - k), and returns `first`. */
std::int64_t
KernelWeights(const Kernel & kernel, double x, std::vector<double> & weights)
{
  const KernelTaps taps = TapsAt(kernel, x);
  weights.assign(taps.weights.begin(), taps.weights.begin() + taps.count);
  return taps.first;
}

/** The distance beyond which inner products no longer matter to an output, through the inverse and the kernel. */
int
OverhangOf(const RecursiveFilter & inverse, const Kernel & kernel, double tolerance)
{
  const int                 side = kernel.GetSupport() / 2;
  const int                 reach = inverse.Horizon(tolerance / 4) + side;
  const std::vector<double> response = inverse.ImpulseResponse(reach + side);
  const auto                combined = [&](int at) {
    double sum = 0;
    for (int k = -side; k <= side; ++k)
    {
      sum += kernel.Evaluate(k) * response[reach + side + at - k];
    }
    return std::abs(sum);
  };
  // Products differ from their mean by half the range, and a cut leaves one tail.
  int distance = reach;
  for (double tail = 0; distance > side; --distance)
  {
    tail += std::max(combined(distance), combined(-distance));
    if (tail / 2 >= tolerance)
    {
      break;
    }
  }
  return distance;
}

/** Hands the weight of a box that overlaps by round-off alone to its neighbour, so that a NaN there spoils nothing. */
void
DropSlivers(double sliver, std::vector<double> & weights)
{
  if (weights.size() > 1 && weights.front() < sliver)
  {
    weights[1] += std::exchange(weights.front(), 0);
  }
  if (weights.size() > 1 && weights.back() < sliver)
  {
    weights[weights.size() - 2] += std::exchange(weights.back(), 0);
  }
}

/** Appends the row in which weights[i] belongs to elementOf(i). Several may belong to one element. */
template <typename TElementOf>
void
AppendRow(const std::vector<double> & weights, TElementOf elementOf, Band & band)
{
  std::vector<Band::Tap> & taps = band.taps;
  for (std::size_t i = 0; i < weights.size(); ++i)
  {
    if (weights[i] != 0)
    {
      const auto element = static_cast<std::int32_t>(elementOf(static_cast<std::int64_t>(i)));
      taps.push_back({ weights[i], static_cast<float>(weights[i]), element });
    }
  }
  const auto row = taps.begin() + band.starts.back();
  const auto notBefore = [](const Band::Tap & a, const Band::Tap & b) { return a.element >= b.element; };
  if (std::adjacent_find(row, taps.end(), notBefore) != taps.end())
  {
    std::stable_sort(row, taps.end(), [](const Band::Tap & a, const Band::Tap & b) { return a.element < b.element; });
    auto kept = row;
    for (auto tap = row + 1; tap != taps.end(); ++tap)
    {
      const double sum = tap->weight + (tap->element == kept->element ? kept->weight : 0);
      kept += tap->element == kept->element ? 0 : 1;
      *kept = { sum, static_cast<float>(sum), tap->element };
    }
    taps.erase(kept + 1, taps.end());
  }
  band.starts.push_back(static_cast<std::int64_t>(taps.size()));
}
} // namespace

std::int64_t
AxisMap::NearestTo(double x) const
{
  const double nearest = std::floor(x + (0.5 + tieTolerance));
  return static_cast<std::int64_t>(std::clamp(nearest, 0.0, static_cast<double>(samples.count - 1)));
}

Span
AxisMap::Inside() const
{
  // Seen in the direction of the steps, the outputs enter the extent and then leave it.
  const Bounds extent = Extent({ {}, { samples.count, 1, 1, 1 } }, rules).GetBounds();
  const double low = extent.low[0];
  const double high = extent.high[0];
  const auto   firstWhere = [this](const auto & holds) {
    std::int64_t begin = outputs.first;
    for (std::int64_t end = begin + outputs.count; begin < end;)
    {
      const std::int64_t middle = begin + (end - begin) / 2;
      const bool         found = holds(PositionOf(middle));
      end = found ? middle : end;
      begin = found ? begin : middle + 1;
    }
    return begin;
  };
  const std::int64_t entry = firstWhere([&](double x) { return step < 0 ? x <= high : x >= low; });
  return { entry, firstWhere([&](double x) { return step < 0 ? x < low : x > high; }) - entry };
}

AxisFilter::AxisFilter(const AxisMap &               map,
                       const Kernel &                kernel,
                       Boundary                      boundary,
                       const std::optional<Kernel> & analysis,
                       ScalarType                    realType,
                       double                        invisibleEffect)
  : m_Map(map)
  , m_Kernel(kernel)
  , m_Boundary(boundary)
  , m_Tolerance(std::max(HorizonTolerance(realType), invisibleEffect))
  , m_Scale(map.step)
{
  if (!kernel.IsInterpolating())
  {
    SetPrefilter(PrefilterOf(kernel));
  }
  if (!analysis)
  {
    return;
  }
  // On pixels that dwarf the line the projection tends to its mean, which bounds the work at any ratio.
  const double widest = 4 * static_cast<double>(PeriodOf(map.samples.count, boundary));
  if (std::abs(map.step) > widest)
  {
    m_Products.emplace(kernel, Kernel::FromName("bspline0"));
    m_Scale = widest;
    return;
  }
  m_Products.emplace(kernel, *analysis);
  if (*analysis == kernel && kernel == Kernel::FromName("bspline0"))
  {
    return; // boxes are orthonormal, so the inner products are the outputs
  }
  m_Inverse = m_Products->Inverse();
  m_Overhang = OverhangOf(*m_Inverse, kernel, m_Tolerance);
}

AxisFilter
AxisFilter::FromInnerProducts(const Span & samples, const Kernel & kernel, Boundary boundary)
{
  AxisFilter filter({ samples, samples }, kernel, boundary, std::nullopt, ScalarType::Float64);
  filter.SetPrefilter(InnerProducts(kernel, kernel).Inverse());
  return filter;
}

void
AxisFilter::SetPrefilter(const RecursiveFilter & prefilter)
{
  m_Prefilter = prefilter;
  m_Horizon = prefilter.Horizon(m_Tolerance);
}

AxisFilter
AxisFilter::Spoiling() const
{
  AxisFilter filter = *this;
  filter.m_Spoils = true;
  filter.m_Prefilter.reset();
  filter.m_Inverse.reset();

  return filter;
}

bool
AxisFilter::Rings() const
{
  return m_Products ? m_Inverse && m_Kernel.GetDegree() > 0 : m_Kernel.GetSupport() > 2;
}

double
AxisFilter::CoreWidth() const
{
  return m_Kernel.GetSupport() + (m_Products ? m_Products->GetAnalysis().GetSupport() * std::abs(m_Scale) : 0);
}

Reach
AxisFilter::GetReach() const
{
  if (PicksSamples())
  {
    return {};
  }
  const double core = std::ceil(CoreWidth() / 2);
  return { static_cast<std::int64_t>(core), static_cast<std::int64_t>(std::max(std::ceil(Radius()) - core, 0.0)) };
}

double
AxisFilter::FoldedPositionOf(std::int64_t output) const
{
  const double x = m_Map.PositionOf(output);
  const bool   isInside =
    x >= -0.5 - IndexTolerance && x <= static_cast<double>(m_Map.samples.count) - 0.5 + IndexTolerance;
  return isInside ? x : FoldCoordinate(x, m_Map.samples.count, m_Boundary).position;
}

bool
AxisFilter::NeedsDouble() const
{
  // The round-off of an inner product grows with the root of its length, and the inverse amplifies it.
  constexpr double largestFloatGain = 100;
  if (!m_Inverse)
  {
    // A mean by area has no gain, but the round-off of equal terms does not cancel.
    return m_Products && std::abs(m_Scale) > largestFloatGain;
  }
  const std::vector<double> response = m_Inverse->ImpulseResponse(m_Overhang);
  const double              level = std::accumulate(response.begin(), response.end(), 0.0);
  return m_Inverse->NoiseGain() * std::sqrt(std::abs(m_Scale) + 1) > largestFloatGain * std::abs(level);
}

bool
AxisFilter::IsStride(const Span & outputs) const
{
  if (!PicksNearestSample(m_Kernel))
  {
    return false;
  }
  const auto within = [this](std::int64_t output) {
    const double x = m_Map.PositionOf(output);
    return x >= -0.5 && x < static_cast<double>(m_Map.samples.count) - 0.5;
  };
  const bool even = outputs.count == 1 || (m_Map.step != 0 && m_Map.step == std::round(m_Map.step));
  return even && within(outputs.first) && within(outputs.first + outputs.count - 1);
}

double
AxisFilter::Radius() const
{
  // The two recursions' horizons do not add: what one of them leaves at its far end, the other damps.
  const double stretched =
    m_Products ? (m_Overhang + m_Products->GetAnalysis().GetSupport() / 2.0) * std::abs(m_Scale) : 0;
  return m_Kernel.GetSupport() / 2.0 + std::max(stretched, m_Horizon + stretched / 2);
}

Span
AxisFilter::SamplesFor(const Span & outputs, std::int64_t margin) const
{
  const double reach = Radius() + static_cast<double>(margin);
  const auto   size = static_cast<double>(m_Map.samples.count);
  const auto   held = [&](double x) { return m_Boundary == Boundary::Clamp ? std::clamp(x, -1.0, size) : x; };
  const double from = held(m_Map.PositionOf(outputs.first));
  const double to = held(m_Map.PositionOf(outputs.first + outputs.count - 1));
  const double low = std::min(from, to);
  const double high = std::max(from, to);

  Span hull = IsStride(outputs) ? Span{ m_Map.NearestTo(low), m_Map.NearestTo(high) - m_Map.NearestTo(low) + 1 }
                                : FoldedHull(low - reach, high + reach, { 0, m_Map.samples.count }, m_Boundary);
  hull.first += m_Map.samples.first;
  return hull;
}

std::int64_t
AxisFilter::SegmentLength(std::int64_t outputCount) const
{
  // A periodic line's ends need all of it, so only a long one gains from segments.
  if (m_Boundary == Boundary::Periodic && std::max(outputCount, m_Map.samples.count) <= LongLine)
  {
    return outputCount;
  }
  const double sampleCount = std::max(256.0, 16 * Radius());
  const double ideal = std::clamp(sampleCount / std::abs(m_Map.step), 1.0, std::max(512.0, 16.0 * m_Overhang));
  const auto   segments = std::max<std::int64_t>(1, std::llround(static_cast<double>(outputCount) / ideal));
  return std::min(outputCount, RoundUp(DivideUp(outputCount, segments), StripWidth<float>));
}

double
AxisFilter::TapCount(std::int64_t outputCount) const
{
  const double support = m_Kernel.GetSupport();
  if (!m_Products)
  {
    return static_cast<double>(outputCount) * support;
  }

  return static_cast<double>(outputCount + 2 * m_Overhang) *
         (std::min(CoreWidth(), static_cast<double>(m_Map.samples.count)) + support);
}

std::int64_t
AxisFilter::Weigh(std::int64_t output, std::vector<double> & weights, const Span & part) const
{
  if (m_Products)
  {
    const auto period = static_cast<double>(PeriodOf(m_Map.samples.count, m_Boundary));
    double     x = m_Map.PositionOf(output);
    x = m_Boundary == Boundary::Clamp ? std::clamp(x, -Radius(), period + Radius())
                                      : std::fmod(std::isfinite(x) ? x : 0, period);
    if (!m_Spoils)
    {
      const std::int64_t first = m_Products->Compute(x, m_Scale, weights, part);
      if (!m_Inverse && m_Kernel.GetDegree() == 0)
      {
        DropSlivers(IndexTolerance / std::max(std::abs(m_Scale), 1.0), weights);
      }
      return first;
    }
    const double overlap = (std::abs(m_Scale) + 1) / 2 - IndexTolerance;
    const double first = std::ceil(x - overlap) + static_cast<double>(part.first);
    const double count = std::clamp(std::floor(x + overlap) - first + 1, 0.0, static_cast<double>(part.count));
    weights.assign(static_cast<std::size_t>(count), 1.0);
    return static_cast<std::int64_t>(first);
  }
  const double x = FoldedPositionOf(output);
  if (PicksSamples())
  {
    weights.assign(1, 1.0);
    return m_Map.NearestTo(x);
  }
  // Where the kernel is continuous, snapping only removes the slivers of weight through which a NaN would spread.
  const double tolerance =
    m_Kernel.GetRegularity() < 0 ? m_Map.tieTolerance : std::min(m_Map.tieTolerance, PointTolerance);
  const std::int64_t first = KernelWeights(m_Kernel, SnappedToHalves(x, tolerance), weights);
  if (m_Spoils)
  {
    std::replace_if(
      weights.begin(), weights.end(), [](double weight) { return weight != 0; }, 1.0);
  }
  return first;
}

std::int64_t
AxisFilter::FoldCoefficient(std::int64_t k) const
{
  const std::int64_t size = m_Map.samples.count;
  if (k >= 0 && k < size)
  {
    return k;
  }
  if (m_Prefilter && m_Boundary == Boundary::Clamp)
  {
    return std::clamp<std::int64_t>(k, -m_Horizon, size - 1 + m_Horizon);
  }
  if (m_Prefilter && m_Boundary != Boundary::Periodic && !m_Kernel.IsSymmetric())
  {
    // These coefficients have the period of the samples, but not their symmetry.
    const std::int64_t period = PeriodOf(size, m_Boundary);
    return k >= -size && k < 2 * size ? k : (k % period + period) % period;
  }
  return FoldIndex(k, size, m_Boundary);
}

std::int64_t
AxisFilter::FoldingMargin() const
{
  if (m_Boundary == Boundary::Clamp)
  {
    return m_Horizon;
  }
  return m_Boundary != Boundary::Periodic && !m_Kernel.IsSymmetric() ? m_Map.samples.count : 0;
}

bool
AxisFilter::AppendWeights(std::int64_t          output,
                          const Span &          part,
                          std::int64_t          firstSample,
                          std::vector<double> & weights,
                          Band &                band) const
{
  const std::int64_t first = Weigh(output, weights, part);
  if (weights.empty() && part.first > 0)
  {
    return false;
  }
  AppendRow(
    weights, [&](std::int64_t i) { return FoldCoefficient(first + i) - firstSample; }, band);
  return true;
}

StreamedRows
AxisFilter::Stream(const Span & rows, std::int64_t firstSample) const
{
  StreamedRows streamed;
  streamed.stream = [this, rows, firstSample](std::int64_t row, const std::function<void(const Band &)> & apply) {
    constexpr std::int64_t partLength = 1 << 12;
    std::vector<double>    weights;
    Band                   band;
    for (Span part{ 0, partLength }; AppendWeights(rows.first + row, part, firstSample, weights, band);
         part.first += partLength)
    {
      apply(band);
      band.taps.clear();
      band.starts.resize(1);
      InterruptScope::Check();
    }
  };

  // With few outputs, most rows belong to the overhang, and are mirror images or repetitions of others.
  const bool repeats = m_Boundary == Boundary::Periodic || (m_Boundary != Boundary::Clamp && m_Kernel.IsSymmetric());
  std::vector<double> positions;
  for (std::int64_t row = 0; row < rows.count; ++row)
  {
    const double x = positions.emplace_back(FoldedPositionOf(rows.first + row));
    const auto   equal = std::find_if(
      positions.begin(), positions.end(), [x](double other) { return std::abs(other - x) < IndexTolerance; });
    streamed.firstEqual.push_back(repeats ? equal - positions.begin() : row);
  }
  return streamed;
}

LineProgram
AxisFilter::Compile(const Span & outputs, bool streams) const
{

  LineProgram        program{ SamplesFor(outputs), {}, {} };
  const std::int64_t firstSample = program.samples.first - m_Map.samples.first;
  const std::int64_t overhang = m_Inverse ? m_Overhang : 0;
  const Span         rows{ outputs.first - overhang, outputs.count + 2 * overhang };

  std::vector<double> weights;
  std::int64_t        margin = 0; // of coefficients beyond the samples
  constexpr double    wideRow = 256;
  if (streams && CoreWidth() > wideRow && TapCount(outputs.count) > AffordableTaps)
  {
    program.analysis.streamed = Stream(rows, firstSample);
    margin = FoldingMargin();
  }
  else
  {
    Band &           band = program.analysis.band;
    InterruptCounter interrupts;
    band.taps.reserve(static_cast<std::size_t>(TapCount(outputs.count)));
    for (std::int64_t j = 0; j < rows.count; ++j)
    {
      AppendWeights(rows.first + j, WholeRow, firstSample, weights, band);
      interrupts.Count(static_cast<std::int64_t>(weights.size()));
    }
    for (const Band::Tap & tap : band.taps)
    {
      margin = std::max({ margin, -std::int64_t{ tap.element }, tap.element + 1 - program.samples.count });
    }
  }
  if (m_Prefilter)
  {
    program.analysis.recursion.emplace(
      *m_Prefilter, program.samples.count, static_cast<int>(margin), m_Boundary, m_Tolerance);
  }

  if (m_Inverse || program.analysis.streamed)
  {
    LineStep &   synthesis = program.synthesis.emplace();
    std::int64_t first = 0;
    weights.assign(1, 1.0);
    if (m_Inverse)
    {
      // The overhang lets the recursion settle, so it needs next to no extension of its own.
      synthesis.recursion.emplace(*m_Inverse, rows.count, 0, Boundary::Clamp, std::abs(m_Inverse->gain));
      first = overhang + KernelWeights(m_Kernel, 0, weights);
    }
    for (std::int64_t j = 0; j < outputs.count; ++j)
    {
      AppendRow(
        weights, [&](std::int64_t i) { return first + j + i; }, synthesis.band);
    }
  }
  return program;
}
} // namespace ginterp::detail
