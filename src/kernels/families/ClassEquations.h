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
  GINTERP_EXPORT explicit ClassEquations(const KernelClass & kernelClass);

  GINTERP_EXPORT ClassEquations &
  RequireSymmetry();

  ClassEquations &
  RequireUnitIntegral();

  ClassEquations &
  RequireInterpolation();

  /** The solutions, laid out as in Piecewise, if there are any. */
  GINTERP_EXPORT std::optional<SolutionSet>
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
GINTERP_EXPORT std::string
               NameOfClass(const KernelClass & kernelClass);

/** The symmetric interpolating kernel of a class that is known to have exactly one. */
Kernel
MakeOnlyInterpolator(const KernelClass & kernelClass, std::string name);
} // namespace ginterp::detail

#endif
