#ifndef ginterp_engine_resize_InnerProducts_h
#define ginterp_engine_resize_InnerProducts_h

#include "kernels/Numerics.h"
#include "kernels/RecursiveFilter.h"

#include <cstdint>

namespace ginterp::detail
{
/** The inner products of a kernel's shifts with a stretched analysis function psi.
 *
 * Both are polynomials between their knots, so Gauss's rule there is exact. Unlike running sums and differences, it
 * cancels no digits, whatever the degree and the stretch. */
class InnerProducts
{
public:
  InnerProducts(const Kernel & kernel, const Kernel & analysis);

  /** Sets weights[k - first] to the integral of phi(x - k) psi((x - centre) / scale) / |scale|; returns `first`. */
  std::int64_t
  Compute(double centre, double scale, std::vector<double> & weights) const;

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
  Kernel            m_Kernel;
  Kernel            m_Analysis;
  std::vector<Node> m_Rule;
};
} // namespace ginterp::detail

#endif
