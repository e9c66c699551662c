#include "cli/Commands.h"

#include "base/StagedFile.h"
#include "cli/Console.h"
#include "cli/Signals.h"
#include "cli/Streams.h"

#include <cstdlib>
#include <iostream>

namespace ginterp::cli
{
int
RunCommand(const std::function<int()> & command)
{
  try
  {
    SecureStreams();
    WatchSignals();
    const int status = command();
    if (std::cout.flush())
    {
      return status;
    }
    EndIfPipeBroke();
    Console::PrintError("Cannot write to standard output; check that it is open, and that its disk has room.");
  }
  catch (const std::bad_alloc &)
  {
    Console::PrintError("Out of memory; free some, or resample in pieces with --memory.");
  }
  catch (const std::exception & error)
  {
    Console::PrintError(error.what());
  }
  StagedFile::AbandonAll();
  // HDF5's exit handler crashes on a file that it failed to write.
  std::cout.flush();
  std::_Exit(BadInputStatus);
}
} // namespace ginterp::cli
