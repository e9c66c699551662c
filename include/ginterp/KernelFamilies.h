#ifndef ginterp_KernelFamilies_h
#define ginterp_KernelFamilies_h

#include "ginterp/Kernel.h"

#include <vector>

/** \file
 * Kernels with a parameter. A MOMS (Blu, Thevenaz and Unser, 2001) is a B-spline plus multiples of its
 * derivatives: of all kernels of its order, degree + 1, it has the fewest taps. Degrees run from 0 to
 * Kernel::MaximumDegree. A parameter out of range throws an Error. */
namespace ginterp
{
/** The smoothest MOMS. */
GINTERP_EXPORT Kernel
MakeBSpline(int degree);

/** The MOMS with the smallest asymptotic error. Odd degrees are continuous; even ones jump. */
GINTERP_EXPORT Kernel
MakeOMOMS(int degree);

/** The best MOMS with a continuous derivative. Up to degree 3 it is the B-spline. */
GINTERP_EXPORT Kernel
MakeSOMOMS(int degree);

/** The MOMS that needs no prefilter: Lagrange interpolation on the nearest samples. */
GINTERP_EXPORT Kernel
MakeIMOMS(int degree);

/** sum_n lambda[n] (d/dx)^n of the B-spline of this degree. lambda[0] is 1, and odd terms make it asymmetric. */
GINTERP_EXPORT Kernel
MakeMOMS(int degree, const std::vector<double> & lambda);

/** The MOMS of this order with the smallest constant C_L, among those with at least `regularity` continuous
 * derivatives (-1 to order - 2). */
GINTERP_EXPORT Kernel
MakeBestMOMS(int order, int regularity);

/** The lambda of a MOMS, as MakeMOMS takes it. Throws an Error for any other kernel. */
GINTERP_EXPORT std::vector<double>
               GetMOMSLambda(const Kernel & kernel);

/** Keys' cubic convolution, with slope `a` at x = 1. Its order is 3 for the default, else 1. */
GINTERP_EXPORT Kernel
MakeKeys(double a = -0.5);

/** The symmetric interpolating kernel of degree and support `width` (3 or more) with width - 2 continuous
 * derivatives (Blu, Thevenaz and Unser, 2003). */
GINTERP_EXPORT Kernel
MakeWWW(int width);

/** sinc(x) sinc(x / radius), with the weights at each position divided by their sum, so that a constant stays
 * constant. The radius is 2 to 8. The pieces, of degree 7, follow that function to 1e-4. */
GINTERP_EXPORT Kernel
MakeLanczos(int radius);
} // namespace ginterp

#endif
