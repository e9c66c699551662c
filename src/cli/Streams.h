#ifndef ginterp_cli_Streams_h
#define ginterp_cli_Streams_h

#include <string>

// The descriptors beneath the standard streams.

namespace ginterp::cli
{
/** Comes before any file is opened. It takes the descriptors of closed streams, which would else go to our files, and
 * messages with them. */
void
SecureStreams();

/** Writes to the user's standard error, even while that is diverted. A signal handler may call it. */
void
Say(const char * text);

bool
SaysToTerminal();

/** While it lives, what any library writes to the descriptors of stdout and stderr is kept from the user. At its end,
 * that is in `printed`, or the start of it if it is long. Diversions do not nest. */
class Diversion
{
public:
  explicit Diversion(std::string & printed);
  Diversion(const Diversion &) = delete;
  Diversion &
  operator=(const Diversion &) = delete;
  ~Diversion();

private:
  std::string & m_Printed;
};
} // namespace ginterp::cli

#endif
