#include "io/dicom/Attributes.h"

#include "base/Text.h"
#include "io/Bytes.h"
#include "io/PlainText.h"

#include "gdcmSequenceOfItems.h"

#include <cmath>

namespace ginterp::io::dicom
{
Attributes::Attributes(const gdcm::DataSet & data)
  : m_Sets{ std::make_shared<gdcm::DataSet>(data) }
{}

Attributes
Attributes::WithGroups(const Attributes & groups) const
{
  // The others, such as references to source images and vendors' own, hold the same attributes with other meanings.
  constexpr Attribute used[]{ { 0x0018, 0x9112 },                     // MR timing
                              { 0x0018, 0x9114 },                     // MR echo
                              { 0x0018, 0x9117 },                     // MR diffusion
                              { 0x0018, 0x9118 },                     // cardiac synchronization
                              { 0x0018, 0x9226 },                     // MR frame type
                              { 0x0020, 0x9111 },                     // frame content
                              { 0x0020, 0x9113 },                     // plane position
                              { 0x0020, 0x9116 },                     // plane orientation
                              { 0x0020, 0x930e },                     // the same two, in ultrasound
                              { 0x0020, 0x930f }, { 0x0020, 0x9310 }, // temporal position
                              { 0x0028, 0x9110 },                     // pixel measures
                              { 0x0028, 0x9145 },                     // pixel value transformation
                              { 0x0028, 0x9443 },                     // the pixels of angiography
                              { 0x0062, 0x000a } };                   // segment identification
  Attributes          frame = groups;
  for (const Attribute & group : used)
  {
    if (const auto items = groups.Items(group); !items.empty())
    {
      frame.m_Sets.push_back(items.front().m_Sets.front());
    }
  }
  return frame.Or(*this);
}

Attributes
Attributes::Or(const Attributes & others) const
{
  Attributes both = *this;
  both.m_Sets.insert(both.m_Sets.end(), others.m_Sets.begin(), others.m_Sets.end());
  return both;
}

const gdcm::DataElement *
Attributes::Find(const Attribute & attribute) const
{
  const gdcm::DataElement wanted(attribute.GetTag());
  for (const auto & set : m_Sets)
  {
    if (const auto found = set->GetDES().find(wanted); found != set->GetDES().end() && !found->IsEmpty())
    {
      return &*found;
    }
  }
  return nullptr;
}

std::string_view
Attributes::Bytes(const Attribute & attribute) const
{
  const gdcm::DataElement * element = Find(attribute);
  const gdcm::ByteValue *   value = element != nullptr ? element->GetByteValue() : nullptr;
  return value != nullptr ? std::string_view(value->GetPointer(), value->GetLength()) : std::string_view();
}

std::string
Attributes::Text(const Attribute & attribute) const
{
  return Trim(std::string(Bytes(attribute)));
}

std::vector<double>
Attributes::Numbers(const Attribute & attribute) const
{
  std::vector<double> numbers;
  if (!attribute.binary)
  {
    numbers = NumbersIn(WordsOf(Text(attribute), "\\")).value_or(numbers);
  }
  else
  {
    detail::VisitScalarType(*attribute.binary, [&, bytes = Bytes(attribute)](auto zero) {
      for (std::size_t at = 0; at + sizeof(zero) <= bytes.size(); at += sizeof(zero))
      {
        // GDCM has brought the values into this machine's order.
        numbers.push_back(static_cast<double>(Decode<decltype(zero)>(&bytes[at], IsBigEndianHost())));
      }
    });
  }
  const bool finite = std::all_of(numbers.begin(), numbers.end(), [](double x) { return std::isfinite(x); });
  return finite ? numbers : std::vector<double>();
}

std::optional<double>
Attributes::Number(const Attribute & attribute) const
{
  const std::vector<double> numbers = Numbers(attribute);
  return numbers.empty() ? std::nullopt : std::optional(numbers.front());
}

std::int64_t
Attributes::Integer(const Attribute & attribute, std::int64_t otherwise) const
{
  return std::llround(std::clamp(Number(attribute).value_or(otherwise), -0x1p31, 0x1p31));
}

std::vector<Attributes>
Attributes::Items(const Attribute & sequence) const
{
  std::vector<Attributes> result;
  if (const gdcm::DataElement * element = Find(sequence))
  {
    const gdcm::SmartPointer<gdcm::SequenceOfItems> items = element->GetValueAsSQ();
    if (!items)
    {
      return result;
    }
    for (std::size_t i = 1; i <= items->GetNumberOfItems(); ++i)
    {
      result.emplace_back(items->GetItem(i).GetNestedDataSet());
    }
  }
  return result;
}
} // namespace ginterp::io::dicom
