#include "cli/Vocabulary.h"

#include "base/Text.h"
#include "ginterp/Kernel.h"

#include <algorithm>

namespace ginterp::cli
{
namespace
{
std::vector<std::string>
CommandsOf(const Vocabulary & vocabulary)
{
  std::vector<std::string> commands(vocabulary.size());
  std::transform(vocabulary.begin(), vocabulary.end(), commands.begin(), [](const auto & each) { return each.first; });
  return commands;
}

/** Lines that both shells read. From `command`, `previous`, `current` and `position`, they set `choices`, which stays
 * empty where a file belongs. */
std::string
ChoosingLines(const Vocabulary & vocabulary)
{
  std::string text = "  if ((position == 1)); then\n    choices='" + Join(CommandsOf(vocabulary), " ") +
                     "'\n  elif [[ $current == -* ]]; then\n    case $command in\n";
  for (const auto & [command, flags] : vocabulary)
  {
    text += Concatenate("      ", command, ") choices='", Join(flags, " "), "' ;;\n");
  }
  return text + "    esac\n  elif [[ $previous == --kernel || $previous == --kernels ]]; then\n    choices='" +
         Join(Kernel::GetNames(), " ") + "'\n  fi\n";
}
} // namespace

std::string
SuggestionFor(const std::string & word, const std::string & command, const Vocabulary & vocabulary)
{
  const std::string typed = ToLower(word.substr(0, word.find('=')));
  if (!command.empty() && typed.rfind('-', 0) != 0)
  {
    return "";
  }
  const std::string nearest = NearestWord(typed, command.empty() ? CommandsOf(vocabulary) : vocabulary.at(command));
  const bool        isClose = EditDistance(typed, nearest) <= std::max<std::size_t>(2, nearest.size() / 3);
  return isClose ? "; did you mean " + Quote(nearest) + "?" : "";
}

std::string
BashCompletion(const Vocabulary & vocabulary)
{
  return "_ginterp() {\n"
         "  local command=${COMP_WORDS[1]} previous=$3 current=$2 position=$COMP_CWORD choices=\n" +
         ChoosingLines(vocabulary) +
         "  COMPREPLY=($(compgen -W \"$choices\" -- \"$current\"))\n"
         "}\n"
         "complete -o default -F _ginterp ginterp\n";
}

std::string
ZshCompletion(const Vocabulary & vocabulary)
{
  return "_ginterp() {\n"
         "  local command=$words[2] previous=$words[CURRENT-1] current=$words[CURRENT] position=$((CURRENT - 1)) "
         "choices=\n" +
         ChoosingLines(vocabulary) +
         "  compadd -- ${=choices} || _files\n"
         "}\n"
         "compdef _ginterp ginterp\n";
}
} // namespace ginterp::cli
