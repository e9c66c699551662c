#ifndef ginterp_cli_plugin_PluginCommand_h
#define ginterp_cli_plugin_PluginCommand_h

#include <string>

namespace ginterp::cli
{
/** The shell's line that adds the plug-in to ITK_AUTOLOAD_PATH. `program` is this program's argv[0]. */
std::string
PluginLine(const std::string & program);
} // namespace ginterp::cli

#endif
