#include "io/transform/TransformRecords.h"

#include "itk_H5Cpp.h"

namespace ginterp::io
{
namespace
{
bool
Has(const H5::Group & group, const std::string & name)
{
  return H5Lexists(group.getId(), name.c_str(), H5P_DEFAULT) > 0;
}

std::optional<std::vector<double>>
ReadNumbers(const H5::Group & group, const std::string & list)
{
  for (const char * prefix : { "Transform", "Tranform" }) // ITK misspelt it for years
  {
    if (Has(group, prefix + list))
    {
      const H5::DataSet   set = group.openDataSet(prefix + list);
      std::vector<double> numbers(set.getSpace().getSimpleExtentNpoints());
      if (!numbers.empty())
      {
        set.read(numbers.data(), H5::PredType::NATIVE_DOUBLE);
      }
      return numbers;
    }
  }
  return std::nullopt;
}
} // namespace

std::vector<TransformRecord>
ReadHdf5TransformRecords(const std::string & path)
{
  const H5::H5File             file(path, H5F_ACC_RDONLY);
  std::vector<TransformRecord> records;
  if (!Has(file.openGroup("/"), "TransformGroup"))
  {
    return records;
  }
  const H5::Group list = file.openGroup("TransformGroup");
  for (hsize_t n = 0; n < list.getNumObjs(); ++n)
  {
    const H5::Group   group = list.openGroup(std::to_string(n));
    const H5::DataSet type = group.openDataSet("TransformType");
    TransformRecord & record = records.emplace_back();
    type.read(record.className, type.getStrType());
    record.parameters = ReadNumbers(group, "Parameters");
    record.fixedParameters = ReadNumbers(group, "FixedParameters");
  }
  return records;
}

void
WriteHdf5TransformRecords(const std::string & path, const std::vector<TransformRecord> & records)
{
  H5::H5File      file(path, H5F_ACC_TRUNC);
  const H5::Group list = file.createGroup("TransformGroup");
  const auto      spaceOf = [](hsize_t count) { return H5::DataSpace(1, &count); };
  for (std::size_t n = 0; n < records.size(); ++n)
  {
    const H5::Group   group = list.createGroup(std::to_string(n));
    const H5::StrType text(H5::PredType::C_S1, H5T_VARIABLE);
    group.createDataSet("TransformType", text, spaceOf(1)).write(records[n].className, text);
    for (const auto & [name, numbers] : { std::pair{ "TransformParameters", &records[n].parameters },
                                          { "TransformFixedParameters", &records[n].fixedParameters } })
    {
      if (const auto & given = *numbers)
      {
        group.createDataSet(name, H5::PredType::NATIVE_DOUBLE, spaceOf(given->size()))
          .write(given->data(), H5::PredType::NATIVE_DOUBLE);
      }
    }
  }
  file.flush(H5F_SCOPE_GLOBAL);
}
} // namespace ginterp::io
