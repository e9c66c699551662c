#include "cli/Text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <iomanip>

namespace ginterp::cli
{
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
Quote(const std::string & text)
{
  return "'" + Printable(text) + "'";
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
  for (; bytes >= 1024 && unit + 1 < units.size(); ++unit)
  {
    bytes /= 1024;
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
} // namespace ginterp::cli
