#include "io/PlainText.h"

#include "base/Text.h"
#include "base/TextFile.h"
#include "io/Damage.h"

#include <algorithm>
#include <fstream>
#include <iterator>
#include <map>

namespace ginterp::io
{
std::string
ReadBytes(const std::string & path)
{
  std::string bytes(static_cast<std::size_t>(RequireReadable(path)), '\0');
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(bytes.size())))
  {
    Refuse("Cannot read ", Quote(path), ": reading failed midway; check the disk.");
  }
  return bytes;
}

std::string
ToPlainText(std::string bytes)
{
  try
  {
    bytes = detail::DecodeText(bytes);
  }
  catch (const Error &)
  {
    // What matters in these files is ASCII, which any other encoding keeps, apart from marks and zero bytes.
    bytes.erase(std::remove(bytes.begin(), bytes.end(), '\0'), bytes.end());
    bytes.erase(0, bytes.find_first_not_of("\xef\xbb\xbf\xff\xfe"));
  }
  std::string text;
  for (std::size_t i = 0; i < bytes.size(); ++i)
  {
    const bool startsPair = bytes[i] == '\r' && bytes[i + 1] == '\n';
    if (!startsPair && bytes[i] != '\x1a') // the end-of-file mark of DOS
    {
      text += bytes[i] == '\r' ? '\n' : bytes[i];
    }
  }
  return EndsWith(text, "\n") ? text : text + '\n';
}

std::vector<std::string>
WordsOf(std::string text, const std::string & separators)
{
  std::replace_if(
    text.begin(), text.end(), [&](char letter) { return separators.find(letter) != std::string::npos; }, ' ');
  std::istringstream stream(text);
  return { std::istream_iterator<std::string>(stream), {} };
}

std::optional<std::vector<double>>
NumbersIn(const std::vector<std::string> & words)
{
  std::vector<double> numbers;
  for (const auto & word : words)
  {
    const auto number = ParseNumber(word);
    if (!number)
    {
      return std::nullopt;
    }
    numbers.push_back(*number);
  }
  return numbers;
}

bool
StartsLikeNumber(const std::string & word)
{
  return word.find_first_of("0123456789+-.") == 0;
}

std::string
NoNumber(const std::string & word)
{
  constexpr std::size_t longest = 40;
  const bool            hasMarks = word.find_first_of(",;") != std::string::npos;
  return Quote(word.substr(0, longest)) + ", which is no number; " +
         (hasMarks ? "use decimal points, with spaces between the numbers" : "correct or remove it");
}

std::string
UnitOfLength(const std::string & text)
{
  const std::size_t lastDigit = text.find_last_of("0123456789.");
  return lastDigit == std::string::npos ? "" : Trim(text.substr(lastDigit + 1));
}

double
ParseLength(const std::string & text)
{
  const std::string unit = UnitOfLength(text);
  const auto        number = ParseNumber(Trim(text.substr(0, unit.empty() ? text.size() : text.rfind(unit))));
  if (!number || !(unit.empty() || MillimetresIn(unit)))
  {
    Refuse(Quote(text), " is not a number, nor one with a unit such as nm, um, mm or cm");
  }
  return *number * MillimetresIn(unit).value_or(1);
}

std::optional<double>
MillimetresIn(const std::string & unit)
{
  // The micro sign comes in UTF-8, as a Greek letter, in Latin-1, and escaped by ImageJ and by XML.
  static const std::map<double, std::string> spellings{
    { 1e-9, "pm" },
    { 1e-7, "\xc3\x85 \xe2\x84\xab \xc5 \\u00c5 &#197; angstrom" },
    { 1e-6, "nm nanometer nanometre" },
    { 1e-3, "um \xc2\xb5m \xce\xbcm \xb5m \\u00b5m &#181;m &#xb5;m micron micrometer micrometre" },
    { 1, "mm millimeter millimetre" },
    { 10, "cm centimeter centimetre" },
    { 25.4, "in inch inches" },
    { 1e3, "m meter metre" }
  };
  const std::string name = ToLower(Trim(unit));
  for (const auto & [millimetres, words] : spellings)
  {
    for (const auto & word : WordsOf(words))
    {
      if (name == word || (word.size() > 4 && name == word + "s"))
      {
        return millimetres;
      }
    }
  }
  return std::nullopt;
}
} // namespace ginterp::io
