#ifndef ginterp_io_points_PointFile_h
#define ginterp_io_points_PointFile_h

#include "base/Text.h"
#include "ginterp/detail/geometry/Geometry.h"

#include <memory>

namespace ginterp::io
{
struct NamedPoint
{
  /** In the file's own coordinates. NaN for a point that has no position. */
  detail::Vector position{};
  std::string    label;

  /** Where the file has it, for a message, such as "line 7". */
  std::string place;
};

enum class PointFormat : std::uint8_t
{
  Table,
  Fiducials, // Slicer's .fcsv
  Markups    // Slicer's .mrk.json
};

/** By the extension. */
PointFormat
PointFormatOf(const std::string & path);

/** A file of points, which can be written again with new positions and nothing else changed. */
class PointFile
{
public:
  virtual ~PointFile() = default;

  /** The whole text, with the present positions. */
  virtual std::string
  Format() const = 0;

  std::vector<NamedPoint> points;
  unsigned int            dimension{ 3 };

  /** Nothing if the file does not say. */
  std::optional<bool> isRas;

  /** What it holds besides positions and labels, such as the names of other columns. */
  std::vector<std::string> extras;
};

std::unique_ptr<PointFile>
ReadPointFile(const std::string & path);

/** A new file's text, with only the positions and the labels. */
std::string
FormatPoints(const std::vector<NamedPoint> & points, unsigned int dimension, PointFormat format, bool isRas);

// The formats behind those two.

std::unique_ptr<PointFile>
ParseTable(const std::string & path, const std::string & bytes);

std::string
FormatTable(const std::vector<NamedPoint> & points, unsigned int dimension, PointFormat format, bool isRas);

std::unique_ptr<PointFile>
ParseMarkups(const std::string & path, const std::string & bytes);

std::string
FormatMarkups(const std::vector<NamedPoint> & points, bool isRas);
} // namespace ginterp::io

#endif
