#ifndef ginterp_cli_Signals_h
#define ginterp_cli_Signals_h

#include <string>

namespace ginterp::cli
{
/** From now on, Ctrl-C and its kin remove the staged files before they end the process. Call it once. */
void
WatchSignals();

/** While it lives, the C stream stderr is silent, and a crash ends the process like any other bad input, with
 * `message`. Some libraries beneath ITK answer a damaged file with a failed assertion. */
class CrashGuard
{
public:
  explicit CrashGuard(const std::string & message);
  CrashGuard(const CrashGuard &) = delete;
  CrashGuard &
  operator=(const CrashGuard &) = delete;
  ~CrashGuard();

private:
  std::string m_Line;
};
} // namespace ginterp::cli

#endif
