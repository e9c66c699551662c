#include "engine/sample/itk/AxisWeights.h"

#include "ginterp/detail/geometry/OnSample.h"


#include <numeric>


namespace ginterp::detail
{
namespace
{
/** Without the call that std::floor is on the oldest processors. */
std::int64_t
FloorOf(double x)
{
  const auto whole = static_cast<std::int64_t>(x);
  return x < static_cast<double>(whole) ? whole - 1 : whole;
}
} // namespace

AxisWeights::AxisWeights(const ItkWeighting & weighting,
                         unsigned int         axis,
                         const Span &         samples,
                         const WeightTable *  table)
  : m_Weighting(weighting)
  , m_Reach(weighting.sigma[axis] * weighting.alpha)
  , m_Samples(samples)
  , m_Table(table)
  , m_Weights(table != nullptr ? 2 * table->GetRadius() : 2)
{}

bool
AxisWeights::Locate(double x)
{
  x -= static_cast<double>(m_Samples.first);

  if (m_Weighting.kind == ItkWeighting::Kind::Gaussian)
  {
    return LocateGaussian(x);
  }
  if (m_Weighting.kind == ItkWeighting::Kind::Linear)
  {
    LocateLinear(x);
  }
  else
  {
    LocateSinc(x);
  }
  return true;
}

void
AxisWeights::LocateLinear(double x)
{
  x = std::clamp(x, 0.0, static_cast<double>(m_Samples.count - 1));
  const auto   first = static_cast<std::int64_t>(x);
  const double fraction = x - static_cast<double>(first);
  m_Taps = { first, fraction > 0 ? 2 : 1 };
  m_Weights[0] = 1 - fraction;
  m_Weights[1] = fraction;
}

void
AxisWeights::KeepTaps(std::int64_t first, std::int64_t begin, std::int64_t end)
{
  begin = std::max<std::int64_t>(begin, 0);
  m_Skipped = begin - first;
  m_Taps = { begin, std::min(end, m_Samples.count) - begin };
}

bool
AxisWeights::LocateGaussian(double x)
{
  // A sample takes part if its pixel overlaps the reach. Here, pixel i lies between i and i + 1.
  const double low = x + 0.5 - m_Reach;
  const double high = x + 0.5 + m_Reach;
  if (std::min(DistanceToSample(low), DistanceToSample(high)) <= m_Weighting.roundOff)
  {
    return false;
  }
  const std::int64_t before = FloorOf(x);
  m_Table->Look(x - static_cast<double>(before), m_Weights.data());
  KeepTaps(before + 1 - m_Table->GetRadius(), FloorOf(low), FloorOf(high) + 1);

  const auto   kept = m_Weights.begin() + m_Skipped;
  const double factor = 1 / std::accumulate(kept, kept + m_Taps.count, 0.0);
  std::for_each_n(kept, m_Taps.count, [factor](double & weight) { weight *= factor; });
  return true;
}

void
AxisWeights::LocateSinc(double x)
{
  const int          radius = m_Table->GetRadius();
  const std::int64_t before = FloorOf(x + PointTolerance);
  if (IsOnSample(x))
  {
    std::fill(m_Weights.begin(), m_Weights.end(), 0.0);
    m_Weights[radius - 1] = 1;
  }
  else
  {
    m_Table->Look(x - static_cast<double>(before), m_Weights.data());
  }
  KeepTaps(before + 1 - radius, before + 1 - radius, before + 1 + radius);
  if (!m_Weighting.padsWithZeros)
  {
    const auto kept = m_Weights.begin() + m_Skipped;
    kept[0] += std::accumulate(m_Weights.begin(), kept, 0.0);
    kept[m_Taps.count - 1] += std::accumulate(kept + m_Taps.count, m_Weights.end(), 0.0);
  }
}
} // namespace ginterp::detail
