#ifndef ginterp_cli_Commands_h
#define ginterp_cli_Commands_h

// To add a command:
//  1. In a folder of its own under src/cli, write a struct of options and a plain function that takes it. The
//     function throws ginterp::Error for bad input, reports through a Feedback, and writes files through a
//     StagedFile. CMake finds the sources and puts them in the library ginterp-cli.
//  2. In Main.cxx, the one file that includes CLI11, write an Add...Command that binds the flags to the struct, and
//     call it from Run.
// Another front end links ginterp-cli (see ginterp_link_front_end) and calls the same functions within RunCommand.

#include <functional>

namespace ginterp::cli
{
constexpr int BadInputStatus = 1;
constexpr int BadUsageStatus = 2;

/** Runs `command` as the body of a program, and returns the exit status. An exception ends the program with one line
 * on standard error. A signal that ends it first removes the unfinished files. */
int
RunCommand(const std::function<int()> & command);
} // namespace ginterp::cli

#endif
