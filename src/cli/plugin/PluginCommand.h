#ifndef ginterp_cli_plugin_PluginCommand_h
#define ginterp_cli_plugin_PluginCommand_h

#include <string>

namespace ginterp::cli
{
/** The shell's line that adds the plug-in to ITK_AUTOLOAD_PATH. `program` is this program's argv[0]. */
std::string
PluginLine(const std::string & program);

/** The lines that say that the plug-in reaches another program, and whether it is on. Else an Error says why not. */
std::string
PluginCheck(const std::string & program, const std::string & other);
} // namespace ginterp::cli

#endif
