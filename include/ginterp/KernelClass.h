#ifndef ginterp_KernelClass_h
#define ginterp_KernelClass_h

#include "ginterp/Kernel.h"

#include <cstdint>
#include <iosfwd>
#include <memory>
#include <string>
#include <vector>

/** \file
 * Every piecewise-polynomial kernel, by its degree, support, regularity and order (Blu, Thevenaz and Unser,
 * "Complete parameterization of piecewise-polynomial interpolation kernels", 2003). */
namespace ginterp
{
namespace detail
{
class Piecewise;
}

/** The class {N, W, R, L}: the kernels of at most this degree and support, and at least this regularity and order. */
struct KernelClass
{
  int degree{};
  int support{};
  int regularity{};
  int order{};

  bool
  operator==(const KernelClass & other) const
  {
    return degree == other.degree && support == other.support && regularity == other.regularity && order == other.order;
  }

  bool
  operator!=(const KernelClass & other) const
  {
    return !(*this == other);
  }
};

/** Writes {N,W,R,L}. */
GINTERP_EXPORT std::ostream &
               operator<<(std::ostream & stream, const KernelClass & kernelClass);

enum class Symmetry : std::uint8_t
{
  Any,
  Symmetric
};

/** The smallest class that holds the kernel. Pieces that are zero at both ends do not count as support. */
GINTERP_EXPORT KernelClass
Classify(const Kernel & kernel);

/** The dimension of the class, P = (N - R)(W - L) + L - R - 1. Scale accounts for one of them.
 * Like all that follows, it throws an Error that names the violated condition if the class is empty. */
GINTERP_EXPORT int
CountParameters(const KernelClass & kernelClass);

/** The B-spline of degree m convolved with gamma_k^n, centred, for 1 <= k <= n; m = -1 gives gamma_k^n itself.
 * It is positive, has unit integral, and lies in {n + m + 1, n + m + 1, n - k + m, m + 1}. */
GINTERP_EXPORT Kernel
MakeGamma(int k, int n, int m = -1);

/** \class KernelBasis
 * \brief Functions whose combinations are exactly the kernels of a class.
 *
 * If W >= N they are those of the paper's Theorem 3, named after their coefficients: "a(k,l)", "b(k,l)" and
 * "c(k,l)". In the symmetric basis, each is such a function plus its mirror image. The theorem does not cover
 * W < N; there they span the null space of the class's conditions and are named "n(k)". Each has a 1 for
 * the first coefficient of its pieces that is not zero, and all the others have a 0 there.
 *
 * \ingroup GeneralizedInterpolation
 */
class KernelBasis
{
public:
  GINTERP_EXPORT explicit KernelBasis(const KernelClass & kernelClass, Symmetry symmetry = Symmetry::Any);

  /** Each has the support of the class. Few of them have a prefilter of their own. */
  const std::vector<Kernel> &
  GetFunctions() const
  {
    return m_Functions;
  }

  /** sum_i coefficients[i] GetFunctions()[i]. Its scale makes no difference to interpolation. */
  GINTERP_EXPORT Kernel
  Combine(const std::vector<double> & coefficients, std::string name = "custom") const;

  /** The inverse of Combine. Throws an Error if the kernel is not in the class. */
  GINTERP_EXPORT std::vector<double>
                 Decompose(const Kernel & kernel) const;

private:
  KernelClass                                           m_Class;
  std::vector<Kernel>                                   m_Functions;
  std::shared_ptr<const std::vector<detail::Piecewise>> m_Exact;
};

/** The kernels `member` + sum_i x[i] directions[i], for any x. */
struct Interpolators
{
  Kernel              member;
  std::vector<Kernel> directions;
};

/** The kernels of a class that need no prefilter. Throws an Error if there is none. */
GINTERP_EXPORT Interpolators
FindInterpolators(const KernelClass & kernelClass, Symmetry symmetry = Symmetry::Symmetric);
} // namespace ginterp

#endif
