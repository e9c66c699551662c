#ifndef ginterp_cli_Io_h
#define ginterp_cli_Io_h

#include "io/Feedback.h"

namespace ginterp::cli
{
// Every command reads or writes files, so it names their types and functions without a prefix.
using namespace io;
} // namespace ginterp::cli

#endif
