#include "io/transform/TransformRecords.h"

#include "base/Text.h"
#include "io/Damage.h"
#include "io/PlainText.h"

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace ginterp::io
{
namespace
{
/** A level 4 file is a series of matrices: five integers (type, rows, columns, imaginary, name length), the name,
 * the values. The type's thousands give the byte order, and its tens the precision. */
class MatlabParser
{
public:
  MatlabParser(const std::string & path, const std::string & bytes)
    : m_Path(path)
    , m_Bytes(bytes)
  {
    m_Swapped = Take<std::uint32_t>() > 9999;
    m_Swapped = m_Swapped || Take<std::uint32_t>() > bytes.size();
    m_Position = 0;
  }

  std::vector<TransformRecord>
  Parse()
  {
    std::vector<TransformRecord> records;
    while (m_Position < m_Bytes.size())
    {
      TransformRecord & record = records.emplace_back();
      std::string       fixedName;
      record.parameters = TakeMatrix(record.className);
      record.fixedParameters = TakeMatrix(fixedName);
    }
    return records;
  }

private:
  template <typename T>
  T
  Take()
  {
    if (m_Bytes.size() - m_Position < sizeof(T))
    {
      throw DamagedFile(m_Path, "its parameters end early");
    }
    std::string bytes = m_Bytes.substr(m_Position, sizeof(T));
    m_Position += sizeof(T);
    if (m_Swapped)
    {
      std::reverse(bytes.begin(), bytes.end());
    }
    T value{};
    std::memcpy(&value, bytes.data(), sizeof(T));
    return value;
  }

  std::vector<double>
  TakeMatrix(std::string & name)
  {
    const auto          precision = Take<std::uint32_t>() % 100;
    const std::uint64_t rows = Take<std::uint32_t>();
    const std::uint64_t count = rows * Take<std::uint32_t>();
    if (Take<std::uint32_t>() != 0 || (precision != 0 && precision != 10))
    {
      throw DamagedFile(m_Path, "it holds no real matrix of MATLAB level 4");
    }
    for (auto length = Take<std::uint32_t>(); length > 0; --length)
    {
      name += Take<char>();
    }
    name = Trim(name);
    std::vector<double> values;
    while (values.size() < count)
    {
      values.push_back(precision == 0 ? Take<double>() : Take<float>());
    }
    return values;
  }

  const std::string & m_Path;
  const std::string & m_Bytes;
  std::size_t         m_Position{};
  bool                m_Swapped{};
};
} // namespace

std::vector<TransformRecord>
ParseItkText(const std::string & path, const std::string & text)
{
  std::vector<TransformRecord> records;
  int                          lineNumber = 0;
  for (const auto & line : Split(text, '\n'))
  {
    ++lineNumber;
    const auto refuse = [&](const std::string & problem) {
      return Error(Concatenate("Cannot read the transform ", Quote(path), ": line ", lineNumber, " ", problem, "."));
    };
    const std::string content = Trim(line.substr(0, line.find('#')));
    if (content.empty())
    {
      continue;
    }
    const auto        colon = content.find(':');
    const std::string key = colon == std::string::npos ? "" : ToLower(Trim(content.substr(0, colon)));
    const std::string value = Trim(content.substr(colon + 1));
    if (key == "transform")
    {
      records.push_back({ value });
      continue;
    }
    if (records.empty() || (key != "parameters" && key != "fixedparameters"))
    {
      throw refuse("is not ITK's 'Transform:', or its 'Parameters:' or 'FixedParameters:'; "
                   "nor is the file one of FSL, AFNI, FreeSurfer or elastix");
    }
    auto & numbers = key == "parameters" ? records.back().parameters : records.back().fixedParameters;
    if (numbers)
    {
      throw refuse("repeats a list of parameters; remove one of them");
    }
    numbers.emplace();
    std::istringstream words(value);
    for (std::string word; words >> word;)
    {
      const auto number = ParseNumber(word);
      if (!number)
      {
        throw refuse("has " + NoNumber(word));
      }
      numbers->push_back(*number);
    }
  }
  return records;
}

bool
IsMatlab(const std::string & bytes)
{
  // FSL calls its text matrices .mat too. A real matrix has a flag of four zero bytes, which no text has.
  const std::string start = bytes.substr(0, 20);
  return start.rfind("MATLAB", 0) == 0 || Contains(start, std::string(4, '\0'));
}

std::vector<TransformRecord>
ParseMatlab(const std::string & path, const std::string & bytes)
{
  if (bytes.rfind("MATLAB", 0) == 0)
  {
    throw Error("Cannot read the transform " + Quote(path) + ": ITK's .mat files are level 4; save it with -v4.");
  }
  return MatlabParser(path, bytes).Parse();
}
} // namespace ginterp::io
