#include "kernels/file/FlatJson.h"

#include "base/Text.h"
#include "ginterp/Error.h"

#include <nlohmann/json.hpp>

#include <algorithm>

namespace ginterp::detail
{
namespace
{
using Json = nlohmann::json;

/** Builds the fields as the parser goes, so that a limit stops it at once and an error knows its field. */
class FieldCollector : public Json::json_sax_t
{
public:
  FieldCollector(const std::string & text, std::size_t maximumNesting)
    : m_Text(text)
    , m_MaximumNesting(maximumNesting)
  {}

  JsonFields
  TakeFields()
  {
    return std::move(m_Fields);
  }

  bool
  null() override
  {
    Place();
    return true;
  }

  bool
  boolean(bool value) override
  {
    Place().content = value;
    return true;
  }

  bool
  number_integer(number_integer_t value) override
  {
    return number_float(static_cast<double>(value), {});
  }

  bool
  number_unsigned(number_unsigned_t value) override
  {
    return number_float(static_cast<double>(value), {});
  }

  bool
  number_float(number_float_t value, const string_t &) override
  {
    Place().content = value;
    return true;
  }

  bool
  string(string_t & value) override
  {
    Place().content = value;
    return true;
  }

  bool
  binary(binary_t &) override
  {
    return false; // never in JSON text
  }

  bool
  start_object(std::size_t) override
  {
    if (m_Started)
    {
      throw Error("field " + Quote(m_Key) + " must not hold an object.");
    }
    m_Started = true;
    return true;
  }

  bool
  key(string_t & name) override
  {
    m_Key = name;
    const auto [field, isNew] = m_Fields.try_emplace(ToLower(name));
    if (!isNew)
    {
      throw Error("field " + Quote(name) + " appears twice; remove one.");
    }
    m_Current = &field->second;
    return true;
  }

  bool
  end_object() override
  {
    return true;
  }

  bool
  start_array(std::size_t) override
  {
    if (m_OpenLists.size() == m_MaximumNesting)
    {
      throw Error("field " + Quote(m_Key) + " is past the nesting limit of " + std::to_string(m_MaximumNesting) +
                  " lists.");
    }
    m_OpenLists.push_back(&Place().content.emplace<JsonValue::List>());
    return true;
  }

  bool
  end_array() override
  {
    m_OpenLists.pop_back();
    return true;
  }

  bool
  parse_error(std::size_t position, const std::string & token, const Json::exception & error) override
  {
    const auto        end = m_Text.begin() + std::min(position - std::min<std::size_t>(position, 1), m_Text.size());
    const std::string where = "line " + std::to_string(1 + std::count(m_Text.begin(), end, '\n')) +
                              (m_Current != nullptr ? ", in or after field " + Quote(m_Key) : "");
    constexpr int numberOverflow = 406;
    if (error.id == numberOverflow)
    {
      throw Error("the number " + Quote(token) + " on " + where + ", is too large.");
    }
    if (std::string(error.what()).find("ill-formed UTF-8") != std::string::npos)
    {
      throw Error("the text on " + where + ", is not UTF-8; save the file as UTF-8.");
    }
    throw Error(end == m_Text.end() ? "the JSON ends too soon, on " + where + "; the file may be cut short."
                                    : "invalid JSON on " + where + "; check its commas, brackets, quotes and numbers.");
  }

private:
  /** Where the next value goes. */
  JsonValue &
  Place()
  {
    if (m_Current == nullptr)
    {
      throw Error("it must hold one JSON object, in braces.");
    }
    return m_OpenLists.empty() ? *m_Current : m_OpenLists.back()->emplace_back();
  }

  const std::string &            m_Text;
  std::size_t                    m_MaximumNesting;
  bool                           m_Started{};
  JsonFields                     m_Fields;
  std::string                    m_Key;
  JsonValue *                    m_Current{};
  std::vector<JsonValue::List *> m_OpenLists;
};
} // namespace

JsonFields
ParseFlatJson(const std::string & text, std::size_t maximumNesting)
{
  FieldCollector collector(text, maximumNesting);
  Json::sax_parse(text, &collector, Json::input_format_t::json, /*strict*/ true, /*ignore_comments*/ true);
  return collector.TakeFields();
}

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
} // namespace ginterp::detail
