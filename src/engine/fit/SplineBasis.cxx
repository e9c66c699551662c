#include "engine/fit/SplineBasis.h"

#include "base/Text.h"
#include "numerics/Numerics.h"

#include <cmath>

namespace ginterp::detail
{
SplineBasis::SplineBasis(const SplineAxis & axis, double rim)
  : m_Axis(axis)
  , m_Rim(rim)
  , m_Kernel(Kernel::FromName(Concatenate("bspline", axis.degree)))
{}

std::int64_t
SplineBasis::Weigh(double x, double * weights) const
{
  const auto last = static_cast<double>(m_Axis.pixels - 1);
  if (std::abs(x - last) <= m_Rim)
  {
    x = last - m_Rim;
  }
  else if (x < 0 && x >= -m_Rim)
  {
    x = 0;
  }
  const auto   spans = static_cast<double>(m_Axis.spans);
  const double u = x * spans / last;
  if (!(u >= 0 && u < spans))
  {
    Refuse("A point lies outside the spline's domain.");
  }

  const auto             span = static_cast<std::int64_t>(u);
  const Kernel::Pieces & pieces = m_Kernel.GetPieces();
  for (int tap = 0; tap <= m_Axis.degree; ++tap)
  {
    weights[tap] = EvaluatePolynomial(pieces[m_Axis.degree - tap], u - static_cast<double>(span));
  }
  return span;
}

std::vector<SplineBasis>
BasesOf(const SplineSpace & space)
{
  std::vector<SplineBasis> bases;
  for (unsigned int axis = 0; axis < space.dimension; ++axis)
  {
    if (space.axes[axis].pixels < 2 || space.axes[axis].spans < 1)
    {
      Refuse("A spline needs at least one span and two pixels along each axis.");
    }
    bases.emplace_back(space.axes[axis], space.rim);
  }
  return bases;
}
} // namespace ginterp::detail
