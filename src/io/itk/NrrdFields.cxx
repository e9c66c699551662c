#include "io/itk/NrrdFields.h"

#include "io/image/TextHeader.h"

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
} // namespace

void
ReadNrrdFields(const std::string &       path,
               unsigned int              dimension,
               itk::MetaDataDictionary & dictionary,
               const Feedback &          feedback)
{
  TextHeader text(path, ':', "");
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
  if (units.size() == dimension)
  {
    itk::EncapsulateMetaData(dictionary, UnitsKey, '"' + Join(units, "\" \"") + '"');
  }
  if (!units.empty() && ToLower(units.front()) != "mm" && ToLower(units.front()).rfind("millimet", 0) != 0)
  {
    feedback.warning(Quote(path) + " measures space in " + Quote(units.front()) +
                     ". As in ITK, its numbers are not converted to millimetres; only a NRRD output keeps the unit.");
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
