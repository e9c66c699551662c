#ifndef ginterp_engine_resize_lines_InnerProducts_h
#define ginterp_engine_resize_lines_InnerProducts_h

#include "ginterp/detail/image/Box.h"
#include "kernels/RecursiveFilter.h"

#include <array>
#include <cstdint>
#include <limits>

namespace ginterp::detail
{
/** The part of a row of weights that is all of it. */
constexpr Span WholeRow{ 0, std::numeric_limits<std::int64_t>::max() };

/** The inner products of a kernel's shifts with a stretched analysis function psi.
 *
 * Both are polynomials between their knots, so Gauss's rule there is exact. Unlike running sums and differences, it
 * cancels no digits, whatever the degree and the stretch. */
class InnerProducts
{
public:
  InnerProducts(const Kernel & kernel, const Kernel & analysis);

  /** Sets weights[k - first] to the integral of phi(x - k) psi((x - centre) / scale) / |scale|; returns `first`.
   * It covers only `part` of the kernel's cells under psi, counted from the first, and gives no weights beyond them. */
  std::int64_t
  Compute(double centre, double scale, std::vector<double> & weights, const Span & part = WholeRow) const;

  /** The filter that turns a model's products with the shifts of psi back into its coefficients.
   * Throws an Error if there is none. */
  RecursiveFilter
  Inverse() const;

  const Kernel &
  GetAnalysis() const
  {
    return m_Analysis;
  }

private:
  /** One value for each of Gauss's nodes, in blocks that the compiler can vectorise. */
  static constexpr int Block = 4;
  using AtNodes = std::array<double, Kernel::MaximumDegree + 1>;

  /** A polynomial at the nodes on [from, to]. */
  void
  Evaluate(const std::vector<double> & polynomial, double from, double to, AtNodes & values) const;

  Kernel  m_Kernel;
  Kernel  m_Analysis;
  int     m_NodeCount;
  AtNodes m_Positions{};
  AtNodes m_Weights{};

  /** Each piece of the kernel at the nodes on [0, 1]. */
  std::vector<AtNodes> m_WholePieces;
};
} // namespace ginterp::detail

#endif
