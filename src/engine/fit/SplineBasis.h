#ifndef ginterp_engine_fit_SplineBasis_h
#define ginterp_engine_fit_SplineBasis_h

#include "ginterp/Kernel.h"
#include "ginterp/detail/fit/SplineFit.h"

namespace ginterp::detail
{
/** The B-splines of one axis, at positions in pixels. */
class SplineBasis
{
public:
  SplineBasis(const SplineAxis & axis, double rim);

  int
  GetTaps() const
  {
    return m_Axis.degree + 1;
  }

  /** Sets the weights of the nodes at `x`, and returns the first of these. Throws an Error outside the image. */
  std::int64_t
  Weigh(double x, double * weights) const;

private:
  SplineAxis m_Axis;
  double     m_Rim;
  Kernel     m_Kernel;
};

/** One for each axis of the space. Throws an Error unless each axis has a span, and two pixels. */
std::vector<SplineBasis>
BasesOf(const SplineSpace & space);
} // namespace ginterp::detail

#endif
