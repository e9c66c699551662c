// elastix's TransformParameters files.

#include "base/Path.h"
#include "ginterp/detail/geometry/Deformation.h"
#include "io/PlainText.h"
#include "io/transform/Parsed.h"

#include <map>
#include <set>

namespace ginterp::io
{
namespace
{
bool
IsCommaBetweenDigits(const std::string & text, std::size_t at)
{
  const auto isDigit = [&](std::size_t n) { return text[n] >= '0' && text[n] <= '9'; };
  return text[at] == ',' && at > 0 && isDigit(at - 1) && isDigit(at + 1);
}

/** With `keepsCommas`, a comma between digits stays in its word. The text ends in a line break. */
std::size_t
EndOfWord(const std::string & text, std::size_t start, bool keepsCommas)
{
  const char * ends = " \t\n()[],=#";
  std::size_t  end = text.find_first_of(ends, start);
  while (keepsCommas && IsCommaBetweenDigits(text, end))
  {
    end = text.find_first_of(ends, end + 1);
  }
  return end;
}

/** The entries of a file, as (Key value ...) or as TOML's Key = [value, ...]. */
class ElastixFile
{
public:
  ElastixFile(std::string path, const std::string & text)
    : m_Path(std::move(path))
  {
    std::vector<std::string> words;
    int                      depth = 0;
    bool                     inList = false;
    for (std::size_t at = 0; at < text.size();)
    {
      const char  letter = text[at];
      std::size_t end = at + 1;
      if (letter == '#' || text.compare(at, 2, "//") == 0)
      {
        end = text.find('\n', at);
      }
      else if (letter == '"' || letter == '\'')
      {
        end = text.find_first_of({ letter, '\n' }, at + 1) + 1;
        words.push_back(text.substr(at + 1, end - at - 2));
      }
      else if (std::string_view(" \t\n()[],=").find(letter) == std::string_view::npos)
      {
        const std::size_t withCommas = EndOfWord(text, at, m_CommaNumber.empty() || !inList);
        end = inList ? EndOfWord(text, at, false) : withCommas;
        if (end != withCommas)
        {
          m_CommaNumber = text.substr(at, withCommas - at);
        }
        words.push_back(text.substr(at, end - at));
      }
      if (letter == '[' || letter == ']')
      {
        inList = letter == '[';
      }
      depth += int{ letter == '(' || letter == '[' } - int{ letter == ')' || letter == ']' };
      if (depth == 0 && !words.empty() && (letter == '\n' || letter == ')'))
      {
        m_Entries[words.front()].assign(words.begin() + 1, words.end());
        words.clear();
      }
      at = end;
    }
    if (depth != 0)
    {
      RefuseTransform(m_Path, "a bracket of elastix's is not closed; check that the file is whole");
    }
  }

  const std::string &
  GetPath() const
  {
    return m_Path;
  }

  /** The first word in a list of TOML's that may have a decimal comma, which parts two values there. */
  const std::string &
  GetCommaNumber() const
  {
    return m_CommaNumber;
  }

  std::string
  Text(const std::string & key, const std::string & otherwise = "") const
  {
    return m_Entries.count(key) != 0 ? Join(m_Entries.at(key), " ") : otherwise;
  }

  /** Throws an Error unless there are `count`, if that is given. */
  std::vector<double>
  Numbers(const std::string & key, std::optional<double> count = {}, const std::vector<double> & otherwise = {}) const
  {
    auto numbers = m_Entries.count(key) != 0 ? RequireNumbers(m_Path, "its " + key, m_Entries.at(key)) : otherwise;
    if (count && static_cast<double>(numbers.size()) != *count)
    {
      RefuseTransform(
        m_Path, "elastix's ", key, " is not a list of ", ToText(*count, 15), " numbers; check that the file is whole");
    }
    RequireFinite(m_Path, numbers.data(), numbers.size());
    return numbers;
  }

  /** As in elastix, a name counts from the working folder, and failing that from this file's. */
  std::string
  Locate(const std::string & name) const
  {
    std::error_code ignored;
    return std::filesystem::exists(PathOf(name), ignored) ? name
                                                          : (PathOf(m_Path).parent_path() / PathOf(name)).string();
  }

private:
  std::string                                     m_Path;
  std::string                                     m_CommaNumber;
  std::map<std::string, std::vector<std::string>> m_Entries;
};

ParsedTransform
SplineOf(const ElastixFile & file, unsigned int dimension)
{
  // The grid of the coefficients may come in ITK's one list, which has the direction by rows and not by columns.
  const bool isItks = !file.Text("ITKTransformFixedParameters").empty();
  const auto fixed = file.Numbers("ITKTransformFixedParameters", isItks ? dimension * (3.0 + dimension) : 0);
  const auto listOf =
    [&](const char * key, std::ptrdiff_t place, std::ptrdiff_t count, const std::vector<double> & otherwise) {
      return isItks ? std::vector(fixed.begin() + place * dimension, fixed.begin() + place * dimension + count)
                    : file.Numbers(key, count, otherwise);
    };
  const auto size = listOf("GridSize", 0, dimension, {});
  const auto origin = listOf("GridOrigin", 1, dimension, {});
  const auto spacing = listOf("GridSpacing", 2, dimension, {});
  const auto direction =
    listOf("GridDirection",
           3,
           std::ptrdiff_t{ dimension } * dimension,
           dimension == 2 ? std::vector<double>{ 1, 0, 0, 1 } : std::vector<double>{ 1, 0, 0, 0, 1, 0, 0, 0, 1 });
  const auto start = file.Numbers("GridIndex", dimension, std::vector<double>(dimension));
  Grid       grid;
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    grid.box.start[axis] = std::llround(std::clamp(start[axis], -1e9, 1e9));
    grid.box.size[axis] = std::llround(std::clamp(size[axis], 0.0, 1e9));
    grid.origin[axis] = origin[axis];
    grid.spacing[axis] = spacing[axis];
    for (unsigned int row = 0; row < dimension; ++row)
    {
      grid.direction[row][axis] = direction[isItks ? row * dimension + axis : axis * dimension + row];
    }
  }
  grid.Validate(("The grid of " + Quote(file.GetPath())).c_str());
  const double order = file.Numbers("BSplineTransformSplineOrder", 1, { 3 }).front();
  if (!(order == 1 || order == 2 || order == 3) || file.Text("UseCyclicTransform") == "true")
  {
    RefuseTransform(file.GetPath(),
                    "its BSplineTransformSplineOrder or UseCyclicTransform is not supported; make a field of it with "
                    "transformix -def all");
  }
  const auto numbers = file.Numbers(isItks ? "ITKTransformParameters" : "TransformParameters",
                                    static_cast<double>(grid.box.Count()) * dimension);
  std::vector<detail::InputBuffer> coefficients;
  for (unsigned int axis = 0; axis < dimension; ++axis)
  {
    coefficients.push_back(
      detail::InputBuffer::Dense(&numbers[axis * grid.box.Count()], ScalarType::Float64, grid.box));
  }
  return { { detail::Mapping(detail::BSplineDeformationMap(coefficients, grid, static_cast<int>(order))) },
           dimension,
           {},
           sizeof(double) * static_cast<double>(numbers.size()) };
}

ParsedTransform
OwnTransformOf(const ElastixFile & file, const TransformHost & host)
{
  const std::string name = file.Text("Transform");
  const std::string axes = file.Text("FixedImageDimension");
  if (name.empty() || (axes != "2" && axes != "3"))
  {
    RefuseTransform(file.GetPath(),
                    "it lacks elastix's Transform, or a FixedImageDimension of 2 or 3; name a TransformParameters file "
                    "of its output");
  }
  const unsigned int dimension = axes == "2" ? 2 : 3;
  if (name == "BSplineTransform" || name == "RecursiveBSplineTransform")
  {
    return SplineOf(file, dimension);
  }
  if (name == "DeformationFieldTransform" && file.Text("DeformationFieldInterpolationOrder") == "1" &&
      file.Text("UseDirectionCosines") != "false")
  {
    const std::string path = file.Locate(file.Text("DeformationFieldFileName"));
    ParsedTransform   field = FromField({ path }, host);
    field.files.push_back(path);
    return field;
  }
  const std::map<std::string, std::string> classes{ { "TranslationTransform", name },
                                                    { "AffineTransform", name },
                                                    { "EulerTransform", "Euler" + axes + "DTransform" },
                                                    { "SimilarityTransform", "Similarity" + axes + "DTransform" } };
  if (classes.count(name) == 0)
  {
    RefuseTransform(file.GetPath(),
                    "elastix's Transform ",
                    Quote(name),
                    " is not supported with these settings; make a field of it with transformix -def all");
  }
  TransformRecord record{ Concatenate(classes.at(name), "_double_", axes, "_", axes),
                          file.Numbers("ITKTransformParameters"),
                          file.Numbers("ITKTransformFixedParameters") };
  if (record.parameters->empty())
  {
    record.parameters = file.Numbers("TransformParameters");
  }
  if (record.fixedParameters->empty() && name != "TranslationTransform")
  {
    record.fixedParameters = file.Numbers("CenterOfRotationPoint", dimension);
    if (name == "EulerTransform" && dimension == 3)
    {
      record.fixedParameters->push_back(file.Text("ComputeZYX") == "true" ? 1 : 0);
    }
  }
  return FromItkRecords(file.GetPath(), { record }, host);
}

/** OwnTransformOf, whose refusal also shows a comma that may be the cause. */
ParsedTransform
LinkOf(const ElastixFile & file, const TransformHost & host)
{
  try
  {
    return OwnTransformOf(file, host);
  }
  catch (const Error & error)
  {
    if (file.GetCommaNumber().empty())
    {
      throw;
    }
    constexpr std::size_t longest = 40;
    Refuse(error.what(),
           " The comma in ",
           Quote(file.GetCommaNumber().substr(0, longest)),
           " parts two numbers; if it is decimal, use a point.");
  }
}

/** The file, the one with its initial transform, that one's, and so on. */
std::vector<ElastixFile>
ChainOf(const std::string & path, const std::string & text)
{
  const auto identityOf = [](const std::string & name) {
    std::error_code ignored;
    return std::filesystem::canonical(PathOf(name), ignored);
  };
  std::vector<ElastixFile>        chain{ { path, text } };
  std::set<std::filesystem::path> seen{ identityOf(path) };
  for (;;)
  {
    const ElastixFile & file = chain.back();
    const std::string   name =
      file.Text("InitialTransformParameterFileName", file.Text("InitialTransformParametersFileName"));
    if (name.empty() || name == "NoInitialTransform")
    {
      return chain;
    }
    const std::string initial = file.Locate(name);
    const std::string bytes = ReadBytes(initial);
    if (!seen.insert(identityOf(initial)).second)
    {
      RefuseTransform(file.GetPath(),
                      "its initial transforms name each other in a circle, by ",
                      Quote(initial),
                      "; correct InitialTransformParameterFileName");
    }
    chain.emplace_back(initial, ToPlainText(bytes));
  }
}
} // namespace

ParsedTransform
FromElastix(const std::string & path, const std::string & text, const TransformHost & host)
{
  const std::vector<ElastixFile> chain = ChainOf(path, text);
  ParsedTransform                whole = LinkOf(chain.back(), host);
  for (std::size_t n = chain.size() - 1; n-- > 0;)
  {
    const ParsedTransform own = LinkOf(chain[n], host);
    if (own.dimension != whole.dimension)
    {
      RefuseTransform(chain[n].GetPath(), "its parts differ in dimension");
    }
    detail::Mapping & map = whole.maps.front();
    const bool        composes = chain[n].Text("HowToCombineTransforms", "Compose") == "Compose";
    map = composes ? map.Then(own.maps.front()) : SumOf(map, own.maps.front());
    whole.bytes += own.bytes;
    whole.files.push_back(chain[n + 1].GetPath());
    whole.files.insert(whole.files.end(), own.files.begin(), own.files.end());
  }
  const bool isUndirected = chain.front().Text("UseDirectionCosines") == "false";
  whole.coordinates = isUndirected ? Coordinates::Undirected : Coordinates::Physical;
  whole.fill = ParseNumber(chain.front().Text("DefaultPixelValue")).value_or(0);
  return whole;
}
} // namespace ginterp::io
