#ifndef ginterp_cli_LibraryCall_h
#define ginterp_cli_LibraryCall_h

#include <functional>
#include <string>

namespace ginterp::cli
{
/** Calls into a file library, and returns what it printed to the C++ streams, which the user does not see.
 * However it fails, the result is the one line "<failure> (<the library's reason>); <cure>." Calls do not nest. */
std::string
CallLibrary(const std::string & failure, const std::string & cure, const std::function<void()> & call);

/** CallLibrary, for a call that reads `path`. */
std::string
CallReader(const std::string & path, const std::function<void()> & call);
} // namespace ginterp::cli

#endif
