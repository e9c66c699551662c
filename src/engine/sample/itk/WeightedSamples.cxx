#include "engine/sample/itk/WeightedSamples.h"

#include "engine/geometry/Extent.h"

#include <cmath>
#include <numeric>
#include <utility>

namespace ginterp::detail
{
WeightedSamples::WeightedSamples(const Reader & reader)
  : m_Weighting(reader.GetReading().itkWeighting)
  , m_Samples(reader.GetSource().samples)
  , m_Dimension(reader.GetReading().dimension)
{
  const bool isGaussian = m_Weighting.kind == ItkWeighting::Kind::Gaussian;
  for (unsigned int axis = 0; axis < m_Dimension; ++axis)
  {
    m_Axes.at(axis) = AxisWeights(m_Weighting, axis, SpanOf(m_Samples.box, axis), reader.GetWeightTable(axis));
    // A move along an axis shifts at most as much weight from one label to another, or more under a narrow Gaussian.
    m_Doubt += 2 * m_Weighting.roundOff / (isGaussian ? std::min(1.0, m_Weighting.sigma[axis]) : 1);
  }
  if (isGaussian)
  {
    m_Doubt += 1e-5; // ITK's error function is exact to only 3e-7
  }
}

WeightedSamples::Taps
WeightedSamples::GetTaps(std::int64_t most) const
{
  Taps taps;
  for (unsigned int axis = 0; axis < m_Axes.size(); ++axis)
  {
    const Span &   all = m_Axes[axis].GetTaps();
    const double * weights = m_Axes[axis].GetWeights();
    std::int64_t   skipped = 0;
    if (all.count > most)
    {
      const std::int64_t heaviest = std::max_element(weights, weights + all.count) - weights;
      skipped = std::clamp<std::int64_t>(heaviest - most / 2, 0, all.count - most);
    }
    taps.offset += (all.first + skipped) * m_Samples.stride[axis];
    taps.count[axis] = std::min(all.count, most);
    taps.weights[axis] = weights + skipped;
  }
  return taps;
}

template <typename TScalar, typename TVisitor>
void
WeightedSamples::ForEachRowOf(const Taps & taps, const TScalar * scalars, const TVisitor & visit) const
{
  const Index & stride = m_Samples.stride;
  for (std::int64_t z = 0; z < taps.count[2]; ++z)
  {
    for (std::int64_t y = 0; y < taps.count[1]; ++y)
    {
      visit(scalars + taps.offset + y * stride[1] + z * stride[2], taps.weights[1][y] * taps.weights[2][z]);
    }
  }
}

template <typename TScalar>
double
WeightedSamples::Sum(const TScalar * scalars) const
{
  const Taps         taps = GetTaps();
  const std::int64_t count = taps.count[0];
  const std::int64_t step = m_Samples.stride[0];
  const double *     weights = taps.weights[0];

  // ANTs' windowed sinc has six taps, whose sums down the columns stay in vector registers.
  constexpr int usualTaps = 6;
  double        sum = 0;
  if (count == usualTaps && step == 1)
  {
    double columns[usualTaps]{};
    ForEachRowOf(taps, scalars, [&](const TScalar * row, double rowWeight) {
      for (int x = 0; x < usualTaps; ++x)
      {
        columns[x] += rowWeight * static_cast<double>(row[x]);
      }
    });
    return std::inner_product(columns, columns + usualTaps, weights, 0.0);
  }
  ForEachRowOf(taps, scalars, [&](const TScalar * row, double rowWeight) {
    double rowSum = 0;
    for (std::int64_t x = 0; x < count; ++x)
    {
      rowSum += weights[x] * static_cast<double>(row[x * step]);
    }
    sum += rowWeight * rowSum;
  });
  return sum;
}

template <typename TScalar>
void
WeightedSamples::Tally(const Taps & taps, const TScalar * labels)
{
  const std::int64_t count = taps.count[0];
  const double *     weights = taps.weights[0];
  const auto         add = [this](TScalar scalar, double weight) {
    const auto label = static_cast<double>(scalar);
    const auto isIt = [label](const Candidate & candidate) { return candidate.label == label; };
    if (const auto found = std::find_if(m_Candidates.begin(), m_Candidates.end(), isIt); found != m_Candidates.end())
    {
      found->weight += weight;
    }
    else
    {
      m_Candidates.push_back({ label, weight });
    }
  };
  m_Candidates.clear();
  ForEachRowOf(taps, labels, [&](const TScalar * row, double rowWeight) {
    // Most rows are one run of one label.
    double run = weights[0];
    for (std::int64_t x = 1; x < count; ++x)
    {
      if (row[x] != row[x - 1])
      {
        add(row[x - 1], rowWeight * std::exchange(run, 0));
      }
      run += weights[x];
    }
    add(row[count - 1], rowWeight * run);
  });
}

template <typename TScalar>
double
WeightedSamples::Vote(const TScalar * labels)
{
  // The weights add up to 1. Mostly, those near the point give a lead that all the others cannot make up.
  const std::int64_t widest =
    std::max({ m_Axes[0].GetTaps().count, m_Axes[1].GetTaps().count, m_Axes[2].GetTaps().count });
  for (std::int64_t most = 3;; most = 2 * most - 1)
  {
    Tally(GetTaps(most), labels);
    Candidate winner{};
    double    runnerUp = 0;
    double    uncounted = 1;
    for (const Candidate & candidate : m_Candidates)
    {
      if (std::isnan(candidate.label))
      {
        return NAN;
      }
      runnerUp = std::max(runnerUp, std::min(winner.weight, candidate.weight));
      winner = candidate.weight > winner.weight ? candidate : winner;
      uncounted -= candidate.weight;
    }
    if (winner.weight - runnerUp > uncounted + m_Doubt)
    {
      return winner.label;
    }
    if (most >= widest)
    {
      return NAN;
    }
  }
}

void
WeightedSamples::Read(const PointBatch & indices, int begin, int end, std::int64_t channel, double * values)
{
  const PointSet inside =
    Extent(m_Samples.box, Rules::ItkExactly).Inside(indices) & FirstPoints(end) & ~FirstPoints(begin);
  std::fill(values + begin, values + end, 0.0);
  VisitScalarType(m_Samples.type, [&](auto zero) {
    const auto * scalars = static_cast<const decltype(zero) *>(m_Samples.data) + channel * m_Samples.channelStride;
    ForEachPoint(inside, [&](int i) {
      for (unsigned int axis = 0; axis < m_Dimension; ++axis)
      {
        if (!m_Axes[axis].Locate(indices.coordinate[axis][i]))
        {
          values[i] = NAN;
          return;
        }
      }
      values[i] = m_Weighting.votes ? Vote(scalars) : Sum(scalars);
    });
  });
}
} // namespace ginterp::detail
