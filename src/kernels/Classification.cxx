#include "kernels/KernelData.h"
#include "numerics/Numerics.h"
#include "numerics/Precise.h"

#include <algorithm>

// Each property is a sum that should vanish. It is judged against the magnitudes of its own terms, since the
// outer pieces of a high-degree kernel are many orders of magnitude smaller than the inner ones.
namespace ginterp::detail
{
namespace
{
constexpr double Tolerance = 1e-11;

/** Coefficient `power` of the piece, expanded about t = 1. */
double
CoefficientAtEnd(const std::vector<double> & piece, int power)
{
  double sum = 0;
  for (int i = power; i < static_cast<int>(piece.size()); ++i)
  {
    sum += Binomial(i, power) * piece[i];
  }
  return sum;
}

double
SizeOf(const std::vector<double> & piece, int power = 0)
{
  double sum = 0;
  for (int i = 0; i < static_cast<int>(piece.size()); ++i)
  {
    sum += std::max(1.0, Binomial(i, power)) * std::abs(piece[i]);
  }
  return sum;
}

/** Whether sum_k (x + k)^p phi(x + k) is constant, and for p = 0 not zero. */
bool
HasConstantMoment(const Kernel::Pieces & pieces, int p)
{
  std::vector<double> moment(pieces[0].size() + p);
  double              scale = 0;
  for (std::size_t j = 0; j < pieces.size(); ++j)
  {
    const double left = j - pieces.size() / 2.0;
    for (int k = 0; k <= p; ++k)
    {
      const double factor = Binomial(p, k) * std::pow(left, p - k);
      for (std::size_t i = 0; i < pieces[j].size(); ++i)
      {
        moment[i + k] += factor * pieces[j][i];
        scale = std::max(scale, std::abs(factor * pieces[j][i]));
      }
    }
  }
  const auto vanishes = [&](double term) { return std::abs(term) <= Tolerance * scale; };
  return std::all_of(moment.begin() + 1, moment.end(), vanishes) && (p > 0 || !vanishes(moment[0]));
}
} // namespace

int
MeasureRegularity(const Kernel::Pieces & pieces)
{
  const int                 degree = static_cast<int>(pieces[0].size()) - 1;
  const std::vector<double> zero(degree + 1);
  for (int derivative = 0; derivative < degree; ++derivative)
  {
    for (std::size_t knot = 0; knot <= pieces.size(); ++knot)
    {
      const auto & left = knot > 0 ? pieces[knot - 1] : zero;
      const auto & right = knot < pieces.size() ? pieces[knot] : zero;
      if (std::abs(CoefficientAtEnd(left, derivative) - right[derivative]) >
          Tolerance * (SizeOf(left, derivative) + SizeOf(right)))
      {
        return derivative - 1;
      }
    }
  }
  return degree - 1;
}

int
MeasureOrder(const Kernel::Pieces & pieces)
{
  const int highest = static_cast<int>(std::min(pieces.size(), pieces[0].size()));
  int       order = 0;
  while (order < highest && HasConstantMoment(pieces, order))
  {
    ++order;
  }
  return order;
}

bool
MeasureSymmetry(const Kernel::Pieces & pieces)
{
  for (std::size_t j = 0; j < pieces.size(); ++j)
  {
    const auto & opposite = pieces[pieces.size() - 1 - j];
    for (int i = 0; i < static_cast<int>(opposite.size()); ++i)
    {
      if (std::abs(pieces[j][i] - AlternatingSign(i) * CoefficientAtEnd(opposite, i)) > Tolerance * SizeOf(opposite, i))
      {
        return false;
      }
    }
  }
  return true;
}
} // namespace ginterp::detail
