#include "io/itk/NrrdFields.h"

#include "base/Text.h"
#include "io/PlainText.h"
#include "io/TextHeader.h"

#include "itkMetaDataObject.h"

#include <fstream>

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

/** Converts to LPS the spaces that ITK gets wrong. It leaves those with time as they are, and before version 5.3 it
 * flips the wrong axis of LAS. */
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
    if (steps.size() != count * count)
    {
      continue;
    }
    for (std::size_t axis = 0; axis < count; ++axis)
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

/** The entries of a field that has one quoted text for each axis. */
std::vector<std::string>
QuotedIn(const std::string & field)
{
  const auto               parts = Split(field, '"');
  std::vector<std::string> entries;
  for (std::size_t i = 1; i < parts.size(); i += 2)
  {
    entries.push_back(Printable(parts[i]));
  }
  return entries;
}

/** Moves the list's label and unit, such as those of a Slicer sequence, from the text to the dictionary. */
void
ReadNrrdList(TextHeader & text, itk::MetaDataDictionary & dictionary)
{
  const auto kinds = WordsOf(text.fields["kinds"], "");
  const auto list = static_cast<std::size_t>(std::find(kinds.begin(), kinds.end(), "list") - kinds.begin());
  if (list == kinds.size())
  {
    return;
  }
  itk::EncapsulateMetaData(dictionary, ListKey, std::string());
  for (const std::string field : { "labels", "units" })
  {
    auto entries = QuotedIn(text.fields[field]);
    if (entries.size() != kinds.size())
    {
      continue;
    }
    std::vector<std::string> written(entries.size()); // ITK writes the list first
    written.front().swap(entries[list]);
    text.fields[field] = '"' + Join(entries, "\" \"") + '"';
    // ITK itself writes the field if another axis has a label.
    if (field == "units" || Join(entries, "").empty())
    {
      itk::EncapsulateMetaData(dictionary, "list " + field, '"' + Join(written, "\" \"") + '"');
    }
  }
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
  TextHeader text = TextHeader::OfNrrd(path);
  ReadNrrdSpace(text, header, dictionary);
  ReadNrrdMeaning(text, header);
  header.declaresLabels = header.declaresLabels || (EndsWith(ToLower(path), ".seg.nrrd") && IsInteger(header.type) &&
                                                    text.fields.count("segment0_id") == 0);
  ReadNrrdList(text, dictionary);
  // A file without a space has units for each axis, of which ITK makes a space.
  auto units = QuotedIn(text.fields[text.fields.count(UnitsKey) != 0 ? UnitsKey : "units"]);
  units.erase(std::remove(units.begin(), units.end(), ""), units.end());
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
  for (std::string line; std::getline(file, line);)
  {
    if (line.empty())
    {
      break;
    }
    header += line + '\n';
  }
  // Each change keeps the header's length, so the pixels stay where they are.
  Overwrite(header, Concatenate('\n', UnitsKey, ":="), Concatenate('\n', UnitsKey, ": "));
  if (dictionary.HasKey(ListKey))
  {
    Overwrite(header, "\nkinds: vector ", "\nkinds: list   ");
    Overwrite(header, "\nlist labels:=", "\nlabels:      ");
    Overwrite(header, "\nlist units:=", "\nunits:      ");
  }
  file.clear();
  return file.seekp(0).write(header.data(), static_cast<std::streamsize>(header.size())).flush().good();
}
} // namespace ginterp::io
