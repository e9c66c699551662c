#ifndef ginterp_Kernel_h
#define ginterp_Kernel_h

#include "ginterp/Error.h"

#include <complex>
#include <iosfwd>
#include <memory>
#include <string>
#include <vector>

namespace ginterp
{
namespace detail
{
struct KernelData;
struct KernelAccess;
} // namespace detail

/** \class Kernel
 * \brief An immutable piecewise-polynomial kernel phi, for the model f(x) = sum_k c[k] phi(x - k).
 *
 * A kernel is centred: it vanishes outside [-W/2, W/2], where W is its support. The prefilter that turns
 * samples into the coefficients c follows from its integer samples. Copies are cheap and thread-safe.
 *
 * Two kinds stand for several functions: `auto` and `auto6`, which choose one for each axis of the image that they
 * meet, and the result of that choice. They give bounds for N, W, R and L, and throw an Error when asked for values.
 *
 * \ingroup GeneralizedInterpolation
 */
class Kernel
{
public:
  /** phi(j + t - W/2) = sum_i pieces[j][i] t^i, for 0 < t < 1 and j = 0 ... W-1. */
  using Pieces = std::vector<std::vector<double>>;

  static constexpr int MaximumSupport = 16;
  static constexpr int MaximumDegree = 15;

  /** The default kernel, omoms3. */
  GINTERP_EXPORT
  Kernel();

  /** A kernel of the catalogue, in any letter case. For an unknown name, the Error suggests the nearest. */
  GINTERP_EXPORT static Kernel
  FromName(const std::string & name);

  /** A kernel from its pieces. Short rows are padded with zeros. */
  GINTERP_EXPORT static Kernel
  FromPieces(Pieces pieces, std::string name = "custom");

  /** The names that FromName accepts, besides `auto` and `auto6`. */
  GINTERP_EXPORT static std::vector<std::string>
  GetNames();

  GINTERP_EXPORT const std::string &
                       GetName() const;

  /** GetSupport() rows of GetDegree() + 1 coefficients. */
  GINTERP_EXPORT const Pieces &
  GetPieces() const;

  /** N, the degree of the pieces. */
  GINTERP_EXPORT int
  GetDegree() const;

  /** W, the number of taps per axis. */
  GINTERP_EXPORT int
  GetSupport() const;

  /** R, the number of continuous derivatives; -1 if the kernel jumps. */
  GINTERP_EXPORT int
  GetRegularity() const;

  /** L: polynomials of degree below L are reproduced. */
  GINTERP_EXPORT int
  GetOrder() const;

  GINTERP_EXPORT bool
  IsSymmetric() const;

  /** Whether the samples are their own coefficients, so that no prefilter runs. */
  GINTERP_EXPORT bool
  IsInterpolating() const;

  /** The poles of the prefilter, largest first. A symmetric kernel lists one of each reciprocal pair, the one
   * inside the unit circle. Throws an Error if the kernel has no stable prefilter. */
  GINTERP_EXPORT std::vector<std::complex<double>>
                 GetPoles() const;

  /** phi(x), or its derivative of the given order. At a jump, the mean of both sides. */
  GINTERP_EXPORT double
  Evaluate(double x, int derivative = 0) const;

  /** Whether both interpolate alike. Names do not count. */
  GINTERP_EXPORT bool
  operator==(const Kernel & other) const;
  bool
  operator!=(const Kernel & other) const
  {
    return !(*this == other);
  }

private:
  friend struct detail::KernelAccess;
  explicit Kernel(std::shared_ptr<const detail::KernelData> data);

  std::shared_ptr<const detail::KernelData> m_Data;
};

/** Writes the kernel's name. */
GINTERP_EXPORT std::ostream &
               operator<<(std::ostream & stream, const Kernel & kernel);
} // namespace ginterp

#endif
