#ifndef ginterp_cli_Vocabulary_h
#define ginterp_cli_Vocabulary_h

#include <map>
#include <string>
#include <vector>

namespace ginterp::cli
{
/** The long flags of each command, as the parser has them. */
using Vocabulary = std::map<std::string, std::vector<std::string>>;

/** Such as "; did you mean '--spacing'?", or empty if none comes close. `command` is empty before one is chosen. */
std::string
SuggestionFor(const std::string & word, const std::string & command, const Vocabulary & vocabulary);

/** Scripts that complete commands, flags, kernels and files. */
std::string
BashCompletion(const Vocabulary & vocabulary);

std::string
ZshCompletion(const Vocabulary & vocabulary);
} // namespace ginterp::cli

#endif
