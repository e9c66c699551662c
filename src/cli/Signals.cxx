#include "cli/Signals.h"

#include "base/Text.h"
#include "cli/Commands.h"
#include "cli/Io.h"
#include "io/LibraryCall.h"
#include "base/StagedFile.h"

#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <thread>

#include <fcntl.h>
#ifdef _WIN32
#  include <io.h>
#else
#  include <unistd.h>
#endif

namespace ginterp::cli
{
namespace
{
#ifdef _WIN32
constexpr const char * NullDevice = "NUL";
#else
constexpr const char * NullDevice = "/dev/null";
#endif
constexpr const char * Interrupted = "ginterp: interrupted; nothing partial was kept.\n";

int                              realStandardOutput = -1;
int                              realStandardError = -1;
std::atomic<const std::string *> crashLine{};

void
Say(const std::string & line)
{
  [[maybe_unused]] const auto written = write(realStandardError, line.data(), static_cast<unsigned int>(line.size()));
}

/** While the result lives, the C streams stdout and stderr are silent, and a crash prints `message`. */
std::shared_ptr<void>
GuardAgainstCrash(const std::string & message)
{
  std::shared_ptr<std::string> line(new std::string("ginterp: error: " + Printable(message) + "\n"), [](auto * text) {
    if (crashLine.exchange(nullptr) != nullptr)
    {
      std::fflush(stdout);
      std::fflush(stderr);
      dup2(realStandardOutput, fileno(stdout));
      dup2(realStandardError, fileno(stderr));
    }
    delete text;
  });
  crashLine = line.get();
  const int sink = open(NullDevice, O_WRONLY);
  std::fflush(stdout);
  dup2(sink, fileno(stdout));
  dup2(sink, fileno(stderr));
  close(sink);
  return line;
}

void
EndBy(int number)
{
  std::signal(number, SIG_DFL);
  std::raise(number);
}

[[noreturn]] void
CleanUpAfterCrash();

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
  CleanUpAfterCrash();
}

#ifdef _WIN32
[[noreturn]] void
CleanUpAfterCrash()
{
  StagedFile::AbandonAll();
  std::_Exit(BadInputStatus);
}

void
WatchInterrupts()
{
  // Windows runs this handler on a thread of its own.
  std::signal(SIGINT, [](int number) {
    Say(Interrupted);
    StagedFile::AbandonAll();
    std::_Exit(128 + number);
  });
}
#else
// A handler may do next to nothing, so it passes the signal's number down a pipe to a thread that cleans up.
std::array<int, 2> signalPipe{ -1, -1 };
constexpr char     GuardedCrash = 0;

void
HandOver(int number)
{
  const auto                  byte = static_cast<char>(number);
  [[maybe_unused]] const auto written = write(signalPipe[1], &byte, 1);
}

[[noreturn]] void
CleanUpAfterCrash()
{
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
    Say(std::string(isatty(realStandardError) != 0 ? "\n" : "") + Interrupted);
    EndBy(number);
  }
  _exit(BadInputStatus);
}

void
WatchInterrupts()
{
  // A file that outgrows its limit should fail to write, like one on a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  if (pipe(signalPipe.data()) != 0)
  {
    return;
  }
  std::thread(CleanUpOnSignal).detach();
  for (const int number : { SIGINT, SIGTERM, SIGHUP })
  {
    if (std::signal(number, HandOver) == SIG_IGN)
    {
      std::signal(number, SIG_IGN); // as under nohup
    }
  }
  std::signal(SIGBUS, OnCrash);
}
#endif
} // namespace

void
WatchSignals()
{
  realStandardOutput = dup(fileno(stdout));
  realStandardError = dup(fileno(stderr));
  SetCrashGuard(realStandardError >= 0 ? GuardAgainstCrash : nullptr);
  WatchInterrupts();
  for (const int number : { SIGABRT, SIGSEGV, SIGFPE })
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
