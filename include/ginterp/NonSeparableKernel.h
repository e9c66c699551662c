#ifndef ginterp_NonSeparableKernel_h
#define ginterp_NonSeparableKernel_h

#include "ginterp/Error.h"

#include <memory>
#include <string>
#include <vector>

namespace ginterp
{
/** \class NonSeparableKernel
 * \brief An immutable 2-D kernel that is a polynomial on each unit square, and need not be a product of two kernels.
 *
 * It is centred, its support W is even, and it always has a stable prefilter. Copies are cheap and thread-safe.
 *
 * \ingroup GeneralizedInterpolation
 */
class NonSeparableKernel
{
public:
  static constexpr int MaximumSupport = 8;
  static constexpr int MaximumDegree = 11;

  /** With N the degree, and s and t in [0, 1),
   * phi(i + s - W/2, j + t - W/2) = sum_(p,q) coefficients[((j W + i)(N + 1) + q)(N + 1) + p] s^p t^q.
   * Throws an Error if the integer samples have no stable inverse. */
  GINTERP_EXPORT
  NonSeparableKernel(int support, int degree, std::vector<double> coefficients, std::string name = "custom");

  GINTERP_EXPORT const std::string &
                       GetName() const;

  GINTERP_EXPORT int
  GetSupport() const;

  GINTERP_EXPORT int
  GetDegree() const;

  GINTERP_EXPORT const std::vector<double> &
                       GetCoefficients() const;

  /** The distance beyond which the prefilter's impulse response is below 1e-13 of its peak. */
  GINTERP_EXPORT int
  GetPrefilterReach() const;

  GINTERP_EXPORT double
  Evaluate(double x, double y) const;

  /** Whether both interpolate alike. Names do not count. */
  GINTERP_EXPORT bool
  operator==(const NonSeparableKernel & other) const;
  bool
  operator!=(const NonSeparableKernel & other) const
  {
    return !(*this == other);
  }

private:
  struct Data;
  std::shared_ptr<const Data> m_Data;
};
} // namespace ginterp

#endif
