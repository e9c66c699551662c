#include "io/Bytes.h"
#include "io/LibraryFormats.h"

namespace ginterp::io
{
namespace
{
/** A column of doubles, in MATLAB's level 4. */
std::string
MatlabColumn(const std::string & name, const std::vector<double> & numbers)
{
  std::string bytes;
  const auto  append = [&bytes](auto number) {
    bytes.resize(bytes.size() + sizeof(number));
    Encode(number, &bytes[bytes.size() - sizeof(number)], false);
  };
  for (const std::size_t word : std::initializer_list<std::size_t>{ 0, numbers.size(), 1, 0, name.size() + 1 })
  {
    append(static_cast<std::uint32_t>(word));
  }
  bytes += name + '\0';
  std::for_each(numbers.begin(), numbers.end(), append);
  return bytes;
}

std::string
TextLine(const std::string & key, const std::optional<std::vector<double>> & numbers)
{
  std::string line = key + ":";
  for (const double number : numbers.value_or(std::vector<double>()))
  {
    line += " " + ToText(number, 17);
  }
  return numbers ? line + "\n" : "";
}
} // namespace

void
WriteTransformRecords(StagedFile & file, const std::vector<TransformRecord> & records)
{
  const std::string extension = ExtensionOf(file.GetPath());
  const std::string failure = "Cannot write " + Quote(file.GetDestination());
  if (extension == ".h5" || extension == ".hdf5")
  {
    CallLibrary(failure, "check that the disk has space for it", [&, write = GetLibraryFormats().writeHdf5Transforms] {
      write(file.GetPath(), records);
    });
    file.Commit();
  }
  else if (const auto & [name, parameters, fixed] = records.front(); extension == ".mat" && parameters && fixed)
  {
    file.CommitText(MatlabColumn(name, *parameters) + MatlabColumn("fixed", *fixed));
  }
  else if (extension == ".txt" || extension == ".tfm")
  {
    std::string text = "#Insight Transform File V1.0\n";
    for (std::size_t n = 0; n < records.size(); ++n)
    {
      text += Concatenate("#Transform ",
                          n,
                          "\nTransform: ",
                          records[n].className,
                          "\n",
                          TextLine("Parameters", records[n].parameters),
                          TextLine("FixedParameters", records[n].fixedParameters));
    }
    file.CommitText(text);
  }
  else
  {
    Refuse(failure,
           ": its extension names no format for this transform; use .h5, .tfm or .txt, or .mat for one matrix.");
  }
}
} // namespace ginterp::io
