#ifndef ginterp_kernels_families_ClassEquations_h
#define ginterp_kernels_families_ClassEquations_h

#include "ginterp/KernelClass.h"
#include "kernels/Piecewise.h"

namespace ginterp::detail
{
/** The linear conditions that a class puts on the coefficients of the pieces, to which more can be added. */
class ClassEquations
{
public:
  explicit ClassEquations(const KernelClass & kernelClass);

  ClassEquations &
  RequireSymmetry();

  ClassEquations &
  RequireUnitIntegral();

  ClassEquations &
  RequireInterpolation();

  /** The solutions, laid out as in Piecewise, if there are any. */
  std::optional<SolutionSet>
  Solve() const;

private:
  /** Adds sum_(j,i) terms(j, i) c(j, i) = right. */
  void
  Add(const Piecewise & terms, const Precise & right = 0);

  Piecewise
  NoTerms() const
  {
    return { m_Class.degree, m_Class.support };
  }

  KernelClass   m_Class;
  PreciseMatrix m_Equations;
};

/** "{N,W,R,L}". */
std::string
NameOfClass(const KernelClass & kernelClass);

/** The symmetric interpolating kernel of a class that is known to have exactly one. */
Kernel
MakeOnlyInterpolator(const KernelClass & kernelClass, std::string name);
} // namespace ginterp::detail

#endif
