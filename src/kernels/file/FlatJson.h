#ifndef ginterp_kernels_file_FlatJson_h
#define ginterp_kernels_file_FlatJson_h

#include "ginterp/Export.h"

#include <map>
#include <string>
#include <variant>
#include <vector>

// The JSON that kernel files need: one object, whose fields are scalars or nested lists.
namespace ginterp::detail
{
struct JsonValue
{
  using List = std::vector<JsonValue>;
  std::variant<std::monostate, bool, double, std::string, List> content;
};

/** The names are in lower case. */
using JsonFields = std::map<std::string, JsonValue>;

/** Throws an Error that names the field for bad syntax, a repeated field, an inner object, or lists nested deeper
 * than `maximumNesting`. Comments are skipped. */
JsonFields
ParseFlatJson(const std::string & text, std::size_t maximumNesting);

/** The shortest text that reads back as the same number. */
GINTERP_EXPORT std::string
               ToJson(double value);

/** Throws an Error unless the text is UTF-8. */
GINTERP_EXPORT std::string
               ToJson(const std::string & text);
} // namespace ginterp::detail

#endif
