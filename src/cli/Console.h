#ifndef ginterp_cli_Console_h
#define ginterp_cli_Console_h

#include "cli/Io.h"

#include <set>

namespace ginterp::cli
{
/** Standard error: messages, and a progress bar if it is a terminal. */
class Console
{
public:
  /** `quiet` hides the bar. Warnings always show. */
  Console(std::string activity, bool quiet);
  Console(const Console &) = delete;
  Console &
  operator=(const Console &) = delete;
  ~Console() { EraseBar(); }

  /** Valid for as long as this console. */
  Feedback
  GetFeedback();

  void
  PrintLines(const std::string & lines);

  static void
  PrintError(const std::string & message);

private:
  void
  DrawBar(double fraction);
  void
  EraseBar();

  std::string           m_Activity;
  bool                  m_ShowsBar;
  int                   m_Percent{ -1 };
  std::set<std::string> m_Warnings;
};
} // namespace ginterp::cli

#endif
