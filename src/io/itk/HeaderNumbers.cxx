#include "io/itk/HeaderNumbers.h"

#include "io/Damage.h"
#include "io/PlainText.h"
#include "io/TextHeader.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <fstream>
#include <functional>
#include <limits>

namespace ginterp::io
{
namespace
{
/** The words of a field, up to any remark that follows its numbers. */
std::vector<std::string>
LeadingNumbers(const std::string & field)
{
  std::vector<std::string> words = WordsOf(field);
  words.erase(std::find_if_not(words.begin(), words.end(), StartsLikeNumber), words.end());
  return words;
}

void
RequireReals(const std::string & path, const std::string & meaning, const std::vector<std::string> & words)
{
  for (const std::string & word : words)
  {
    if (!ParseNumber(word))
    {
      RefuseFile(path, "its ", meaning, " holds ", NoNumber(word));
    }
  }
}

void
RequireFiniteReals(const std::string & path, const std::string & meaning, const std::vector<std::string> & words)
{
  RequireReals(path, meaning, words);
  for (const std::string & word : words)
  {
    if (!std::isfinite(ParseNumber(word).value_or(0)))
    {
      RefuseFile(
        path, "its ", meaning, " holds ", Quote(word), ", which is no finite number; correct it in the header");
    }
  }
}

/** Returns their product. */
double
RequireCounts(const std::string & path, const std::string & key, const std::vector<std::string> & words)
{
  constexpr auto most = std::numeric_limits<std::int32_t>::max();
  double         product = 1;
  for (const std::string & word : words)
  {
    const double count = ParseNumber(word).value_or(NAN);
    if (!(count >= 0 && count <= most && count == std::floor(count)))
    {
      RefuseFile(path,
                 "its ",
                 key,
                 " holds ",
                 Quote(word),
                 ", which is no whole number up to ",
                 most,
                 "; correct it in the header");
    }
    product *= count;
  }
  return product;
}

void
CheckMetaImage(const std::string & path)
{
  TextHeader text = TextHeader::OfMetaImage(path);
  for (const auto & [key, meaning] : { std::pair{ "elementspacing", "spacing" },
                                       { "elementsize", "spacing" },
                                       { "offset", "origin" },
                                       { "origin", "origin" },
                                       { "position", "origin" },
                                       { "transformmatrix", "direction" } })
  {
    RequireFiniteReals(path, meaning, WordsOf(text.fields[key]));
  }
  for (const char * key :
       { "Orientation", "Rotation", "ElementToIntensityFunctionSlope", "ElementToIntensityFunctionOffset" })
  {
    RequireFiniteReals(path, key, LeadingNumbers(text.fields[ToLower(key)]));
  }
  for (const char * key : { "NDims", "DimSize", "ElementNumberOfChannels" })
  {
    RequireCounts(path, key, LeadingNumbers(text.fields[ToLower(key)]));
  }
}

void
CheckNrrd(const std::string & path)
{
  TextHeader text = TextHeader::OfNrrd(path);
  for (const char * key : { "dimension", "sizes" })
  {
    RequireCounts(path, key, LeadingNumbers(text.fields[key]));
  }
  // An axis that is not in space has "nan" here.
  for (const char * key : { "spacings", "axis mins", "axis maxs" })
  {
    std::vector<std::string> words = WordsOf(text.fields[key]);
    words.erase(std::remove_if(words.begin(), words.end(), std::not_fn(StartsLikeNumber)), words.end());
    RequireReals(path, key, words);
  }
}

void
CheckVtk(const std::string & path)
{
  constexpr int titleLines = 2;
  TextHeader    text(path, ' ', "point_data", titleLines);
  for (const char * key : { "SPACING", "ASPECT_RATIO", "ORIGIN" })
  {
    RequireFiniteReals(path, key, LeadingNumbers(text.fields[ToLower(key)]));
  }
  std::ifstream file(path, std::ios::binary);
  std::string   line;
  std::getline(file.seekg(static_cast<std::streamoff>(text.end)) >> std::ws, line);
  if (const auto words = WordsOf(line); words.size() == 4 && ToLower(words.front()) == "scalars")
  {
    RequireCounts(path, "SCALARS", { words.back() }); // after their name and their type
  }
  const auto   sizes = LeadingNumbers(text.fields["dimensions"]);
  const double points = RequireCounts(path, "DIMENSIONS", sizes);
  if (const auto stated = ParseNumber(text.fields["point_data"]); !sizes.empty() && stated && *stated != points)
  {
    throw DamagedFile(path, "its POINT_DATA is not the product of its DIMENSIONS");
  }
}
} // namespace

void
CheckHeaderNumbers(const std::string & path)
{
  const std::string extension = ExtensionOf(path);
  if (extension == ".mha" || extension == ".mhd")
  {
    CheckMetaImage(path);
  }
  else if (extension == ".nrrd" || extension == ".nhdr")
  {
    CheckNrrd(path);
  }
  else if (extension == ".vtk")
  {
    CheckVtk(path);
  }
}
} // namespace ginterp::io
