#ifndef ginterp_cli_plugin_Reach_h
#define ginterp_cli_plugin_Reach_h

#include <string>

namespace ginterp::cli
{
/** Whether the plug-in reaches a program, with a sentence that says so or says why not. */
struct Reach
{
  bool        isReached{};
  std::string explanation;
};

/** For a program, by its path or its name, or for a shared library such as a Python extension. It is not run. */
Reach
ReachOf(const std::string & program);
} // namespace ginterp::cli

#endif
