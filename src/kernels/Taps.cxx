#include "kernels/Taps.h"

#include "numerics/Numerics.h"

#include <cmath>

namespace ginterp::detail
{
KernelTaps
TapsAt(const Kernel & kernel, double x)
{
  constexpr double       roundOff = 1e-13;
  const Kernel::Pieces & pieces = kernel.GetPieces();
  const auto             support = static_cast<int>(pieces.size());
  const double           u = x + support / 2.0;
  const double           t = u - std::floor(u);
  const bool             isOnJump = t == 0 && kernel.GetRegularity() < 0;

  KernelTaps taps{ static_cast<std::int64_t>(std::floor(u)) - support, support + 1 };
  for (int m = 0; m <= support; ++m)
  {
    const double within = m < support ? EvaluatePolynomial(pieces[m], t) : 0;
    const double weight = isOnJump ? kernel.Evaluate(m - support / 2.0) : within;
    const bool   vanishes = (t == 0 || t == 0.5) && std::abs(weight) < roundOff;
    taps.weights[support - m] = vanishes ? 0 : weight;
  }
  return taps;
}
} // namespace ginterp::detail
