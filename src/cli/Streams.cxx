#include "cli/Streams.h"

#include <array>
#include <cstdio>
#include <cstring>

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
constexpr int StandardOutput = 1;
constexpr int StandardError = 2;

int realStandardOutput = StandardOutput;
int realStandardError = StandardError;

/** Where diverted text is written, and where it is read back. A write to it never waits. */
struct Sink
{
  int reading{ -1 };
  int writing{ -1 };
};
Sink divertedText;

#ifdef _WIN32
constexpr const char * NullDevice = "NUL";

Sink
OpenSink()
{
  // A full pipe would make the writer wait there. The C library removes this file when the program ends.
  const char * path = _tempnam(nullptr, "ginterp");
  if (path == nullptr)
  {
    return {};
  }
  constexpr int ownerOnly = 0600;
  const int     writing = open(path, O_WRONLY | O_CREAT | O_APPEND | O_TEMPORARY, ownerOnly);
  return { open(path, O_RDONLY | O_TEMPORARY), writing };
}
#else
constexpr const char * NullDevice = "/dev/null";

Sink
OpenSink()
{
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0)
  {
    return {};
  }
  for (const int end : ends)
  {
    fcntl(end, F_SETFL, O_NONBLOCK);
  }
  return { ends[0], ends[1] };
}
#endif

void
PointStreamsAt(int output, int error)
{
  std::fflush(stdout);
  std::fflush(stderr);
  dup2(output, StandardOutput);
  dup2(error, StandardError);
}
} // namespace

void
SecureStreams()
{
  // Each call takes the lowest free descriptor. It is read-only, so printing a result still fails.
  int descriptor = 0;
  while (descriptor >= 0 && descriptor <= StandardError)
  {
    descriptor = open(NullDevice, O_RDONLY);
  }
  if (descriptor >= 0)
  {
    close(descriptor);
  }
  realStandardOutput = dup(StandardOutput);
  realStandardError = dup(StandardError);
}

void
Say(const char * text)
{
  [[maybe_unused]] const auto written = write(realStandardError, text, static_cast<unsigned int>(std::strlen(text)));
}

bool
SaysToTerminal()
{
  return isatty(realStandardError) != 0;
}

Diversion::Diversion(std::string & printed)
  : m_Printed(printed)
{
  if (divertedText.writing < 0)
  {
    divertedText = OpenSink();
  }
  if (divertedText.writing >= 0)
  {
    PointStreamsAt(divertedText.writing, divertedText.writing);
  }
}

Diversion::~Diversion()
{
  if (divertedText.writing < 0)
  {
    return;
  }
  PointStreamsAt(realStandardOutput, realStandardError);
  // A full sink fails a write, which is no failure of the user's streams.
  std::clearerr(stdout);
  std::clearerr(stderr);
  constexpr unsigned int       chunkBytes = 4096;
  std::array<char, chunkBytes> chunk{};
  for (auto count = read(divertedText.reading, chunk.data(), chunkBytes); count > 0;
       count = read(divertedText.reading, chunk.data(), chunkBytes))
  {
    m_Printed.append(chunk.data(), count);
  }
}
} // namespace ginterp::cli
