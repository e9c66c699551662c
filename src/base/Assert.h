#ifndef ginterp_base_Assert_h
#define ginterp_base_Assert_h

#include <cstdio>
#include <cstdlib>

// The engine finds missing values by testing for NaN, and the kernels rely on the exact rounding of sums.
#if defined(__FAST_MATH__) || defined(_M_FP_FAST) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#  error "GeneralizedInterpolation needs IEEE arithmetic; build it without -ffast-math or /fp:fast."
#endif

/** States an invariant of our own code. A build with the tests checks it; any other only compiles it. */
#ifdef GINTERP_ASSERTIONS
#  define GINTERP_ASSERT(condition) \
    ((condition) ? void() : (std::fprintf(stderr, "%s:%d: false: %s\n", __FILE__, __LINE__, #condition), std::abort()))
#else
#  define GINTERP_ASSERT(condition) static_cast<void>(false && (condition))
#endif

#endif
