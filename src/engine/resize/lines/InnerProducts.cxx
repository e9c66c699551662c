#include "engine/resize/lines/InnerProducts.h"

#include "base/Text.h"
#include "numerics/Numerics.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
InnerProducts::InnerProducts(const Kernel & kernel, const Kernel & analysis)
  : m_Kernel(kernel)
  , m_Analysis(analysis)
  , m_NodeCount((kernel.GetDegree() + analysis.GetDegree()) / 2 + 1)
{
  const std::vector<Node> rule = GaussRule(m_NodeCount);
  for (int n = 0; n < m_NodeCount; ++n)
  {
    m_Positions[n] = rule[n].position;
    m_Weights[n] = rule[n].weight;
  }
  for (const std::vector<double> & piece : kernel.GetPieces())
  {
    Evaluate(piece, 0, 1, m_WholePieces.emplace_back());
  }
}

inline void
InnerProducts::Evaluate(const std::vector<double> & polynomial, double from, double to, AtNodes & values) const
{
  for (int first = 0; first < m_NodeCount; first += Block)
  {
    std::array<double, Block> sums{};
    for (auto coefficient = polynomial.rbegin(); coefficient != polynomial.rend(); ++coefficient)
    {
      for (int n = 0; n < Block; ++n)
      {
        sums[n] = sums[n] * (from + (to - from) * m_Positions[first + n]) + *coefficient;
      }
    }
    std::copy(sums.begin(), sums.end(), values.begin() + first);
  }
}

std::int64_t
InnerProducts::Compute(double centre, double scale, std::vector<double> & weights, const Span & part) const
{
  // In v = x - floor(centre) + W/2 the kernel's knots are the integers, and on the cell [c, c+1] its shift c - m has
  // piece m.
  const Kernel::Pieces & pieces = m_Kernel.GetPieces();
  const Kernel::Pieces & analysis = m_Analysis.GetPieces();
  const int              support = m_Kernel.GetSupport();
  const double           base = std::floor(centre);
  const auto             knot = [&](std::size_t i) {
    return centre - base + support / 2.0 + scale * (static_cast<double>(i) - static_cast<double>(analysis.size()) / 2);
  };
  const double firstCell = std::floor(std::min(knot(0), knot(analysis.size()))) + static_cast<double>(part.first);
  const double endCell =
    std::min(std::ceil(std::max(knot(0), knot(analysis.size()))), firstCell + static_cast<double>(part.count));
  if (part.first > 0 && firstCell >= endCell)
  {
    weights.clear();
    return 0;
  }
  weights.assign(static_cast<std::size_t>(endCell - firstCell) + support - 1, 0.0);

  AtNodes      psi{};
  AtNodes      partOfPiece{};
  const double slope = 1 / scale;
  for (std::size_t i = 0; i < analysis.size(); ++i)
  {
    const double origin = knot(i);
    const double end = std::min(std::max(origin, knot(i + 1)), endCell);
    for (double from = std::max(std::min(origin, knot(i + 1)), firstCell); from < end;)
    {
      const double cell = std::floor(from);
      const double to = std::min(end, cell + 1);

      const bool whole = to - from == 1;
      Evaluate(analysis[i], (from - origin) * slope, (to - origin) * slope, psi);
      const auto last = static_cast<std::size_t>(cell - firstCell) + support - 1;
      for (int m = 0; m < support; ++m)
      {
        if (!whole)
        {
          Evaluate(pieces[m], from - cell, to - cell, partOfPiece);
        }
        const AtNodes &           phi = whole ? m_WholePieces[m] : partOfPiece;
        std::array<double, Block> sums{};
        for (int first = 0; first < m_NodeCount; first += Block)
        {
          for (int n = 0; n < Block; ++n)
          {
            sums[n] += m_Weights[first + n] * psi[first + n] * phi[first + n];
          }
        }
        weights[last - m] += (to - from) * std::abs(slope) * ((sums[0] + sums[2]) + (sums[1] + sums[3]));
      }
      from = to;
    }
  }
  return static_cast<std::int64_t>(base + firstCell) - (support - 1);
}

RecursiveFilter
InnerProducts::Inverse() const
{
  // The product with psi(x - j) takes coefficient j + k with weight k, which is a convolution with the reverse.
  std::vector<double> weights;
  const auto          first = static_cast<int>(Compute(0, 1, weights));
  const int           last = first + static_cast<int>(weights.size()) - 1;
  std::vector<double> taps(weights.rbegin(), weights.rend());
  if (m_Kernel == m_Analysis || (m_Kernel.IsSymmetric() && m_Analysis.IsSymmetric()))
  {
    for (int k = 1; k <= std::min(-first, last); ++k)
    {
      taps[last + k] = taps[last - k]; // symmetric to the last bit
    }
  }
  try
  {
    return InvertSequence(taps, -last);
  }
  catch (const Error &)
  {
    throw Error("Kernel " + Quote(m_Kernel.GetName()) +
                " has no stable projection; choose another kernel, or interpolate without anti-aliasing.");
  }
}
} // namespace ginterp::detail
