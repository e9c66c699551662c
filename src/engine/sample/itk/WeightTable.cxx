#include "engine/sample/itk/WeightTable.h"

#include "base/Text.h"
#include "numerics/Numerics.h"

namespace ginterp::detail
{
namespace
{
/** The interpolation takes this many rows from before the point, and as many from after it. */
constexpr int RowsEachSide = 3;

/** The weight of a sample at the distance x. It is not cut off, so that it stays smooth for the interpolation. */
double
WeightAt(const ItkWeighting & weighting, unsigned int axis, double x)
{
  using Kind = ItkWeighting::Kind;
  if (weighting.kind == Kind::Gaussian)
  {
    const double scale = 1 / (std::sqrt(2.0) * weighting.sigma[axis]);
    return std::erf((x + 0.5) * scale) - std::erf((x - 0.5) * scale);
  }
  const double share = x / weighting.radius;
  switch (weighting.kind)
  {
    case Kind::Blackman:
      return Sinc(x) * (0.42 + 0.5 * std::cos(Pi * share) + 0.08 * std::cos(2 * Pi * share));
    case Kind::Cosine:
      return Sinc(x) * std::cos(Pi * share / 2);
    case Kind::Hamming:
      return Sinc(x) * (0.54 + 0.46 * std::cos(Pi * share));
    case Kind::Lanczos:
      return Sinc(x) * Sinc(share);
    default:
      return Sinc(x) * (1 - share * share);
  }
}
} // namespace

WeightTable::WeightTable(const ItkWeighting & weighting, unsigned int axis)
  : m_Radius(weighting.radius)
  , m_Steps(256)
{
  if (weighting.kind == ItkWeighting::Kind::Gaussian)
  {
    const double sigma = weighting.sigma[axis];
    RequireRange("A Gaussian's width in pixels", sigma, 0.02, 100);
    RequireRange("A Gaussian's reach in pixels", sigma * weighting.alpha, 0.001, 100);
    m_Radius = static_cast<int>(std::ceil(sigma * weighting.alpha + 0.5));
    m_Steps *= static_cast<int>(std::ceil(1 / sigma));
  }
  for (int row = 1 - RowsEachSide; row <= m_Steps + RowsEachSide; ++row)
  {
    for (int sample = 1 - m_Radius; sample <= m_Radius; ++sample)
    {
      m_Rows.push_back(WeightAt(weighting, axis, static_cast<double>(row) / m_Steps - sample));
    }
  }
}

void
WeightTable::Look(double fraction, double * weights) const
{
  const auto   row = static_cast<std::int64_t>(fraction * m_Steps);
  const double t = fraction * m_Steps - static_cast<double>(row);

  // Lagrange's polynomials of the nodes -2 ... 3. Each pair of nodes that mirror each other shares a factor.
  const double outer = (t + 2) * (t - 3);
  const double middle = (t + 1) * (t - 2);
  const double inner = t * (t - 1);
  const double ofOuter = middle * inner * (1.0 / 120);
  const double ofMiddle = outer * inner * (1.0 / 24);
  const double ofInner = outer * middle * (1.0 / 12);
  const double shares[]{ ofOuter * (3 - t), ofMiddle * (t - 2),  ofInner * (1 - t),
                         ofInner * t,       ofMiddle * (-1 - t), ofOuter * (t + 2) };

  const std::int64_t width = std::int64_t{ 2 } * m_Radius;
  const double *     rows = &m_Rows[row * width];
  for (std::int64_t tap = 0; tap < width; ++tap)
  {
    double weight = 0;
    for (int n = 0; n < 2 * RowsEachSide; ++n)
    {
      weight += shares[n] * rows[n * width + tap];
    }
    weights[tap] = weight;
  }
}
} // namespace ginterp::detail
