#include "kernels/Text.h"

#include "ginterp/Error.h"

#include <algorithm>
#include <locale>
#include <numeric>
#include <sstream>

namespace ginterp::detail
{
namespace
{
/** Levenshtein's distance. */
std::size_t
EditDistance(const std::string & a, const std::string & b)
{
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{});
  for (const char letter : a)
  {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j)
    {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({ replaced, row[j] + 1, row[j - 1] + 1 });
    }
  }
  return row.back();
}
} // namespace

std::string
ToText(double value, int digits)
{
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  stream.precision(digits);
  stream << value;
  return stream.str();
}

std::string
ToLower(std::string text)
{
  for (char & letter : text)
  {
    letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  }
  return text;
}

std::string
Quote(const std::string & text, std::size_t limit)
{
  std::size_t length = std::min(text.size(), limit);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) // within a UTF-8 sequence
  {
    --length;
  }
  std::string shown = text.substr(0, length);
  std::replace_if(
    shown.begin(), shown.end(), [](unsigned char letter) { return letter < ' ' || letter == 0x7F; }, '?');
  return "'" + shown + (length < text.size() ? "...'" : "'");
}

std::string
NearestWord(const std::string & word, const std::vector<std::string> & candidates)
{
  const std::string        start = word.substr(0, 32);
  std::vector<std::size_t> distances(candidates.size());
  std::transform(candidates.begin(), candidates.end(), distances.begin(), [&](const std::string & candidate) {
    return EditDistance(start, candidate);
  });
  return candidates[std::min_element(distances.begin(), distances.end()) - distances.begin()];
}

void
RequireRange(const std::string & what, double value, double low, double high)
{
  if (!(value >= low && value <= high))
  {
    throw Error(what + " must be from " + ToText(low) + " to " + ToText(high) + ", not " + ToText(value, 10) + ".");
  }
}
} // namespace ginterp::detail
