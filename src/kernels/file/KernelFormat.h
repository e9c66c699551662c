#ifndef ginterp_kernels_file_KernelFormat_h
#define ginterp_kernels_file_KernelFormat_h

#include "ginterp/Kernel.h"
#include "ginterp/NonSeparableKernel.h"

#include <string>
#include <variant>

namespace ginterp::detail
{
using AnyKernel = std::variant<Kernel, NonSeparableKernel>;

/** The kernel in the bytes of a kernel file. The Error's message leaves out the file's name. */
GINTERP_EXPORT AnyKernel
ParseKernel(const std::string & bytes);

/** The text of a kernel file. */
GINTERP_EXPORT std::string
               FormatKernel(const AnyKernel & kernel);

/** The shortest text that reads back as the same number. */
GINTERP_EXPORT std::string
               ToJson(double value);

/** The text in JSON's quotes. Throws an Error unless it is UTF-8. */
GINTERP_EXPORT std::string
               ToJson(const std::string & text);
} // namespace ginterp::detail

#endif
