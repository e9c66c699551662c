#ifndef ginterp_cli_Signals_h
#define ginterp_cli_Signals_h

namespace ginterp::cli
{
/** From now on, any signal that ends the process removes the staged files first. A crash in a file format's library
 * ends it like any other bad input. Call it once. */
void
WatchSignals();

/** Ends the process quietly if it has written to a pipe whose reader is gone, as `head` expects. */
void
EndIfPipeBroke();
} // namespace ginterp::cli

#endif
