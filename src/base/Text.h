#ifndef ginterp_base_Text_h
#define ginterp_base_Text_h

#include "ginterp/Error.h"

#include <functional>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

namespace ginterp
{
/** A number for a message, whatever the locale. */
GINTERP_EXPORT std::string
               ToText(double value, int digits = 6);

/** Lowers the ASCII letters. */
GINTERP_EXPORT std::string
               ToLower(std::string text);

/** A user's text for a one-line message: in quotes, shortened, and without control characters. */
GINTERP_EXPORT std::string
               Quote(const std::string & text);

/** Levenshtein's distance. */
GINTERP_EXPORT std::size_t
               EditDistance(const std::string & a, const std::string & b);

/** The first of the candidates that the fewest edits turn `word` into. */
GINTERP_EXPORT std::string
               NearestWord(const std::string & word, const std::vector<std::string> & candidates);

/** Throws an Error that names `what` unless low <= value <= high. */
GINTERP_EXPORT void
RequireRange(const std::string & what, double value, double low, double high);

/** The parts as a stream would print them, one after the other. */
template <typename... TParts>
std::string
Concatenate(const TParts &... parts)
{
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  (stream << ... << parts);
  return stream.str();
}

/** Throws the Error whose message is these parts. */
template <typename... TParts>
[[noreturn]] void
Refuse(const TParts &... parts)
{
  throw Error(Concatenate(parts...));
}

GINTERP_EXPORT std::string
               Join(const std::vector<std::string> & parts, const std::string & separator);

/** Joins nameOf(0), nameOf(1) and so on. Beyond the first ten of the `count`, it only says how many more there are. */
GINTERP_EXPORT std::string
JoinFirst(std::size_t count, const std::function<std::string(std::size_t)> & nameOf, const std::string & separator);

GINTERP_EXPORT std::vector<std::string>
               Split(const std::string & text, char separator);

/** Without the white space and null characters at its ends. */
GINTERP_EXPORT std::string
               Trim(const std::string & text);


/** A path's extension in lower case, with its dot, and together with a final ".gz". */
GINTERP_EXPORT std::string
               ExtensionOf(const std::string & path);

GINTERP_EXPORT bool
EndsWith(const std::string & text, const std::string & ending);

GINTERP_EXPORT bool
Contains(const std::string & text, const std::string & part);

/** With control characters shown as '?', so that foreign text can neither break a line nor steer a terminal. */
GINTERP_EXPORT std::string
               Printable(std::string text);

/** As text or as an attribute's value in HTML, SVG or XML. */
GINTERP_EXPORT std::string
               EscapeMarkup(const std::string & text);

GINTERP_EXPORT std::string
               FormatFixed(double value, int decimals);

/** Such as "3.2 GiB". */
GINTERP_EXPORT std::string
               FormatBytes(double bytes);

/** The number that makes up all of `text`, which may be nan or inf. */
GINTERP_EXPORT std::optional<double>
               ParseNumber(const std::string & text);

/** The bytes in a size such as "512M", "1.5GB" or "2GiB". Every unit is a power of 1024. */
GINTERP_EXPORT std::optional<double>
               ParseBytes(const std::string & text);
} // namespace ginterp

#endif
