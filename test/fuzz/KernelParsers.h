#ifndef ginterp_test_KernelParsers_h
#define ginterp_test_KernelParsers_h

#include <string>

namespace ginterp::test
{
/** Reads the bytes as a kernel's name and as a kernel file, and returns whether either parser took them. Throws
 * unless each gives a one-line Error, or a kernel that survives writing and reading. */
bool
CheckKernelParsers(const std::string & bytes);
} // namespace ginterp::test

#endif
