#include "cli/Signals.h"

#include "base/StagedFile.h"
#include "base/Text.h"
#include "cli/Commands.h"
#include "cli/Io.h"
#include "cli/Streams.h"
#include "io/LibraryCall.h"

#include <array>
#include <atomic>
#include <csignal>
#include <cstdlib>
#include <thread>

#ifndef _WIN32
#  include <poll.h>
#  include <unistd.h>
#endif

namespace ginterp::cli
{
namespace
{
constexpr const char * Interrupted = "ginterp: interrupted; nothing partial was kept.\n";

std::atomic<const char *> crashLine{};

/** While it lives, a library's output is diverted, and a crash prints `message`. */
class CrashGuard
{
public:
  CrashGuard(const std::string & message, std::string & printed)
    : m_Line("ginterp: error: " + Printable(message) + "\n")
    , m_Diversion(printed)
  {
    crashLine = m_Line.c_str();
  }
  CrashGuard(const CrashGuard &) = delete;
  CrashGuard &
  operator=(const CrashGuard &) = delete;
  ~CrashGuard() { crashLine = nullptr; }

private:
  std::string m_Line;
  Diversion   m_Diversion;
};

std::shared_ptr<void>
GuardAgainstCrash(const std::string & message, std::string & printed)
{
  return std::make_shared<CrashGuard>(message, printed);
}

void
EndBy(int number)
{
  std::signal(number, SIG_DFL);
  std::raise(number);
}

void
CleanUpAfterCrash();

/** A library that crashes on a file has met bad input. Any other crash is ours, and ends the process as it would. */
void
OnCrash(int number)
{
  const char * line = crashLine;
  CleanUpAfterCrash();
  if (line == nullptr)
  {
    EndBy(number);
    return;
  }
  Say(line);
  std::_Exit(BadInputStatus);
}

#ifdef _WIN32
void
CleanUpAfterCrash()
{
  StagedFile::AbandonAll();
}

void
WatchInterrupts()
{
  for (const int number : { SIGINT, SIGBREAK, SIGTERM })
  {
    // Windows runs this handler on a thread of its own.
    std::signal(number, [](int caught) {
      constexpr int statusOfSignals = 128; // as a shell reports them
      Say(Interrupted);
      StagedFile::AbandonAll();
      std::_Exit(statusOfSignals + caught);
    });
  }
}

void
WatchCrashes()
{
  for (const int number : { SIGABRT, SIGSEGV, SIGFPE, SIGILL })
  {
    std::signal(number, OnCrash);
  }
}
#else
// A handler may do next to nothing, so it passes the signal's number down a pipe to a thread that cleans up.
std::array<int, 2> signalPipe{ -1, -1 };
constexpr char     Crashed = 0;
std::atomic<bool>  cleanedUp{};
std::atomic<bool>  pipeBroke{};

void
HandOver(int number)
{
  const auto                  byte = static_cast<char>(number);
  [[maybe_unused]] const auto written = write(signalPipe[1], &byte, 1);
}

void
CleanUpAfterCrash()
{
  HandOver(Crashed);
  // The crash may have left a lock held that the cleaning thread needs.
  constexpr int patienceMilliseconds = 2000;
  for (int waited = 0; waited < patienceMilliseconds && !cleanedUp; ++waited)
  {
    poll(nullptr, 0, 1);
  }
}

void
CleanUpOnSignal()
{
  char number = 0;
  while (read(signalPipe[0], &number, 1) != 1)
  {}
  StagedFile::AbandonAll();
  cleanedUp = true;
  if (number != Crashed)
  {
    Say(SaysToTerminal() ? "\n" : "");
    Say(Interrupted);
    EndBy(number);
    // The first process of a container outlives the signals that it sends itself.
    std::_Exit(BadInputStatus);
  }
}

/** The signals that come from outside, and end a process that does not catch them. */
std::vector<int>
StoppingSignals()
{
  std::vector<int> numbers{ SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM, SIGVTALRM, SIGPROF, SIGXCPU };
#  ifdef __linux__
  numbers.insert(numbers.end(), { SIGPOLL, SIGPWR });
  for (int number = SIGRTMIN; number <= SIGRTMAX; ++number)
  {
    numbers.push_back(number);
  }
#  endif
#  ifdef SIGSTKFLT
  numbers.push_back(SIGSTKFLT);
#  endif
  return numbers;
}

void
WatchInterrupts()
{
  // A file that outgrows its limit should fail to write, like one on a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  // A warning that nobody reads is no reason to drop the job.
  std::signal(SIGPIPE, [](int) { pipeBroke = true; });
  if (pipe(signalPipe.data()) != 0)
  {
    return;
  }
  std::thread(CleanUpOnSignal).detach();
  for (const int number : StoppingSignals())
  {
    // One that is ignored, as under nohup, or that a profiler handles, stays so.
    struct sigaction before = {};
    if (sigaction(number, nullptr, &before) == 0 && before.sa_handler == SIG_DFL)
    {
      std::signal(number, HandOver);
    }
  }
}

/** A watchdog may send a crash's signal. The thread that gets it is then sound, and must go on to release its locks. */
void
OnCrashSignal(int number, siginfo_t * details, void *)
{
  const bool isSent = details->si_code == SI_USER || details->si_code == SI_QUEUE;
  if (isSent && details->si_pid != getpid())
  {
    HandOver(number);
    return;
  }
  OnCrash(number);
}

void
WatchCrashes()
{
  struct sigaction action = {};
  action.sa_sigaction = OnCrashSignal;
  action.sa_flags = SA_SIGINFO | SA_RESTART;
  for (const int number : { SIGABRT, SIGSEGV, SIGFPE, SIGILL, SIGBUS, SIGSYS, SIGTRAP })
  {
    sigaction(number, &action, nullptr);
  }
}
#endif
} // namespace

void
WatchSignals()
{
  SetCrashGuard(GuardAgainstCrash);
  WatchInterrupts();
  WatchCrashes();
  // libjpeg answers a failed write by calling exit.
  std::atexit([] {
    if (crashLine != nullptr)
    {
      OnCrash(SIGABRT);
    }
  });
}

void
EndIfPipeBroke()
{
#ifndef _WIN32
  if (pipeBroke)
  {
    EndBy(SIGPIPE);
  }
#endif
}
} // namespace ginterp::cli
