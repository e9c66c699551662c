#include "io/LibraryCall.h"

#include "base/Text.h"
#include "ginterp/Error.h"
#include "io/Damage.h"

#include <algorithm>
#include <iostream>

namespace ginterp::io
{
namespace
{
CrashGuardMaker crashGuard{};

class CapturedStreams
{
public:
  CapturedStreams() = default;
  CapturedStreams(const CapturedStreams &) = delete;
  CapturedStreams &
  operator=(const CapturedStreams &) = delete;
  ~CapturedStreams()
  {
    std::cout.rdbuf(m_Output);
    std::cerr.rdbuf(m_Error);
  }

  std::string
  GetText() const
  {
    return m_Text.str();
  }

private:
  std::stringbuf   m_Text;
  std::streambuf * m_Output{ std::cout.rdbuf(&m_Text) };
  std::streambuf * m_Error{ std::cerr.rdbuf(&m_Text) };
};

/** The last line of a library's message, which is the most specific, without ITK's "Class(0x...): ". */
std::string
LastLine(const std::string & message)
{
  std::string line = Trim(Split(Trim(message), '\n').back());
  if (const auto end = line.find("): ", line.find("(0x")); end != std::string::npos)
  {
    line.erase(0, end + 3);
  }
  constexpr std::size_t longest = 200;
  return line.size() > longest ? line.substr(0, longest) + "..." : line;
}

/** Whether a line that a decoder printed says that it made pixels up. */
bool
ReportsDamage(const std::string & line)
{
  // libjpeg's wording also comes from within DICOM and TIFF.
  constexpr const char * phrases[]{ "premature end of data segment",
                                    "Premature end of JPEG file",
                                    "bad Huffman code",
                                    "bad arithmetic code",
                                    "instead of RST",
                                    "Inconsistent progression sequence",
                                    "not read completely", // MetaIO
                                    "Uncompress failed" };
  return std::any_of(std::begin(phrases), std::end(phrases), [&](const char * text) { return Contains(line, text); });
}
} // namespace

void
SetCrashGuard(CrashGuardMaker maker)
{
  crashGuard = maker;
}

CrashGuardMaker
GetCrashGuard()
{
  return crashGuard;
}

std::string
CallLibrary(const std::string & failure, const std::string & cure, const std::function<void()> & call)
{
  std::string printed;
  auto        guard =
    crashGuard ? crashGuard(failure + " (the format's library crashed on it); " + cure + ".", printed) : nullptr;
  const CapturedStreams streams;
  std::string           reason;
  try
  {
    call();
    guard.reset();
    return streams.GetText() + printed;
  }
  catch (const Error &)
  {
    throw;
  }
  catch (const std::exception & error)
  {
    reason = LastLine(error.what());
  }
  catch (...) // HDF5 and GDCM throw types of their own
  {
    reason.clear();
  }
  // MetaIO prints its reason, and ITK then throws a stale errno.
  if (reason.empty() || reason.rfind("Reason:", 0) == 0)
  {
    reason = LastLine(Split(Trim(streams.GetText()), '\n').front());
  }
  throw Error(failure + (reason.empty() ? "" : " (" + reason + ")") + "; " + cure + ".");
}

std::string
CallReader(const std::string & path, const std::function<void()> & call)
{
  return CallLibrary("Cannot read " + Quote(path) + ": it is truncated, corrupt or of an unsupported kind",
                     "copy or export it again from its source",
                     call);
}

void
CallDecoder(const std::string & path, const Feedback & feedback, const std::function<void()> & call)
{
  const std::string printed = CallReader(path, call);
  for (const std::string & line : Split(printed, '\n'))
  {
    if (ReportsDamage(line))
    {
      throw DamagedFile(path, LastLine(line));
    }
  }
  if (Contains(printed, "extraneous bytes before marker"))
  {
    feedback.warning("The JPEG data in " + Quote(path) +
                     " has bytes left over. Some cameras add those, but so does damage; look at the picture.");
  }
}
} // namespace ginterp::io
