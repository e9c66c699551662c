#include "io/dicom/DicomTags.h"

#include "base/Text.h"

#include "gdcmMediaStorage.h"
#include "gdcmSequenceOfItems.h"

namespace ginterp::io
{
std::string
TextOf(const gdcm::DataSet & data, const gdcm::Tag & tag)
{
  const gdcm::ByteValue * value = data.FindDataElement(tag) ? data.GetDataElement(tag).GetByteValue() : nullptr;
  return value != nullptr && value->GetLength() > 0 ? Trim(std::string(value->GetPointer(), value->GetLength())) : "";
}

std::vector<double>
NumbersOf(const gdcm::DataSet & data, const gdcm::Tag & tag)
{
  std::vector<double> numbers;
  for (const auto & part : Split(TextOf(data, tag), '\\'))
  {
    if (const auto number = ParseNumber(part))
    {
      numbers.push_back(*number);
    }
  }
  return numbers;
}

/** GDCM keeps binary values in little-endian order, whatever the file's. */
int
SmallIntegerOf(const gdcm::DataSet & data, const gdcm::Tag & tag)
{
  const gdcm::ByteValue * value = data.FindDataElement(tag) ? data.GetDataElement(tag).GetByteValue() : nullptr;
  return value != nullptr && value->GetLength() > 0 ? static_cast<unsigned char>(*value->GetPointer()) : 0;
}

bool
IsOtherThanImage(const gdcm::File & file)
{
  gdcm::MediaStorage storage;
  return !file.GetDataSet().FindDataElement(Rows) && storage.SetFromFile(file) && !gdcm::MediaStorage::IsImage(storage);
}

void
ForEachItem(const gdcm::DataSet & data, const gdcm::Tag & tag, const std::function<void(const gdcm::DataSet &)> & visit)
{
  if (data.FindDataElement(tag))
  {
    const gdcm::SmartPointer<gdcm::SequenceOfItems> items = data.GetDataElement(tag).GetValueAsSQ();
    for (std::size_t i = 1; items && i <= items->GetNumberOfItems(); ++i)
    {
      visit(items->GetItem(i).GetNestedDataSet());
    }
  }
}
} // namespace ginterp::io
