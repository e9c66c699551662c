#ifndef ginterp_io_points_Cells_h
#define ginterp_io_points_Cells_h

#include <string>
#include <vector>

// The syntax of RFC 4180, with any separator.
namespace ginterp::io
{
struct TableRow
{
  /** As they stand in the file, with their quotes and spaces. A comment is one cell. */
  std::vector<std::string> cells;
  int                      line{};
  bool                     isComment{};
};

/** The text's lines end in '\n'. Throws an Error, which names `path`, if a quote is not closed. */
std::vector<TableRow>
RowsOfTable(const std::string & path, const std::string & text, char separator);

/** What a cell says, without its quotes and the spaces around it. */
std::string
ContentOfCell(const std::string & cell);

/** The reverse, for a table with commas. */
std::string
CellOf(const std::string & content);
} // namespace ginterp::io

#endif
