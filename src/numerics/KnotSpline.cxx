#include "numerics/KnotSpline.h"

#include "base/Assert.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ginterp::detail
{
KnotSpline::KnotSpline(std::vector<double> positions, int degree)
  : m_Positions(std::move(positions))
  , m_Degree(degree)
  , m_Knots(degree + 1, m_Positions.front())
{
  const std::int64_t count = GetCount();
  GINTERP_ASSERT(degree >= 1 && degree < MostTaps && degree < count);
  for (std::int64_t i = 0; i < count - degree - 1; ++i)
  {
    m_Knots.push_back((m_Positions[i + (degree + 1) / 2] + m_Positions[i + degree / 2 + 1]) / 2);
  }
  m_Knots.insert(m_Knots.end(), degree + 1, m_Positions.back());
  Factor();

  // The matrix is totally positive, so the signs of its inverse form a chessboard.
  std::vector<double> worst(count);
  for (std::int64_t k = 0; k < count; ++k)
  {
    worst[k] = k % 2 == 0 ? 1 : -1;
    MeasureDecay(k, 1);
    MeasureDecay(k, -1);
  }
  Solve(worst.data(), 1, 1, 0, count);
  for (const double coefficient : worst)
  {
    m_Gain = std::max(m_Gain, std::abs(coefficient));
  }
}

void
KnotSpline::Factor()
{
  const std::int64_t count = GetCount();
  m_Factors.resize(count * (2 * m_Degree + 1));
  for (std::int64_t row = 0; row < count; ++row)
  {
    double             weights[MostTaps];
    const std::int64_t first = Weigh(static_cast<double>(row), weights);
    std::copy_n(weights, GetTaps(), &Element(row, first));
  }
  // Such a matrix needs no pivoting (de Boor and Pinkus, 1977).
  for (std::int64_t pivot = 0; pivot < count; ++pivot)
  {
    const std::int64_t end = std::min(pivot + GetTaps(), count);
    for (std::int64_t row = pivot + 1; row < end; ++row)
    {
      const double factor = Element(row, pivot) /= Element(pivot, pivot);
      for (std::int64_t column = pivot + 1; column < end; ++column)
      {
        Element(row, column) -= factor * Element(pivot, column);
      }
    }
  }
}

std::int64_t
KnotSpline::Weigh(double index, double * weights) const
{
  const std::int64_t cell = std::min(static_cast<std::int64_t>(index), GetCount() - 2);
  const double       fraction = index - static_cast<double>(cell);
  const double       x = (1 - fraction) * m_Positions[cell] + fraction * m_Positions[cell + 1];

  // The knot that starts the cell or, for an even degree, the one before or at its middle.
  std::int64_t knot = cell + (m_Degree + 1) / 2 + std::int64_t{ m_Degree % 2 == 0 && fraction >= 0.5 };
  knot = std::clamp<std::int64_t>(knot, m_Degree, GetCount() - 1);

  // The recursion of Cox and de Boor raises the degree step by step.
  weights[0] = 1;
  for (int degree = 1; degree <= m_Degree; ++degree)
  {
    double carried = 0;
    for (int tap = 0; tap < degree; ++tap)
    {
      const double left = m_Knots[knot + tap + 1 - degree];
      const double right = m_Knots[knot + tap + 1];
      const double share = weights[tap] / (right - left);
      weights[tap] = carried + (right - x) * share;
      carried = (x - left) * share;
    }
    weights[degree] = carried;
  }
  return knot - m_Degree;
}

template <typename TReal>
void
KnotSpline::Solve(TReal * lines, std::int64_t stride, std::int64_t width, std::int64_t first, std::int64_t count) const
{
  const auto subtract = [&](std::int64_t row, std::int64_t column) {
    if (const auto factor = static_cast<TReal>(Element(first + row, first + column)); factor != 0)
    {
      TReal * const to = lines + row * stride;
      std::transform(
        to, to + width, lines + column * stride, to, [factor](TReal a, TReal b) { return a - factor * b; });
    }
  };
  for (std::int64_t row = 0; row < count; ++row)
  {
    for (std::int64_t column = std::max<std::int64_t>(row - m_Degree, 0); column < row; ++column)
    {
      subtract(row, column);
    }
  }
  for (std::int64_t row = count - 1; row >= 0; --row)
  {
    for (std::int64_t column = row + 1; column < std::min(row + GetTaps(), count); ++column)
    {
      subtract(row, column);
    }
    const auto    scale = static_cast<TReal>(1 / Element(first + row, first + row));
    TReal * const to = lines + row * stride;
    std::transform(to, to + width, to, [scale](TReal a) { return a * scale; });
  }
}

template void
KnotSpline::Solve(float *, std::int64_t, std::int64_t, std::int64_t, std::int64_t) const;
template void
KnotSpline::Solve(double *, std::int64_t, std::int64_t, std::int64_t, std::int64_t) const;

void
KnotSpline::MeasureDecay(std::int64_t start, int direction)
{
  constexpr double    negligible = 1e-20;
  std::vector<double> effects{ 1 };
  int                 quietSteps = 0;
  for (std::int64_t row = start + direction; row >= 0 && row < GetCount() && quietSteps < m_Degree; row += direction)
  {
    const auto distance = static_cast<std::int64_t>(effects.size());
    double     effect = 0;
    for (std::int64_t back = 1; back <= std::min<std::int64_t>(m_Degree, distance); ++back)
    {
      effect -= Element(row, row - back * direction) * effects[distance - back];
    }
    effects.push_back(direction > 0 ? effect : effect / Element(row, row));
    quietSteps = std::abs(effects.back()) < negligible ? quietSteps + 1 : 0;
  }
  m_Decay.resize(std::max(m_Decay.size(), effects.size()));
  std::transform(effects.begin(), effects.end(), m_Decay.begin(), m_Decay.begin(), [](double effect, double most) {
    return std::max(std::abs(effect), most);
  });
}

int
KnotSpline::Horizon(double tolerance) const
{
  const auto matters = [&](double effect) { return effect * m_Gain > tolerance; };
  return static_cast<int>(m_Decay.rend() - std::find_if(m_Decay.rbegin(), m_Decay.rend(), matters));
}

double
KnotSpline::GainAfter(std::int64_t sample) const
{
  // The samples' weights are positive on both sides of the point, and alternate from there on.
  constexpr double    tolerance = 1e-3;
  const std::int64_t  reach = Horizon(tolerance) + GetTaps();
  const std::int64_t  first = std::max<std::int64_t>(sample - reach, 0);
  const std::int64_t  count = std::min(sample + reach + 1, GetCount()) - first;
  std::vector<double> line;
  for (std::int64_t k = first; k < first + count; ++k)
  {
    line.push_back((k <= sample ? sample - k : k - sample - 1) % 2 == 0 ? 1 : -1);
  }
  Solve(line.data(), 1, 1, first, count);

  double             weights[MostTaps];
  const std::int64_t firstTap = Weigh(static_cast<double>(sample) + 0.5, weights);
  return std::inner_product(weights, weights + GetTaps(), line.begin() + (firstTap - first), 0.0);
}
} // namespace ginterp::detail
