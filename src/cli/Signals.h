#ifndef ginterp_cli_Signals_h
#define ginterp_cli_Signals_h

namespace ginterp::cli
{
/** From now on, SIGINT, SIGTERM and SIGHUP remove the staged files before they end the process. A crash in a file
 * format's library ends it like any other bad input. Call it once. */
void
WatchSignals();
} // namespace ginterp::cli

#endif
