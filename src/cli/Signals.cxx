#include "cli/Signals.h"

#include "base/Text.h"
#include "cli/Commands.h"
#include "cli/Io.h"
#include "io/LibraryCall.h"
#include "io/StagedFile.h"

#include <array>
#include <atomic>
#include <csignal>
#include <cstdlib>
#include <thread>

#ifdef _WIN32

namespace ginterp::cli
{
void
WatchSignals()
{
  // Windows runs this handler on a thread of its own.
  std::signal(SIGINT, [](int number) {
    StagedFile::AbandonAll();
    std::raise(number);
  });
}
} // namespace ginterp::cli

#else
#  include <fcntl.h>
#  include <unistd.h>

namespace ginterp::cli
{
namespace
{
// A handler may do next to nothing, so it passes the signal's number down a pipe to a thread that cleans up.
std::array<int, 2>               signalPipe{ -1, -1 };
int                              realStandardError = -1;
std::atomic<const std::string *> crashLine{};
constexpr char                   GuardedCrash = 0;

void
Say(const std::string & line)
{
  [[maybe_unused]] const auto written = write(realStandardError, line.data(), line.size());
}

void
HandOver(int number)
{
  const auto                  byte = static_cast<char>(number);
  [[maybe_unused]] const auto written = write(signalPipe[1], &byte, 1);
}

void
EndBy(int number)
{
  std::signal(number, SIG_DFL);
  std::raise(number);
}

void
OnCrash(int number)
{
  const std::string * line = crashLine;
  if (line == nullptr)
  {
    EndBy(number);
    return;
  }
  Say(*line);
  HandOver(GuardedCrash);
  // The cleaning thread ends the process, unless the crash left a lock held.
  sleep(2);
  _exit(BadInputStatus);
}

void
CleanUpOnSignal()
{
  char number = 0;
  while (read(signalPipe[0], &number, 1) != 1)
  {}
  StagedFile::AbandonAll();
  if (number != GuardedCrash)
  {
    Say(std::string(isatty(realStandardError) != 0 ? "\n" : "") + "ginterp: interrupted; nothing partial was kept.\n");
    EndBy(number);
  }
  _exit(BadInputStatus);
}

/** While the result lives, the C stream stderr is silent, and a crash prints `message`. */
std::shared_ptr<void>
GuardAgainstCrash(const std::string & message)
{
  std::shared_ptr<std::string> line(new std::string("ginterp: error: " + Printable(message) + "\n"), [](auto * text) {
    if (crashLine.exchange(nullptr) != nullptr)
    {
      dup2(realStandardError, STDERR_FILENO);
    }
    delete text;
  });
  crashLine = line.get();
  const int sink = open("/dev/null", O_WRONLY);
  dup2(sink, STDERR_FILENO);
  close(sink);
  return line;
}
} // namespace

void
WatchSignals()
{
  // A file that outgrows its limit should fail to write, like one on a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  if (pipe(signalPipe.data()) != 0)
  {
    return;
  }
  realStandardError = dup(STDERR_FILENO);
  SetCrashGuard(realStandardError >= 0 ? GuardAgainstCrash : nullptr);
  std::thread(CleanUpOnSignal).detach();
  for (const int number : { SIGINT, SIGTERM, SIGHUP })
  {
    if (std::signal(number, HandOver) == SIG_IGN)
    {
      std::signal(number, SIG_IGN); // as under nohup
    }
  }
  for (const int number : { SIGABRT, SIGSEGV, SIGBUS, SIGFPE })
  {
    std::signal(number, OnCrash);
  }
  // libjpeg answers a failed write by calling exit.
  std::atexit([] {
    if (crashLine != nullptr)
    {
      OnCrash(SIGABRT);
    }
  });
}
} // namespace ginterp::cli

#endif
