#include "base/Text.h"

#include "base/Path.h"

#include "ginterp/Error.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <iomanip>
#include <locale>
#include <numeric>
#include <sstream>

namespace ginterp
{
std::string
ToText(double value, int digits)
{
  return Concatenate(std::setprecision(digits), value);
}

std::string
ToLower(std::string text)
{
  for (char & letter : text)
  {
    if (letter >= 'A' && letter <= 'Z')
    {
      letter = static_cast<char>(letter - 'A' + 'a');
    }
  }
  return text;
}

std::string
Quote(const std::string & text)
{
  constexpr std::size_t limit = 400;
  std::size_t           length = std::min(text.size(), limit);
  const auto            continuesCharacter = [](char byte) { return (byte & 0xC0) == 0x80; }; // in UTF-8
  while (length > 0 && length < text.size() && continuesCharacter(text[length]))
  {
    --length;
  }
  return "'" + Printable(text.substr(0, length)) + (length < text.size() ? "...'" : "'");
}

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

std::string
Join(const std::vector<std::string> & parts, const std::string & separator)
{
  std::string text;
  for (std::size_t i = 0; i < parts.size(); ++i)
  {
    text += (i == 0 ? "" : separator) + parts[i];
  }
  return text;
}

std::string
JoinFirst(std::size_t count, const std::function<std::string(std::size_t)> & nameOf, const std::string & separator)
{
  constexpr std::size_t    mostNamed = 10;
  std::vector<std::string> names;
  while (names.size() < std::min(count, mostNamed))
  {
    names.push_back(nameOf(names.size()));
  }
  return Join(names, separator) + (count > mostNamed ? Concatenate(" and ", count - mostNamed, " more") : "");
}

std::vector<std::string>
Split(const std::string & text, char separator)
{
  std::vector<std::string> parts(1);
  for (const char character : text)
  {
    if (character == separator)
    {
      parts.emplace_back();
    }
    else
    {
      parts.back() += character;
    }
  }
  return parts;
}

std::string
Trim(const std::string & text)
{
  const std::string blank = std::string(" \t\r\n") + '\0';
  const auto        first = text.find_first_not_of(blank);
  return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(blank) - first + 1);
}

std::string
ExtensionOf(const std::string & path)
{
  const std::filesystem::path name = PathOf(ToLower(path));
  return (name.extension() == ".gz" ? name.stem().extension().string() : "") + name.extension().string();
}

bool
EndsWith(const std::string & text, const std::string & ending)
{
  return text.size() >= ending.size() && std::equal(ending.rbegin(), ending.rend(), text.rbegin());
}

bool
Contains(const std::string & text, const std::string & part)
{
  return text.find(part) != std::string::npos;
}

std::string
Printable(std::string text)
{
  std::replace_if(
    text.begin(), text.end(), [](unsigned char c) { return c < ' ' || c == 0x7f; }, '?');
  return text;
}

std::string
EscapeMarkup(const std::string & text)
{
  std::string escaped;
  for (const char character : Printable(text))
  {
    const bool special = std::string_view("&<>\"'").find(character) != std::string_view::npos;
    escaped += special ? "&#" + std::to_string(int{ character }) + ";" : std::string(1, character);
  }
  return escaped;
}

std::string
FormatFixed(double value, int decimals)
{
  return Concatenate(std::fixed, std::setprecision(decimals), value);
}

std::string
FormatBytes(double bytes)
{
  constexpr std::array units{ "bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB" };
  std::size_t          unit = 0;
  while (bytes >= 1024 && unit + 1 < units.size())
  {
    bytes /= 1024;
    ++unit;
  }
  return (bytes < 1024 ? FormatFixed(bytes, unit == 0 ? 0 : 1) : Concatenate(bytes)) + " " + units[unit];
}

std::optional<double>
ParseNumber(const std::string & text)
{
  const std::string trimmed = Trim(text);
  char *            end = nullptr;
  const double      value = std::strtod(trimmed.c_str(), &end);
  if (trimmed.empty() || end != trimmed.c_str() + trimmed.size())
  {
    return std::nullopt;
  }
  return value;
}

std::optional<double>
ParseBytes(const std::string & text)
{
  std::string number = ToLower(Trim(text));
  for (const char letter : { 'b', 'i' })
  {
    if (!number.empty() && number.back() == letter)
    {
      number.pop_back();
    }
  }
  double scale = 1;
  if (const auto unit = std::string_view("kmgt").find(number.empty() ? ' ' : number.back());
      unit != std::string_view::npos)
  {
    scale = std::pow(1024.0, static_cast<double>(unit + 1));
    number.pop_back();
  }
  const auto value = ParseNumber(number);
  if (!value || !std::isfinite(*value) || *value <= 0)
  {
    return std::nullopt;
  }
  return *value * scale;
}
} // namespace ginterp
