#ifndef ginterp_io_LibraryCall_h
#define ginterp_io_LibraryCall_h

#include "io/Feedback.h"

#include <functional>
#include <memory>
#include <string>

namespace ginterp::io
{
/** Calls into a file library, and returns what it printed, which the user does not see.
 * However it fails, the result is the one line "<failure> (<the library's reason>); <cure>." Calls do not nest. */
std::string
CallLibrary(const std::string & failure, const std::string & cure, const std::function<void()> & call);

/** CallLibrary, for a call that reads `path`. */
std::string
CallReader(const std::string & path, const std::function<void()> & call);

/** CallReader, for a call that decodes pixels. It fails too if the decoder reports damage and carries on. */
void
CallDecoder(const std::string & path, const Feedback & feedback, const std::function<void()> & call);

/** Some libraries beneath ITK answer a damaged file with a failed assertion. A program that handles signals supplies
 * a guard, which lives as long as each call and reports `message` if the process crashes meanwhile. At its end,
 * `printed` holds what went to the C streams. */
using CrashGuardMaker = std::shared_ptr<void> (*)(const std::string & message, std::string & printed);

void
SetCrashGuard(CrashGuardMaker maker);

CrashGuardMaker
GetCrashGuard();
} // namespace ginterp::io

#endif
