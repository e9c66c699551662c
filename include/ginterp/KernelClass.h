#ifndef ginterp_KernelClass_h
#define ginterp_KernelClass_h

#include "ginterp/Kernel.h"

namespace ginterp
{
/** The class {N, W, R, L} of Blu, Thevenaz and Unser (2003): the kernels of at most this degree and support,
 * and at least this regularity and order. */
struct KernelClass
{
  int degree{};
  int support{};
  int regularity{};
  int order{};
};
} // namespace ginterp

#endif
