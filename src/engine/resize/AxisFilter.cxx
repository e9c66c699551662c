#include "engine/resize/AxisFilter.h"

#include "base/Assert.h"
#include "engine/geometry/Stretch.h"
#include "engine/geometry/Folding.h"
#include "engine/prefilter/Prefilter.h"
#include "numerics/Numerics.h"
#include "engine/geometry/Extent.h"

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
  const Kernel::Pieces & pieces = kernel.GetPieces();
  const auto             support = static_cast<int>(pieces.size());
  const double           u = x + support / 2.0;
  const double           t = u - std::floor(u);
  weights.resize(support + 1);
  for (int m = 0; m <= support; ++m)
  {
    const double within = m < support ? EvaluatePolynomial(pieces[m], t) : 0;
    weights[support - m] = t == 0 && kernel.GetRegularity() < 0 ? kernel.Evaluate(m - support / 2.0) : within;
  }
  return static_cast<std::int64_t>(std::floor(u)) - support;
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
                       ScalarType                    realType)
  : m_Map(map)
  , m_Kernel(kernel)
  , m_Boundary(boundary)
  , m_Tolerance(HorizonTolerance(realType))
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
  filter.m_LobeDistance = 0;
  return filter;
}

void
AxisFilter::LimitRinging()
{
  // The lobes alternate with the coarser of the two grids. Far wider ones would make the margins the bulk of the work.
  constexpr double longest = 64;
  const double     distance = std::max(1.0, std::round(1 / std::abs(m_Map.step)));
  const bool       rings = m_Products ? m_Inverse && m_Kernel.GetDegree() > 0 : m_Kernel.GetSupport() > 2;
  m_LobeDistance = rings && distance <= longest && std::abs(m_Map.step) < 1e9 ? static_cast<std::int64_t>(distance) : 0;
}

Span
AxisFilter::Widened(const Span & outputs) const
{
  return { outputs.first - 2 * m_LobeDistance, outputs.count + 4 * m_LobeDistance };
}

std::int64_t
AxisFilter::CellLength() const
{
  return static_cast<std::int64_t>(std::ceil(std::abs(m_Map.step) / ShrinkingStep));
}

bool
AxisFilter::NeedsDouble() const
{
  // The round-off of an inner product grows with the root of its length, and the inverse amplifies it.
  constexpr double largestFloatGain = 100;
  if (!m_Inverse)
  {
    return false;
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
AxisFilter::Reach() const
{
  // The two recursions' horizons do not add: what one of them leaves at its far end, the other damps.
  const double stretched =
    m_Products ? (m_Overhang + m_Products->GetAnalysis().GetSupport() / 2.0) * std::abs(m_Scale) : 0;
  return m_Kernel.GetSupport() / 2.0 + std::max(stretched, m_Horizon + stretched / 2);
}

Span
AxisFilter::SamplesFor(const Span & wanted) const
{
  const Span   outputs = Widened(wanted);
  const double cells = LimitsRinging() ? static_cast<double>((RingingLimiter::Reach + 1) * CellLength()) : 0;
  const double reach = std::max(Reach(), cells);
  const auto   size = static_cast<double>(m_Map.samples.count);
  const auto   held = [&](double x) { return m_Boundary == Boundary::Clamp ? std::clamp(x, -1.0, size) : x; };
  const double from = held(m_Map.PositionOf(outputs.first));
  const double to = held(m_Map.PositionOf(outputs.first + outputs.count - 1));
  const double low = std::min(from, to);
  const double high = std::max(from, to);
  const Span   all{ 0, m_Map.samples.count };

  Span hull = IsStride(outputs) ? FoldedHull(std::floor(low + 0.5), std::floor(high + 0.5), all, Boundary::Clamp)
                                : FoldedHull(low - reach, high + reach, all, m_Boundary);
  hull.first += m_Map.samples.first;
  return hull;
}

std::int64_t
AxisFilter::SegmentLength(std::int64_t outputCount) const
{
  // A periodic line's ends need all of it.
  if (m_Boundary == Boundary::Periodic)
  {
    return outputCount;
  }
  const double sampleCount = std::max(256.0, 16 * Reach());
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
  const double width = support + m_Products->GetAnalysis().GetSupport() * std::abs(m_Scale);
  return static_cast<double>(outputCount + 2 * m_Overhang) *
         (std::min(width, static_cast<double>(m_Map.samples.count)) + support);
}

std::int64_t
AxisFilter::Weigh(std::int64_t output, std::vector<double> & weights) const
{
  const std::int64_t size = m_Map.samples.count;
  double             x = m_Map.PositionOf(output);
  if (m_Products)
  {
    const auto period = static_cast<double>(PeriodOf(size, m_Boundary));
    x = m_Boundary == Boundary::Clamp ? std::clamp(x, -Reach(), period + Reach())
                                      : std::fmod(std::isfinite(x) ? x : 0, period);
    if (!m_Spoils)
    {
      const std::int64_t first = m_Products->Compute(x, m_Scale, weights);
      if (!m_Inverse && m_Kernel.GetDegree() == 0)
      {
        DropSlivers(IndexTolerance / std::max(std::abs(m_Scale), 1.0), weights);
      }
      return first;
    }
    const double overlap = (std::abs(m_Scale) + 1) / 2 - IndexTolerance;
    const double first = std::ceil(x - overlap);
    weights.assign(static_cast<std::size_t>(std::floor(x + overlap) - first + 1), 1.0);
    return static_cast<std::int64_t>(first);
  }
  if (x < -0.5 - IndexTolerance || x > static_cast<double>(size) - 0.5 + IndexTolerance)
  {
    x = FoldCoordinate(x, size, m_Boundary).position;
  }
  if (PicksNearestSample(m_Kernel))
  {
    weights.assign(1, 1.0);
    return std::clamp<std::int64_t>(static_cast<std::int64_t>(std::floor(x + 0.5)), 0, size - 1);
  }
  const std::int64_t first = KernelWeights(m_Kernel, x, weights);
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

RingingLimiter
AxisFilter::CompileLimiter(const Span & outputs, std::int64_t firstSample) const
{
  const std::int64_t length = CellLength();
  const auto         cellOf = [&](std::int64_t j) {
    const double x = std::clamp(m_Map.PositionOf(outputs.first + j), -1e15, 1e15);
    return static_cast<std::int64_t>(std::floor((x + 0.5) / static_cast<double>(length)));
  };
  const auto [lowest, highest] = std::minmax({ cellOf(0), cellOf(outputs.count - 1) });

  RingingLimiter            limiter{ m_LobeDistance, {}, {} };
  const std::vector<double> ones(length, 1.0);
  for (std::int64_t cell = lowest - RingingLimiter::Reach; cell <= highest + RingingLimiter::Reach; ++cell)
  {
    AppendRow(
      ones,
      [&](std::int64_t i) { return FoldIndex(cell * length + i, m_Map.samples.count, m_Boundary) - firstSample; },
      limiter.cells);
  }
  for (std::int64_t j = 0; j < outputs.count; ++j)
  {
    limiter.firstCells.push_back(cellOf(j) - lowest);
  }
  return limiter;
}

LineProgram
AxisFilter::Compile(const Span & wanted) const
{
  const Span         outputs = Widened(wanted);
  LineProgram        program{ SamplesFor(wanted), {}, {}, {} };
  const std::int64_t firstSample = program.samples.first - m_Map.samples.first;
  const std::int64_t overhang = m_Inverse ? m_Overhang : 0;

  Band &              band = program.analysis.band;
  std::vector<double> weights;
  band.taps.reserve(static_cast<std::size_t>(TapCount(outputs.count)));
  for (std::int64_t j = -overhang; j < outputs.count + overhang; ++j)
  {
    const std::int64_t first = Weigh(outputs.first + j, weights);
    AppendRow(
      weights, [&](std::int64_t i) { return FoldCoefficient(first + i) - firstSample; }, band);
  }
  if (m_Prefilter)
  {
    std::int64_t margin = 0;
    for (const Band::Tap & tap : band.taps)
    {
      margin = std::max({ margin, -std::int64_t{ tap.element }, tap.element + 1 - program.samples.count });
    }
    program.analysis.recursion.emplace(
      *m_Prefilter, program.samples.count, static_cast<int>(margin), m_Boundary, m_Tolerance);
  }
  if (m_Inverse)
  {
    // The overhang lets the recursion settle, so it needs next to no extension of its own.
    LineStep & synthesis = program.synthesis.emplace();
    synthesis.recursion.emplace(*m_Inverse, band.RowCount(), 0, Boundary::Clamp, std::abs(m_Inverse->gain));
    const std::int64_t first = overhang + KernelWeights(m_Kernel, 0, weights);
    for (std::int64_t j = 0; j < outputs.count; ++j)
    {
      AppendRow(
        weights, [&](std::int64_t i) { return first + j + i; }, synthesis.band);
    }
  }
  if (LimitsRinging())
  {
    const std::vector<Band::Tap> & cells = program.limiter.emplace(CompileLimiter(outputs, firstSample)).cells.taps;
    GINTERP_ASSERT(std::all_of(cells.begin(), cells.end(), [&](const Band::Tap & tap) {
      return tap.element >= 0 && tap.element < program.samples.count;
    }));
  }
  return program;
}
} // namespace ginterp::detail
