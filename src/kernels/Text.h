#ifndef ginterp_kernels_Text_h
#define ginterp_kernels_Text_h

#include <string>
#include <vector>

namespace ginterp::detail
{
/** A number for a message, whatever the locale. */
std::string
ToText(double value, int digits = 6);

/** Lowers the ASCII letters. */
std::string
ToLower(std::string text);

/** A user's text for a one-line message: in quotes, shortened, and without control characters. */
std::string
Quote(const std::string & text, std::size_t limit = 60);

/** The first of the candidates that the fewest edits turn `word` into. */
std::string
NearestWord(const std::string & word, const std::vector<std::string> & candidates);

/** Throws an Error that names `what` unless low <= value <= high. */
void
RequireRange(const std::string & what, double value, double low, double high);
} // namespace ginterp::detail

#endif
