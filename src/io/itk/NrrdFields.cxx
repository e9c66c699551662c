#include "io/itk/NrrdFields.h"

#include "io/PlainText.h"
#include "io/itk/TextHeader.h"

#include "itkMetaDataObject.h"

namespace ginterp::io
{
namespace
{
constexpr const char * UnitsKey = "space units";
constexpr const char * ListKey = "NRRD_list"; // ITK writes no key with this prefix that it does not know

void
Overwrite(std::string & text, const std::string & before, const std::string & after)
{
  if (const auto position = text.find(before); position != std::string::npos)
  {
    text.replace(position, after.size(), after);
  }
}

/** ITK turns only RAS into LPS: not the spaces with time, and LAS, before ITK 5.3, along the wrong axis. */
void
ReadNrrdSpace(TextHeader & text, ImageHeader & header, itk::MetaDataDictionary & dictionary)
{
  const std::string space = Join(WordsOf(ToLower(text.fields["space"]), "-_"), " ");
  const bool        isRas = space == "rast" || space == "right anterior superior time";
  if (!isRas && space != "las" && space != "last" && space.rfind("left anterior superior", 0) != 0)
  {
    return;
  }
  const auto numbersOf = [&](const char * key) {
    auto words = WordsOf(text.fields[key], "(),");
    words.erase(std::remove(words.begin(), words.end(), "none"), words.end());
    return NumbersIn(words).value_or(std::vector<double>());
  };
  const auto        origin = numbersOf("space origin");
  const auto        steps = numbersOf("space directions");
  const std::size_t count = header.dimension;
  for (std::size_t row = 0; row < std::min<std::size_t>(count, 2); ++row)
  {
    const double sign = row == 1 || isRas ? -1 : 1;
    header.grid.origin[row] = origin.size() == count ? sign * origin[row] : 0;
    for (std::size_t axis = 0; axis < count && steps.size() == count * count; ++axis)
    {
      header.grid.direction[row][axis] = sign * steps[axis * count + row] / header.grid.spacing[axis];
    }
  }
  itk::EncapsulateMetaData<std::string>(
    dictionary, "NRRD_space", count == 4 ? "left-posterior-superior-time" : "left-posterior-superior");
}

void
ReadNrrdMeaning(TextHeader & text, ImageHeader & header)
{
  const std::string representation =
    text.fields["segmentation_masterrepresentation"] + text.fields["segmentation_sourcerepresentation"];
  header.declaresLabels = text.fields.count("segment0_id") != 0 && !Contains(representation, "Fractional");
  const std::string space = ToLower(text.fields["space"]);
  const auto        frame = NumbersIn(WordsOf(text.fields["measurement frame"], "(),")).value_or(std::vector<double>());
  header.hasOwnComponentAxes = (!frame.empty() && frame != std::vector<double>{ 1, 0, 0, 0, 1, 0, 0, 0, 1 }) ||
                               Contains(space, "anterior") || Contains(space, "as");
  header.hasGradients = text.fields.count("dwmri_b-value") != 0;
  header.isList =
    header.channels > 1 && header.dimension <= 3 && (header.hasGradients || Contains(text.fields["kinds"], "list"));
}
} // namespace

std::string
UnitWarning(const std::string & path, const std::string & unit)
{
  return Quote(path) + " measures space in " + Quote(unit) +
         ". As in ITK, its numbers are not converted to millimetres; only a NRRD output of a NRRD input keeps the "
         "unit.";
}

void
ReadNrrdFields(const std::string &       path,
               ImageHeader &             header,
               itk::MetaDataDictionary & dictionary,
               const Feedback &          feedback)
{
  TextHeader text(path, ':', "");
  ReadNrrdSpace(text, header, dictionary);
  ReadNrrdMeaning(text, header);
  header.declaresLabels = header.declaresLabels || (EndsWith(ToLower(path), ".seg.nrrd") && IsInteger(header.type) &&
                                                    text.fields.count("segment0_id") == 0);
  if (Contains(text.fields["kinds"], "list"))
  {
    itk::EncapsulateMetaData(dictionary, ListKey, std::string());
  }
  // A file without a space has units for each axis, of which ITK makes a space.
  const auto               parts = Split(text.fields[text.fields.count(UnitsKey) != 0 ? UnitsKey : "units"], '"');
  std::vector<std::string> units;
  for (std::size_t i = 1; i < parts.size(); i += 2)
  {
    if (!parts[i].empty())
    {
      units.push_back(Printable(parts[i]));
    }
  }
  if (units.size() == header.dimension)
  {
    itk::EncapsulateMetaData(dictionary, UnitsKey, '"' + Join(units, "\" \"") + '"');
  }
  if (!units.empty() && MillimetresIn(units.front()) != 1)
  {
    feedback.warning(UnitWarning(path, units.front()));
  }
}

bool
RestoreNrrdFields(const std::string & path, const itk::MetaDataDictionary & dictionary)
{
  std::fstream file(path, std::ios::in | std::ios::out | std::ios::binary);
  std::string  header;
  for (std::string line; std::getline(file, line) && !line.empty();)
  {
    header += line + '\n';
  }
  // Each change keeps the header's length, so the pixels stay where they are.
  Overwrite(header, Concatenate('\n', UnitsKey, ":="), Concatenate('\n', UnitsKey, ": "));
  if (dictionary.HasKey(ListKey))
  {
    Overwrite(header, "\nkinds: vector ", "\nkinds: list   ");
  }
  file.clear();
  return file.seekp(0).write(header.data(), static_cast<std::streamsize>(header.size())).flush().good();
}
} // namespace ginterp::io
