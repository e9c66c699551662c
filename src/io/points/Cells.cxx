#include "io/points/Cells.h"

#include "io/Damage.h"

#include <algorithm>

namespace ginterp::io
{
namespace
{
/** The place of the separator or the line's end that follows the cell at `start`; npos if its quote stays open. */
std::size_t
EndOfCell(const std::string & text, std::size_t start, char separator)
{
  // A doubled quote closes the text and opens it again.
  std::size_t at = text.find_first_not_of(' ', start);
  while (at != std::string::npos && text[at] == '"')
  {
    at = text.find('"', at + 1);
    at += at != std::string::npos ? 1 : 0;
  }
  return text.find_first_of({ separator, '\n' }, at);
}
} // namespace

std::vector<TableRow>
RowsOfTable(const std::string & path, const std::string & text, char separator)
{
  std::vector<TableRow> rows;
  int                   line = 1;
  for (std::size_t at = 0; at < text.size();)
  {
    TableRow & row = rows.emplace_back();
    row.line = line;
    row.isComment = text[at] == '#';
    for (bool ended = false; !ended;)
    {
      const std::size_t end = row.isComment ? text.find('\n', at) : EndOfCell(text, at, separator);
      if (end == std::string::npos)
      {
        RefuseFile(path, "a quote in line ", row.line, " is not closed");
      }
      const std::string & cell = row.cells.emplace_back(text.substr(at, end - at));
      ended = text[end] == '\n';
      line += static_cast<int>(std::count(cell.begin(), cell.end(), '\n')) + int{ ended };
      at = end + 1;
    }
  }
  return rows;
}

std::string
ContentOfCell(const std::string & cell)
{
  std::string trimmed = Trim(cell);
  if (trimmed.size() < 2 || trimmed.front() != '"' || trimmed.back() != '"')
  {
    return trimmed;
  }
  std::string content;
  for (std::size_t at = 1; at + 1 < trimmed.size(); at += trimmed[at] == '"' ? 2 : 1)
  {
    content += trimmed[at];
  }
  return content;
}

std::string
CellOf(const std::string & content)
{
  if (content.find_first_of(",;\t\"\n\r#") == std::string::npos)
  {
    return content;
  }
  std::string cell = "\"";
  for (const char letter : content)
  {
    cell += std::string(letter == '"' ? 2 : 1, letter);
  }
  return cell + '"';
}
} // namespace ginterp::io
