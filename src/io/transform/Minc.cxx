#include "io/transform/Minc.h"

#include "base/Path.h"
#include "io/PlainText.h"

#include <limits>

namespace ginterp::io
{
namespace
{
constexpr const char * MincFirstLine = "MNI Transform File";
constexpr std::size_t  MincRows = 3;

/** One transform of the file. */
struct MincPart
{
  std::string              type;
  bool                     isInverse{};
  std::vector<std::string> values;
};

/** After its first line, the file has statements "NAME = VALUES;", and comments from "%" to the end of a line. */
std::vector<MincPart>
MincPartsOf(const std::string & text)
{
  std::string statements;
  for (const std::string & line : Split(text, '\n'))
  {
    if (!Contains(line, MincFirstLine))
    {
      statements += line.substr(0, line.find('%')) + " ";
    }
  }
  std::vector<MincPart> parts;
  for (const std::string & statement : Split(statements, ';'))
  {
    const auto words = WordsOf(statement, "=");
    if (words.size() < 2)
    {
      continue;
    }
    if (words[0] == "Transform_Type")
    {
      parts.push_back({ words[1], false, {} });
    }
    else if (!parts.empty() && words[0] == "Invert_Flag")
    {
      parts.back().isInverse = words[1] == "True";
    }
    else if (!parts.empty())
    {
      parts.back().values.assign(words.begin() + 1, words.end());
    }
  }
  return parts;
}

detail::Affine
MincMatrixOf(const std::string & path, const std::vector<std::string> & words)
{
  constexpr std::size_t columns = MincRows + 1;
  const auto            numbers = RequireNumbers(path, "its Linear_Transform", words);
  if (numbers.size() != MincRows * columns)
  {
    RefuseTransform(path, "its Linear_Transform needs 12 numbers; is the file truncated?");
  }
  detail::Affine affine;
  for (std::size_t row = 0; row < MincRows; ++row)
  {
    std::copy_n(&numbers[row * columns], MincRows, affine.matrix[row].begin());
    affine.offset[row] = numbers[row * columns + MincRows];
  }
  RequireRegular(path, affine);
  return affine;
}
} // namespace

ParsedTransform
FromMincText(const std::string & path, const std::string & text, const TransformHost & host)
{
  const auto parts = MincPartsOf(text);
  if (parts.empty())
  {
    RefuseTransform(path, "it has no Transform_Type; check that it is whole");
  }
  ParsedTransform parsed{ { detail::Mapping() } };
  for (const MincPart & part : parts)
  {
    detail::Mapping map;
    if (part.type == "Linear")
    {
      map = detail::Mapping(MincMatrixOf(path, part.values));
    }
    else if (part.type == "Grid_Transform" && !part.values.empty())
    {
      const std::string     name = (PathOf(path).parent_path() / PathOf(Join(part.values, " "))).string();
      const ParsedTransform field = FromField({ name }, host);
      map = field.maps.front();
      parsed.bytes += field.bytes;
      parsed.files.push_back(name);
    }
    else
    {
      RefuseTransform(path, "of MINC's transforms, only Linear and Grid_Transform with its volume are read");
    }
    parsed.maps.front() = parsed.maps.front().Then(part.isInverse ? map.Inverse() : map);
  }
  return parsed;
}

std::string
MincTextOf(const detail::Affine & affine)
{
  constexpr int digits = std::numeric_limits<double>::max_digits10;
  std::string   text = Concatenate(MincFirstLine, "\n\nTransform_Type = Linear;\nLinear_Transform =");
  for (std::size_t row = 0; row < MincRows; ++row)
  {
    text += "\n";
    for (std::size_t column = 0; column < MincRows; ++column)
    {
      text += " " + ToText(affine.matrix[row][column], digits);
    }
    text += " " + ToText(affine.offset[row], digits);
  }
  return text + ";\n";
}

std::string
MincTextOfGrid(const std::string & volume)
{
  return Concatenate(MincFirstLine, "\n\nTransform_Type = Grid_Transform;\nDisplacement_Volume = ", volume, ";\n");
}
} // namespace ginterp::io
