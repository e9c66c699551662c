#ifndef ginterp_cli_Host_h
#define ginterp_cli_Host_h

#include "cli/Io.h"
#include "ginterp/detail/Executor.h"

namespace ginterp::cli
{
/** Sets the number of threads, for the engine and for ITK alike, and returns it. 0 keeps ITK's default. */
unsigned int
UseThreads(unsigned int count);

/** Runs the engine on those threads, and reports its progress. `feedback` must outlive the executor. */
detail::Executor
MakeExecutor(const Feedback & feedback);

/** Makes the allocator return large blocks to the system at once, which keeps the resident size near what is in use. */
void
ReturnFreedMemory();
} // namespace ginterp::cli

#endif
