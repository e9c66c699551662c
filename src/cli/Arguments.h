#ifndef ginterp_cli_Arguments_h
#define ginterp_cli_Arguments_h

// From the text of an argument to its value, for every front end. An Error quotes the text.

#include "base/Path.h"
#include "base/Text.h"
#include "ginterp/Error.h"
#include "io/PlainText.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace ginterp::cli
{
template <typename T>
T
ToNumber(const std::string & text)
{
  const auto number = ParseNumber(text);
  if (!number)
  {
    throw Error(Quote(text) + " is not a number");
  }
  if (std::is_integral_v<T> &&
      !(*number == std::floor(*number) && std::abs(*number) < static_cast<double>(std::numeric_limits<T>::max())))
  {
    throw Error(Quote(text) + " is not a whole number of a sensible size");
  }
  return static_cast<T>(*number);
}

/** Words with commas between them, or the name of one file, commas and all. */
inline std::vector<std::string>
ToWords(const std::string & text)
{
  if (std::error_code ignored; std::filesystem::is_regular_file(PathOf(text), ignored))
  {
    return { text };
  }
  auto words = Split(text, ',');
  std::transform(words.begin(), words.end(), words.begin(), Trim);
  return words;
}

/** The parts between commas, or of a list such as 1x1x2. */
inline std::vector<std::string>
PartsOfList(const std::string & text)
{
  const bool isProduct = !Contains(text, ",") && text.find_first_of("0123456789.") == 0;
  return Split(text, isProduct ? 'x' : ',');
}

template <typename T>
std::vector<T>
ToNumbers(const std::string & text)
{
  std::vector<T> numbers;
  for (const auto & part : PartsOfList(text))
  {
    numbers.push_back(ToNumber<T>(part));
  }
  return numbers;
}

/** In millimetres. A number without a unit has that of the last. */
inline std::vector<double>
ToLengths(const std::string & text)
{
  std::vector<double> lengths;
  for (const auto & part : PartsOfList(text))
  {
    lengths.push_back(io::ParseLength(ParseNumber(part) ? part + io::UnitOfLength(text) : part));
  }
  return lengths;
}

/** The position of `text` among `names`, in any letter case. */
inline std::size_t
Choose(const std::string & text, const std::vector<std::string> & names)
{
  const auto found = std::find(names.begin(), names.end(), ToLower(text));
  if (found == names.end())
  {
    throw Error(Quote(text) + " is not one of " + Join(names, ", "));
  }
  return found - names.begin();
}

/** One of `names`, which are those of scalar types, or C's name of a real type. */
inline std::size_t
ChooseType(const std::string & text, const std::vector<std::string> & names)
{
  const std::string word = ToLower(text);
  return Choose(word == "float" ? "float32" : (word == "double" ? "float64" : text), names);
}

/** True for "on", false for "off" and nothing for "auto". */
inline std::optional<bool>
ToSwitch(const std::string & text)
{
  const std::size_t choice = Choose(text, { "auto", "on", "off" });
  return choice == 0 ? std::nullopt : std::optional(choice == 1);
}
} // namespace ginterp::cli

#endif
