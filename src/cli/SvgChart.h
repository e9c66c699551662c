#ifndef ginterp_cli_SvgChart_h
#define ginterp_cli_SvgChart_h

#include <optional>
#include <string>
#include <vector>

namespace ginterp::cli
{
/** A line plot or a scatter plot. All its text is plain text. */
struct Chart
{
  struct Axis
  {
    std::string title;
    bool        logarithmic{};

    /** By default the data's range, with a margin. Lines are cut off at the frame. */
    std::optional<double> minimum{};
    std::optional<double> maximum{};
  };

  /** A point that the axes cannot show (not finite, or not positive on a logarithmic axis) is left out. */
  struct Point
  {
    double      x{};
    double      y{};
    std::string label{};
  };

  enum class Style
  {
    Line,
    Dots
  };

  /** Series take their colours in turn. Those with a name appear in the legend. */
  struct Series
  {
    std::string        name;
    Style              style{ Style::Line };
    std::vector<Point> points{};
  };

  std::string         title;
  Axis                x;
  Axis                y;
  std::vector<Series> series;
  int                 width{ 760 };
  int                 height{ 440 };
};

/** An <svg> element, which can be a file, or part of an HTML page or of a larger SVG image. */
std::string
ToSvg(const Chart & chart);
} // namespace ginterp::cli

#endif
