#ifndef ginterp_cli_plugin_Shell_h
#define ginterp_cli_plugin_Shell_h

#include <string>

namespace ginterp::cli
{
/** As one word of a POSIX shell. */
std::string
QuoteForShell(const std::string & text);

/** What a line of the shell prints to its standard output. Empty on Windows. */
std::string
OutputOfShell(const std::string & line);
} // namespace ginterp::cli

#endif
