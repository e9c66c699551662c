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
Kernel
ReadKernelFile(const std::string & path);

NonSeparableKernel
ReadNonSeparableKernelFile(const std::string & path);

/** The file appears whole or not at all; on failure an earlier file of that name survives. */
void
WriteKernelFile(const Kernel & kernel, const std::string & path);

void
WriteKernelFile(const NonSeparableKernel & kernel, const std::string & path);

/** The kernel of the catalogue with this name, or else the one in this file. */
Kernel
KernelFromNameOrFile(const std::string & nameOrPath);

/** Whether ReadNonSeparableKernelFile, not KernelFromNameOrFile, is the one to call. Throws for a malformed file. */
bool
IsNonSeparableKernelFile(const std::string & nameOrPath);
} // namespace ginterp

#endif
