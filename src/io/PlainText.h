#ifndef ginterp_io_PlainText_h
#define ginterp_io_PlainText_h

#include <optional>
#include <string>
#include <vector>

namespace ginterp::io
{
/** A file's bytes. Throws an Error if it cannot be read. */
std::string
ReadBytes(const std::string & path);

/** Text whose lines all end in '\n', from UTF-8, UTF-16, UTF-32 or a code page, with any line ends. */
std::string
ToPlainText(std::string bytes);

/** The parts of `text` between white space and any of the `separators`. */
std::vector<std::string>
WordsOf(std::string text, const std::string & separators = "");

/** Nothing unless every word is a number. */
std::optional<std::vector<double>>
NumbersIn(const std::vector<std::string> & words);

/** Whether a word was meant as a number, by its first character. */
bool
StartsLikeNumber(const std::string & word);

/** The end of a message about a word where a number belongs: the word, what is wrong with it, and the cure. */
std::string
NoNumber(const std::string & word);

/** The millimetres in a unit of length, by its symbol or its name. Nothing for any other word. */
std::optional<double>
MillimetresIn(const std::string & unit);

/** The millimetres in a number that may end in a unit, such as "0.1um". Throws an Error for any other text. */
double
ParseLength(const std::string & text);

/** The letters that end such a text. */
std::string
UnitOfLength(const std::string & text);
} // namespace ginterp::io

#endif
