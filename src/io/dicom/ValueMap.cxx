// The modality transformation of DICOM PS3.3, C.11.1. What follows it there serves only the display.

#include "io/Damage.h"
#include "io/dicom/Frame.h"

#include <algorithm>
#include <cmath>

namespace ginterp::io::dicom
{
namespace
{
/** An attribute of 16 bits that has the sign of the pixels. */
double
AsPixel(double bits, ScalarType stored)
{
  return detail::RangeOfType(stored).lowest < 0 && bits >= 0x8000 ? bits - 0x10000 : bits;
}

/** Returns the attribute's number, or `otherwise` if it is missing. Text that is no number is refused, and so is a
 * slope of zero. */
double
FactorOf(const std::string & path,
         const Attributes &  attributes,
         const Attribute &   attribute,
         const char *        name,
         double              otherwise)
{
  const auto number = attributes.Number(attribute);
  if (number ? *number == 0 && otherwise != 0 : !attributes.Text(attribute).empty())
  {
    RefuseFile(path, "its ", name, " is ", Quote(attributes.Text(attribute)), "; correct it, or export the file again");
  }
  return number.value_or(otherwise);
}

void
ReadModalityLut(const std::string & path, const Attributes & lut, ScalarType stored, ValueMap & map)
{
  const std::vector<double> descriptor = lut.Numbers(tag::LutDescriptor);
  const std::size_t         count =
    descriptor.size() == 3 && descriptor[0] > 0 ? static_cast<std::size_t>(descriptor[0]) : 0x10000;
  const bool hasBytes = lut.Bytes(tag::LutData).size() < 2 * count && descriptor.size() == 3 && descriptor[2] == 8;
  map.table =
    lut.Numbers({ tag::LutData.group, tag::LutData.element, hasBytes ? ScalarType::UInt8 : ScalarType::UInt16 });
  if (descriptor.size() != 3 || map.table.size() < count)
  {
    RefuseFile(path, "the table in its ModalityLUTSequence is incomplete; export the file again");
  }
  map.table.resize(count);
  map.first = AsPixel(descriptor[1], stored);
}

std::optional<detail::ValueRange>
PaddingOf(const Attributes & attributes, ScalarType stored)
{
  const bool isFloat = stored == ScalarType::Float32;
  const auto value = attributes.Number(
    IsInteger(stored) ? tag::PaddingValue : (isFloat ? tag::FloatPaddingValue : tag::DoublePaddingValue));
  const auto limit =
    attributes.Number(IsInteger(stored) ? tag::PaddingRangeLimit
                                        : (isFloat ? tag::FloatPaddingRangeLimit : tag::DoublePaddingRangeLimit));
  if (!value)
  {
    return std::nullopt;
  }
  const auto pixelOf = [=](double number) { return IsInteger(stored) ? AsPixel(number, stored) : number; };
  const auto [lowest, highest] = std::minmax({ pixelOf(*value), pixelOf(limit.value_or(*value)) });
  return detail::ValueRange{ lowest, highest };
}

/** As in ITK: an integer type while the slope and the intercept are whole, and otherwise double. */
ScalarType
NarrowestType(const ValueMap & map, const detail::ValueRange & stored)
{
  const auto isWhole = [](double x) { return x == std::round(x); };
  if (!isWhole(map.slope) || !isWhole(map.intercept) || !std::all_of(map.table.begin(), map.table.end(), isWhole))
  {
    return ScalarType::Float64;
  }
  std::vector<double> values = map.table.empty() ? std::vector{ stored.lowest, stored.highest } : map.table;
  const auto [low, high] = std::minmax_element(values.begin(), values.end());
  for (const ScalarType type : { ScalarType::UInt8,
                                 ScalarType::Int8,
                                 ScalarType::UInt16,
                                 ScalarType::Int16,
                                 ScalarType::UInt32,
                                 ScalarType::Int32 })
  {
    const auto fits = [&](double x) {
      return detail::RangeOfType(type).Clamp(map.slope * x + map.intercept) == map.slope * x + map.intercept;
    };
    if (fits(*low) && fits(*high))
    {
      return type;
    }
  }
  return ScalarType::Float64;
}
} // namespace

ValueMap::ValueMap(const std::string & path, const Attributes & attributes, ScalarType stored)
  : slope(FactorOf(path, attributes, tag::RescaleSlope, "RescaleSlope", 1) *
          FactorOf(path, attributes, tag::DoseGridScaling, "DoseGridScaling", 1))
  , intercept(FactorOf(path, attributes, tag::RescaleIntercept, "RescaleIntercept", 0))
  , padding(PaddingOf(attributes, stored))
  , type(stored)
{
  const auto isPlain = [this] { return slope == 1 && intercept == 0 && table.empty(); };
  if (const auto luts = attributes.Items(tag::ModalityLut); !luts.empty())
  {
    slope = 1;
    intercept = 0;
    ReadModalityLut(path, luts.front(), stored, *this);
  }
  if (const auto mappings = attributes.Items(tag::RealWorldValueMapping); isPlain() && mappings.size() == 1)
  {
    slope = mappings.front().Number(tag::RealWorldValueSlope).value_or(1);
    intercept = mappings.front().Number(tag::RealWorldValueIntercept).value_or(0);
    table = mappings.front().Numbers(tag::RealWorldValueLut);
    first = AsPixel(mappings.front().Number(tag::RealWorldValueFirst).value_or(0), stored);
  }
  else if (isPlain() && mappings.size() > 1)
  {
    caveat =
      "has several items in its RealWorldValueMappingSequence. None is applied, so the values are the stored ones.";
  }
  if (attributes.Text(tag::SegmentationType) == "FRACTIONAL")
  {
    slope = 1 / std::max(attributes.Number(tag::MaximumFractionalValue).value_or(1), 1.0);
    type = ScalarType::Float32;
    return;
  }

  const int bits =
    static_cast<int>(std::clamp<std::int64_t>(attributes.Integer(tag::BitsStored, 32), 1, 8 * SizeOf(stored)));
  const auto range = detail::RangeOfType(stored).lowest < 0
                       ? detail::ValueRange{ -std::ldexp(1, bits - 1), std::ldexp(1, bits - 1) - 1 }
                       : detail::ValueRange{ 0, std::ldexp(1, bits) - 1 };
  const bool wasPlain = isPlain();
  if (attributes.Text(tag::PhotometricInterpretation) == "MONOCHROME1")
  {
    const bool inverts = wasPlain && IsInteger(stored);
    caveat = inverts ? "is MONOCHROME1. As in ITK, its values are inverted, so that high is bright."
                     : "is MONOCHROME1. Its real values are kept, of which the low ones are meant to be bright.";
    if (inverts)
    {
      slope = -1;
      intercept = range.lowest + range.highest;
    }
  }
  type = wasPlain ? stored : (IsInteger(stored) ? NarrowestType(*this, range) : stored);
}

double
ValueMap::operator()(double stored) const
{
  if (!table.empty())
  {
    const double place = stored > first ? std::min(stored - first, static_cast<double>(table.size() - 1)) : 0;
    stored = table[static_cast<std::size_t>(place)];
  }
  return slope * stored + intercept;
}
} // namespace ginterp::io::dicom
