#include "kernels/families/Windows.h"

#include "base/Text.h"
#include "kernels/Piecewise.h"
#include "numerics/Numerics.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace ginterp::detail
{
namespace
{
/** The kernel whose weights are proportional to `shape`. Its pieces share their nodes, so they too sum to 1. */
Kernel
FitWeights(const std::function<double(double)> & shape, int support, const std::string & name)
{
  constexpr int             degree = 7;
  const std::vector<double> nodes = ChebyshevNodes(degree);
  PreciseVector             coefficients;
  for (int piece = 0; piece < support; ++piece)
  {
    PreciseVector values;
    for (const double t : nodes)
    {
      double sum = 0;
      for (int other = 0; other < support; ++other)
      {
        sum += shape(other + t - support / 2.0);
      }
      values.emplace_back(shape(piece + t - support / 2.0) / sum);
    }
    const PreciseVector polynomial = InterpolatePolynomial(nodes, values);
    coefficients.insert(coefficients.end(), polynomial.begin(), polynomial.end());
  }
  return Kernel::FromPieces(Piecewise(degree, support, coefficients).Round(), name);
}
} // namespace

const std::vector<std::string> &
SincWindowNames()
{
  static const std::vector<std::string> names{ "cosine", "welch", "hamming", "lanczos", "blackman" };
  return names;
}

Kernel
MakeWindowedSinc(const std::string & window)
{
  constexpr int radius = 3;
  const auto choice = std::find(SincWindowNames().begin(), SincWindowNames().end(), window) - SincWindowNames().begin();
  const auto shape = [choice](double x) {
    const double     u = x / radius;
    const double     cosine = std::cos(Pi * u);
    const std::array windows{
      std::cos(Pi * u / 2), 1 - u * u, 0.54 + 0.46 * cosine, Sinc(u), 0.42 + 0.5 * cosine + 0.08 * std::cos(2 * Pi * u)
    };
    return Sinc(x) * windows.at(choice);
  };
  return FitWeights(shape, 2 * radius, window + "3");
}

Kernel
MakeGaussianBlur(double deviation, double alpha)
{
  RequireRange("The Gaussian's sigma, in voxels,", deviation, 0.25, Kernel::MaximumSupport);
  RequireRange(
    "The Gaussian's sigma times alpha, in voxels,", deviation * alpha, 0.25, (Kernel::MaximumSupport - 1) / 2.0);
  const auto shape = [scale = std::sqrt(0.5) / deviation](double x) {
    return std::erf((x + 0.5) * scale) - std::erf((x - 0.5) * scale);
  };
  return FitWeights(shape, 1 + static_cast<int>(std::lround(2 * deviation * alpha)), "gaussian");
}
} // namespace ginterp::detail
