// Points as rows of a table: as spreadsheets save them, as ANTs has them, and as Slicer's .fcsv.

#include "io/Damage.h"
#include "io/PlainText.h"
#include "io/points/Cells.h"
#include "io/points/PointFile.h"

#include <algorithm>
#include <cmath>

namespace ginterp::io
{
namespace
{
constexpr int TableDigits = 12;

bool
IsBlank(const TableRow & row)
{
  return std::all_of(row.cells.begin(), row.cells.end(), [](const auto & cell) { return ContentOfCell(cell).empty(); });
}

/** Excel's hint, which may be the first line. */
bool
NamesSeparator(const std::string & line)
{
  return ToLower(line).rfind("sep=", 0) == 0;
}

/** By the first line that holds cells. Beside semicolons or tabs, a comma is a decimal one. */
char
SeparatorOf(const std::string & text)
{
  for (const std::string & line : Split(text, '\n'))
  {
    if (!Trim(line).empty() && line.front() != '#')
    {
      std::string unquoted;
      const auto  parts = Split(line, '"');
      for (std::size_t n = 0; n < parts.size(); n += 2)
      {
        unquoted += parts[n];
      }
      const auto found = unquoted.find_first_of(";\t");
      return found == std::string::npos ? ',' : unquoted[found];
    }
  }
  return ',';
}

/** The value of a comment such as "# CoordinateSystem = LPS", in lower case. */
std::optional<std::string>
CommentedValue(const std::vector<TableRow> & rows, const std::string & key)
{
  for (const TableRow & row : rows)
  {
    const auto parts = Split(ToLower(row.cells.front()), '=');
    if (row.isComment && parts.size() == 2 && Trim(parts[0].substr(1)) == key)
    {
      return Trim(parts[1]);
    }
  }
  return std::nullopt;
}

/** In lower case, and without a unit of millimetres. */
std::string
ColumnNameOf(const std::string & cell)
{
  std::vector<std::string> words = WordsOf(ToLower(ContentOfCell(cell)), "_()[]");
  if (words.size() == 2 && words.back() == "mm")
  {
    words.pop_back();
  }
  return Join(words, " ");
}

/** With a decimal point or a decimal comma. */
std::optional<double>
NumberInCell(const std::string & cell)
{
  std::string text = ContentOfCell(cell);
  std::replace(text.begin(), text.end(), ',', '.');
  return ParseNumber(text);
}

class PointTable final : public PointFile
{
public:
  PointTable(std::string path, const std::string & bytes)
    : m_Path(std::move(path))
    , m_HasMark(bytes.rfind("\xef\xbb\xbf", 0) == 0 || bytes.rfind("\xff\xfe", 0) == 0 ||
                bytes.rfind("\xfe\xff", 0) == 0)
    , m_HasReturns(Contains(bytes, "\r"))
  {
    const std::string text = ToPlainText(bytes);
    m_Separator = SeparatorOf(text);
    m_Rows = RowsOfTable(m_Path, text, m_Separator);
    for (std::size_t n = 0; n < m_Rows.size(); ++n)
    {
      if (!m_Rows[n].isComment && !IsBlank(m_Rows[n]) && !NamesSeparator(m_Rows[n].cells.front()))
      {
        m_RowsOfPoints.push_back(n);
      }
    }
    FindColumns(TakeHeader());
    ReadStatedSystem();
    for (const std::size_t n : m_RowsOfPoints)
    {
      points.push_back(PointIn(m_Rows[n]));
    }
  }

  std::string
  Format() const override
  {
    std::vector<TableRow> rows = m_Rows;
    for (std::size_t n = 0; n < points.size(); ++n)
    {
      for (unsigned int axis = 0; axis < dimension; ++axis)
      {
        rows[m_RowsOfPoints[n]].cells[m_Columns[axis]] = CellOfNumber(points[n].position[axis]);
      }
    }
    std::string text = m_HasMark ? "\xef\xbb\xbf" : "";
    for (const TableRow & row : rows)
    {
      text += Join(row.cells, { m_Separator }) + (m_HasReturns ? "\r\n" : "\n");
    }
    return text;
  }

private:
  /** The columns' names. A row that holds them is no point. */
  std::vector<std::string>
  TakeHeader()
  {
    if (const auto listed = CommentedValue(m_Rows, "columns"))
    {
      m_MayHaveMoreCells = true; // Slicer lists fewer columns than it writes
      return Split(*listed, ',');
    }
    if (m_RowsOfPoints.empty())
    {
      RefuseFile(m_Path, "it has no rows; start it with the line x,y,z");
    }
    std::vector<std::string> cells = m_Rows[m_RowsOfPoints.front()].cells;
    if (!std::all_of(cells.begin(), cells.end(), [](const auto & cell) { return NumberInCell(cell).has_value(); }))
    {
      m_RowsOfPoints.erase(m_RowsOfPoints.begin());
      return cells;
    }
    if (cells.size() != 2 && cells.size() != 3)
    {
      RefuseFile(
        m_Path, "nothing says which of its ", cells.size(), " columns are x, y and z; name them in a first line");
    }
    return cells.size() == 2 ? std::vector<std::string>{ "x", "y" } : std::vector<std::string>{ "x", "y", "z" };
  }

  void
  FindColumns(const std::vector<std::string> & header)
  {
    std::vector<std::string> names(header.size());
    std::transform(header.begin(), header.end(), names.begin(), ColumnNameOf);
    m_Width = names.size();
    const auto columnOf = [&](const std::string & name) -> std::optional<std::size_t> {
      if (std::count(names.begin(), names.end(), name) > 1)
      {
        RefuseFile(m_Path, "it has several columns named ", Quote(name), "; rename all but one");
      }
      const auto found = std::find(names.begin(), names.end(), name);
      return found != names.end() ? std::optional(found - names.begin()) : std::nullopt;
    };
    for (const std::string axes : { "xyz", "xy", "lps", "ras" })
    {
      if (std::all_of(axes.begin(), axes.end(), [&](char axis) { return columnOf({ axis }).has_value(); }))
      {
        std::transform(
          axes.begin(), axes.end(), std::back_inserter(m_Columns), [&](char axis) { return *columnOf({ axis }); });
        dimension = static_cast<unsigned int>(axes.size());
        isRas = axes.front() == 'x' ? std::nullopt : std::optional(axes == "ras");
        break;
      }
    }
    if (m_Columns.empty())
    {
      RefuseFile(m_Path,
                 "its first line names no columns x, y and z, with commas, semicolons or tabs between them, but is ",
                 Quote(Join(header, { m_Separator })));
    }
    m_LabelColumn = columnOf("label") ? columnOf("label") : columnOf("name");
    for (std::size_t column = 0; column < names.size(); ++column)
    {
      if (column != m_LabelColumn && std::count(m_Columns.begin(), m_Columns.end(), column) == 0 &&
          !names[column].empty())
      {
        extras.push_back(Printable(ContentOfCell(header[column])));
      }
    }
  }

  /** Slicer's older files say 0 for RAS and 1 for LPS, and the oldest say nothing and are RAS. */
  void
  ReadStatedSystem()
  {
    const auto system = CommentedValue(m_Rows, "coordinatesystem");
    if (system && *system != "ras" && *system != "0" && *system != "lps" && *system != "1")
    {
      RefuseFile(m_Path, "its CoordinateSystem is ", Quote(*system), "; save it in LPS or RAS");
    }
    if (system || PointFormatOf(m_Path) == PointFormat::Fiducials)
    {
      isRas = system != "lps" && system != "1";
    }
  }

  NamedPoint
  PointIn(const TableRow & row)
  {
    const auto beyond = row.cells.begin() + static_cast<std::ptrdiff_t>(std::min(m_Width, row.cells.size()));
    if (!m_MayHaveMoreCells && !IsBlank({ { beyond, row.cells.end() } }))
    {
      RefuseFile(m_Path,
                 "line ",
                 row.line,
                 " has ",
                 row.cells.size(),
                 " cells under ",
                 m_Width,
                 " columns; if its commas are decimal, save it with semicolons between the cells");
    }
    NamedPoint point;
    point.place = Concatenate("line ", row.line);
    for (unsigned int axis = 0; axis < dimension; ++axis)
    {
      const std::string cell = m_Columns[axis] < row.cells.size() ? row.cells[m_Columns[axis]] : "";
      const auto        number = NumberInCell(cell);
      if (!number)
      {
        RefuseFile(m_Path,
                   "line ",
                   row.line,
                   " has ",
                   ContentOfCell(cell).empty() ? "nothing" : Quote(cell),
                   " where a coordinate belongs; write a plain number, or nan");
      }
      point.position[axis] = *number;
      m_HasDecimalCommas = m_HasDecimalCommas || Contains(cell, ",");
    }
    if (m_LabelColumn && *m_LabelColumn < row.cells.size())
    {
      point.label = ContentOfCell(row.cells[*m_LabelColumn]);
    }
    return point;
  }

  std::string
  CellOfNumber(double number) const
  {
    std::string text = std::isnan(number) ? "nan" : ToText(number + 0.0, TableDigits); // the sum turns -0 into 0
    if (!m_HasDecimalCommas)
    {
      return text;
    }
    std::replace(text.begin(), text.end(), '.', ',');
    return m_Separator == ',' ? CellOf(text) : text;
  }

  std::string m_Path;
  bool        m_HasMark;
  bool        m_HasReturns;
  bool        m_HasDecimalCommas{};
  bool        m_MayHaveMoreCells{};
  char        m_Separator{};

  std::vector<TableRow>      m_Rows;
  std::vector<std::size_t>   m_RowsOfPoints;
  std::size_t                m_Width{};
  std::vector<std::size_t>   m_Columns;
  std::optional<std::size_t> m_LabelColumn;
};
} // namespace

std::unique_ptr<PointFile>
ParseTable(const std::string & path, const std::string & bytes)
{
  return std::make_unique<PointTable>(path, bytes);
}

std::string
FormatTable(const std::vector<NamedPoint> & points, unsigned int dimension, PointFormat format, bool isRas)
{
  const bool  forSlicer = format == PointFormat::Fiducials;
  std::string text = dimension == 2 ? "x,y,label\n" : "x,y,z,label\n";
  if (forSlicer)
  {
    dimension = 3;
    text = Concatenate("# Markups fiducial file version = 4.11\n# CoordinateSystem = ",
                       isRas ? "RAS" : "LPS",
                       "\n# columns = id,x,y,z,ow,ox,oy,oz,vis,sel,lock,label,desc,associatedNodeID\n");
  }
  for (std::size_t n = 0; n < points.size(); ++n)
  {
    text += forSlicer ? Concatenate(n + 1, ",") : "";
    for (unsigned int axis = 0; axis < dimension; ++axis)
    {
      text += ToText(points[n].position[axis] + 0.0, TableDigits) + ",";
    }
    text += forSlicer ? "0,0,0,1,1,1,0," + CellOf(points[n].label) + ",,\n" : CellOf(points[n].label) + "\n";
  }
  return text;
}
} // namespace ginterp::io
