#include "io/points/PointFile.h"

#include "io/PlainText.h"

namespace ginterp::io
{
PointFormat
PointFormatOf(const std::string & path)
{
  const std::string extension = ExtensionOf(path);
  if (extension == ".json")
  {
    return PointFormat::Markups;
  }
  if (extension == ".fcsv")
  {
    return PointFormat::Fiducials;
  }
  if (extension != ".csv" && extension != ".tsv" && extension != ".txt")
  {
    Refuse(Quote(path), " is no file of points by its name; use .csv, .tsv or .txt, or Slicer's .mrk.json or .fcsv.");
  }
  return PointFormat::Table;
}

std::unique_ptr<PointFile>
ReadPointFile(const std::string & path)
{
  return (PointFormatOf(path) == PointFormat::Markups ? ParseMarkups : ParseTable)(path, ReadBytes(path));
}

std::string
FormatPoints(const std::vector<NamedPoint> & points, unsigned int dimension, PointFormat format, bool isRas)
{
  return format == PointFormat::Markups ? FormatMarkups(points, isRas) : FormatTable(points, dimension, format, isRas);
}
} // namespace ginterp::io
