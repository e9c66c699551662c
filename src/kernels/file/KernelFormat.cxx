#include "kernels/file/KernelFormat.h"

#include "base/Text.h"
#include "base/TextFile.h"
#include "kernels/KernelData.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>

namespace ginterp::detail
{
namespace
{
using Json = nlohmann::json;

constexpr const char * FormatName = "ginterp-kernel";
constexpr int          FormatVersion = 2;
constexpr int          MaximumNesting = 4;
constexpr std::size_t  LongestName = 200;

/** The names are in lower case. */
using JsonFields = Json::object_t;

/** Parses one object, whose fields are scalars or nested lists, and skips comments. An Error names the field. */
JsonFields
ParseFields(const std::string & text)
{
  std::set<std::string> seen;
  std::string           key;
  // The parser calls this as it reads, so a limit stops it at once.
  const auto check = [&](int depth, Json::parse_event_t event, const Json & value) {
    using Event = Json::parse_event_t;
    if (depth == 0 && (event == Event::array_start || event == Event::value))
    {
      Refuse("it must hold one JSON object, in braces.");
    }
    if (depth > 0 && event == Event::object_start)
    {
      Refuse("field ", Quote(key), " must not hold an object.");
    }
    if (depth > MaximumNesting && event == Event::array_start)
    {
      Refuse("field ", Quote(key), " is past the nesting limit of ", MaximumNesting, " lists.");
    }
    if (event == Event::key)
    {
      key = value.get<std::string>();
      if (!seen.insert(ToLower(key)).second)
      {
        Refuse("field ", Quote(key), " appears twice; remove one.");
      }
    }
    return true;
  };
  const auto placeOf = [&](std::size_t offset) {
    const auto line = Split(text.substr(0, offset), '\n').size();
    return Concatenate("line ", line, seen.empty() ? "" : ", in or after field " + Quote(key));
  };

  std::istringstream stream(text);
  Json               object;
  try
  {
    object = Json::parse(stream, check, /*allow_exceptions*/ true, /*ignore_comments*/ true);
  }
  catch (const Json::parse_error & error)
  {
    const std::size_t offset = error.byte - 1;
    if (Contains(error.what(), "ill-formed UTF-8"))
    {
      Refuse("the text on ", placeOf(offset), ", is not UTF-8; save the file as UTF-8.");
    }
    if (offset >= text.size())
    {
      Refuse("the JSON ends too soon, on ", placeOf(offset), "; the file may be cut short.");
    }
    Refuse("invalid JSON on ", placeOf(offset), "; check its commas, brackets, quotes and numbers.");
  }
  catch (const Json::out_of_range & error)
  {
    // This exception quotes the number, but does not say where it is. The stream has stopped just behind it.
    const std::string number = Split(error.what(), '\'').at(1);
    const std::size_t offset = text.rfind(number, static_cast<std::size_t>(stream.tellg()));
    Refuse("the number ", Quote(number), " on ", placeOf(offset), ", is too large.");
  }
  JsonFields fields;
  for (const auto & field : object.items())
  {
    fields[ToLower(field.key())] = std::move(field.value());
  }
  return fields;
}

/** A value, and what to call it in a message. */
class Field
{
public:
  Field(const Json & value, std::string path)
    : m_Value(&value)
    , m_Path(std::move(path))
  {}

  [[noreturn]] void
  Refuse(const std::string & reason) const
  {
    throw Error("field '" + m_Path + "' " + reason + ".");
  }

  const std::string &
  AsText() const
  {
    Require(IsText(), "text in quotes");
    return m_Value->get_ref<const std::string &>();
  }

  bool
  IsText() const
  {
    return m_Value->is_string();
  }

  double
  AsNumber(double low, double high) const
  {
    Require(m_Value->is_number(), "a number, without quotes");
    const auto number = m_Value->get<double>();
    if (!(number >= low && number <= high))
    {
      Refuse("must be from " + ToText(low) + " to " + ToText(high) + ", not " + ToText(number));
    }
    return number;
  }

  int
  AsInteger(int low, int high) const
  {
    const double number = AsNumber(low, high);
    if (number != std::floor(number))
    {
      Refuse("must be a whole number");
    }
    return static_cast<int>(number);
  }

  /** The entries of a list that has from 1 to `most`, or exactly `stated`, as the field `source` sets it. */
  std::vector<Field>
  AsList(const std::string & source, int most, std::optional<int> stated) const
  {
    Require(m_Value->is_array(), "a list in square brackets");
    const Json & list = *m_Value;
    const int    size = static_cast<int>(list.size());
    if (stated ? size != *stated : size < 1 || size > most)
    {
      Refuse("has " + std::to_string(size) + " entries, where " +
             (stated ? "field '" + source + "' calls for " + std::to_string(*stated)
                     : "the limit on the " + source + " allows 1 to " + std::to_string(most)));
    }
    std::vector<Field> entries;
    entries.reserve(list.size());
    for (const Json & entry : list)
    {
      entries.emplace_back(entry, m_Path + "[" + std::to_string(entries.size()) + "]");
    }
    return entries;
  }

private:
  void
  Require(bool hasType, const std::string & description) const
  {
    if (!hasType)
    {
      Refuse("must be " + description);
    }
  }

  const Json * m_Value;
  std::string  m_Path;
};

Field
Required(const JsonFields & fields, const std::string & name)
{
  const auto found = fields.find(name);
  if (found == fields.end())
  {
    throw Error("field '" + name + "' is missing; `ginterp design` writes files to start from.");
  }
  return { found->second, name };
}

std::string
TextOr(const JsonFields & fields, const std::string & name, const std::string & fallback)
{
  return fields.count(name) != 0 ? Required(fields, name).AsText() : fallback;
}

void
CheckName(const std::string & name)
{
  const auto isControl = [](unsigned char letter) { return letter < ' ' || letter == 0x7F; };
  if (name.size() > LongestName || std::any_of(name.begin(), name.end(), isControl))
  {
    throw Error("field 'name' must be one line of at most " + std::to_string(LongestName) +
                " bytes, without control characters.");
  }
}

void
CheckHeader(const JsonFields & fields)
{
  if (const Field format = Required(fields, "format"); ToLower(format.AsText()) != FormatName)
  {
    format.Refuse("must be '" + std::string(FormatName) + "', not " + Quote(format.AsText()));
  }
  if (const Field version = Required(fields, "version"); version.AsInteger(1, 1000000) > FormatVersion)
  {
    version.Refuse("is past " + std::to_string(FormatVersion) + ", the latest that this release reads; upgrade it");
  }
  const std::vector<std::string> known{ "format", "version", "type", "name", "comment", "support", "degree", "pieces" };
  for (const auto & field : fields)
  {
    if (std::find(known.begin(), known.end(), field.first) == known.end())
    {
      throw Error("field " + Quote(field.first) + " is unknown. Did you mean '" + NearestWord(field.first, known) +
                  "'? Notes go in 'comment'.");
    }
  }
}

std::vector<double>
ReadPolynomial(const Field & field, std::optional<int> terms)
{
  std::vector<double> coefficients;
  for (const Field & term : field.AsList("degree", Kernel::MaximumDegree + 1, terms))
  {
    coefficients.push_back(term.AsNumber(-LargestCoefficient, LargestCoefficient));
  }
  return coefficients;
}

template <typename TMaker>
AnyKernel
BlamingPieces(const TMaker & make)
{
  try
  {
    return make();
  }
  catch (const Error & error)
  {
    throw Error(std::string("field 'pieces': ") + error.what());
  }
}

AnyKernel
ReadSeparable(const JsonFields & fields, const Field & rows, const std::string & name)
{
  std::optional<int> support;
  std::optional<int> terms;
  if (fields.count("support") != 0)
  {
    support = Required(fields, "support").AsInteger(1, Kernel::MaximumSupport);
  }
  if (fields.count("degree") != 0)
  {
    terms = Required(fields, "degree").AsInteger(0, Kernel::MaximumDegree) + 1;
  }
  Kernel::Pieces pieces;
  for (const Field & piece : rows.AsList("support", Kernel::MaximumSupport, support))
  {
    pieces.push_back(ReadPolynomial(piece, terms));
  }
  return BlamingPieces([&] { return Kernel::FromPieces(pieces, name); });
}

AnyKernel
ReadByAxis(const JsonFields & fields, const std::string & name)
{
  constexpr int mostAxes = 4;
  if (const Field version = Required(fields, "version"); version.AsInteger(1, FormatVersion) < 2)
  {
    version.Refuse("must be 2 when the type is 'by-axis'");
  }
  const auto          entries = Required(fields, "pieces").AsList("axes", mostAxes, std::nullopt);
  const auto          names = Split(name, ',');
  std::vector<Kernel> kernels;
  for (const Field & entry : entries)
  {
    const std::string own =
      names.size() == entries.size() ? names[kernels.size()] : Concatenate(name, ", axis ", kernels.size());
    if (entry.IsText() && ToLower(entry.AsText()) != "nearest")
    {
      entry.Refuse("must be a list of pieces, or 'nearest'");
    }
    kernels.push_back(entry.IsText() ? MakeNearestKernel() : std::get<Kernel>(ReadSeparable(fields, entry, own)));
  }
  return MakeComposite(KernelKind::ByAxis, kernels, name);
}

AnyKernel
ReadNonSeparable(const JsonFields & fields, const std::string & name)
{
  const int support = Required(fields, "support").AsInteger(2, NonSeparableKernel::MaximumSupport);
  const int degree = Required(fields, "degree").AsInteger(0, NonSeparableKernel::MaximumDegree);
  if (support % 2 != 0)
  {
    Required(fields, "support").Refuse("must be even in a non-separable kernel");
  }
  std::vector<double> coefficients;
  for (const Field & row : Required(fields, "pieces").AsList("support", support, support))
  {
    for (const Field & piece : row.AsList("support", support, support))
    {
      for (const Field & power : piece.AsList("degree", degree + 1, degree + 1))
      {
        const std::vector<double> polynomial = ReadPolynomial(power, degree + 1);
        coefficients.insert(coefficients.end(), polynomial.begin(), polynomial.end());
      }
    }
  }
  return BlamingPieces([&] { return NonSeparableKernel(support, degree, coefficients, name); });
}

/** Nested lists of the given sizes, outermost first, with the innermost on one line each. */
std::string
FormatLists(const double *& number, const std::vector<int> & sizes, std::size_t indent, std::size_t level = 0)
{
  const bool        innermost = level + 1 == sizes.size();
  const std::string newLine = "\n" + std::string(indent + 2 * level, ' ');
  std::string       text = "[";
  for (int i = 0; i < sizes[level]; ++i)
  {
    text += i == 0 ? "" : innermost ? ", " : ",";
    text += innermost ? ToJson(*number++) : newLine + "  " + FormatLists(number, sizes, indent, level + 1);
  }
  return text + (innermost ? "]" : newLine + "]");
}

std::string
FormatPieces(const Kernel & kernel, std::size_t indent)
{
  std::vector<double> numbers;
  for (const auto & piece : kernel.GetPieces())
  {
    numbers.insert(numbers.end(), piece.begin(), piece.end());
  }
  const double * next = numbers.data();
  return FormatLists(next, { kernel.GetSupport(), kernel.GetDegree() + 1 }, indent);
}

/** A file gets the first version that has its type, so that earlier releases read all that they can. */
template <typename TKernel>
std::string
FormatFields(const std::string & type, const TKernel & kernel, const std::string & pieces)
{
  CheckName(kernel.GetName());
  const bool        isByAxis = type == "by-axis";
  const std::string sizes =
    Concatenate(",\n  \"support\": ", kernel.GetSupport(), ",\n  \"degree\": ", kernel.GetDegree());
  return "{\n  \"format\": " + ToJson(FormatName) + ",\n  \"version\": " + (isByAxis ? "2" : "1") +
         ",\n  \"type\": " + ToJson(type) + ",\n  \"name\": " + ToJson(kernel.GetName()) + (isByAxis ? "" : sizes) +
         ",\n  \"pieces\": " + pieces + "\n}\n";
}
} // namespace

std::string
ToJson(double value)
{
  return Json(value).dump();
}

std::string
ToJson(const std::string & text)
{
  try
  {
    return Json(text).dump();
  }
  catch (const Json::exception &)
  {
    throw Error("the name is not UTF-8; choose another.");
  }
}

AnyKernel
ParseKernel(const std::string & bytes)
{
  const JsonFields fields = ParseFields(DecodeText(bytes));
  CheckHeader(fields);
  const std::string name = TextOr(fields, "name", "custom");
  CheckName(name);
  const std::string type = ToLower(TextOr(fields, "type", "separable"));
  if (type == "non-separable")
  {
    return ReadNonSeparable(fields, name);
  }
  if (type == "by-axis")
  {
    return ReadByAxis(fields, name);
  }
  if (type != "separable" && type != "nearest")
  {
    Required(fields, "type").Refuse("must be 'separable', 'non-separable', 'nearest' or 'by-axis', not " + Quote(type));
  }
  AnyKernel kernel = ReadSeparable(fields, Required(fields, "pieces"), name);
  if (type == "nearest" && std::get<Kernel>(kernel).GetPieces() != Kernel::Pieces{ { 1.0 } })
  {
    Required(fields, "pieces").Refuse("must be [[1]] when the type is 'nearest'");
  }
  return type == "nearest" ? MakeNearestKernel(name) : kernel;
}

std::string
FormatKernel(const AnyKernel & kernel)
{
  if (const auto * plane = std::get_if<NonSeparableKernel>(&kernel))
  {
    const int      support = plane->GetSupport();
    const int      terms = plane->GetDegree() + 1;
    const double * next = plane->GetCoefficients().data();
    return FormatFields("non-separable", *plane, FormatLists(next, { support, support, terms, terms }, 2));
  }
  const auto & line = std::get<Kernel>(kernel);
  if (KindOf(line) != KernelKind::ByAxis)
  {
    return FormatFields(PicksNearestSample(line) ? "nearest" : "separable", line, FormatPieces(line, 2));
  }
  std::vector<std::string> axes;
  for (const Kernel & member : KernelAccess::Data(line).members)
  {
    axes.push_back(PicksNearestSample(member) ? "\"nearest\"" : FormatPieces(member, 4));
  }
  return FormatFields("by-axis", line, "[\n    " + Join(axes, ",\n    ") + "\n  ]");
}
} // namespace ginterp::detail
