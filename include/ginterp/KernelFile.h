#ifndef ginterp_KernelFile_h
#define ginterp_KernelFile_h

#include "ginterp/Kernel.h"
#include "ginterp/NonSeparableKernel.h"

#include <string>

/** \file
 * Kernel files, as docs/kernel-files.md describes them. A kernel survives writing and reading bit for bit. A file
 * that is missing, malformed or past a limit throws an Error that names the file and the field. */
namespace ginterp
{
GINTERP_EXPORT Kernel
ReadKernelFile(const std::string & path);

GINTERP_EXPORT NonSeparableKernel
ReadNonSeparableKernelFile(const std::string & path);

/** The file appears whole or not at all; on failure an earlier file of that name survives. */
GINTERP_EXPORT void
WriteKernelFile(const Kernel & kernel, const std::string & path);

GINTERP_EXPORT void
WriteKernelFile(const NonSeparableKernel & kernel, const std::string & path);

/** The kernel of the catalogue with this name, or else the one in this file. */
GINTERP_EXPORT Kernel
KernelFromNameOrFile(const std::string & nameOrPath);

/** Whether ReadNonSeparableKernelFile, not KernelFromNameOrFile, is the one to call. Throws for a malformed file. */
GINTERP_EXPORT bool
IsNonSeparableKernelFile(const std::string & nameOrPath);
} // namespace ginterp

#endif
