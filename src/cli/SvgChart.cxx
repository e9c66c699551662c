#include "cli/SvgChart.h"

#include "base/Text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace ginterp::cli
{
namespace
{
// Okabe and Ito's colours, which stay distinct for colour-blind readers.
constexpr std::array Colours{ "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444" };

constexpr double CharacterWidth = 7.2; // about that of the 13-pixel font

struct Rectangle
{
  double left, top, right, bottom;

  double
  Overlap(const Rectangle & other) const
  {
    return std::max(0.0, std::min(right, other.right) - std::max(left, other.left)) *
           std::max(0.0, std::min(bottom, other.bottom) - std::max(top, other.top));
  }
};

/** Maps the values along one axis to the pixels `from` ... `to`. */
class Scale
{
public:
  Scale(const Chart & chart, const Chart::Axis & axis, double Chart::Point::*member, double from, double to)
    : m_Logarithmic(axis.logarithmic)
    , m_From(from)
    , m_To(to)
  {
    for (const auto & series : chart.series)
    {
      for (const auto & point : series.points)
      {
        if (const double value = Warp(point.*member); std::isfinite(value))
        {
          m_Low = std::min(m_Low, value);
          m_High = std::max(m_High, value);
        }
      }
    }
    if (m_Low > m_High)
    {
      m_Low = m_High = 0;
    }
    constexpr double marginShare = 0.08;
    const bool       hasExtent = m_High - m_Low > 1e-9 * std::abs(m_High);
    const double     margin = hasExtent ? marginShare * (m_High - m_Low) : 1 + std::abs(m_High) / 8;
    m_Low = axis.minimum ? Warp(*axis.minimum) : m_Low - margin;
    m_High = axis.maximum ? Warp(*axis.maximum) : m_High + margin;
    if (!(m_High > m_Low))
    {
      m_High = m_Low + 1;
    }
  }

  double
  operator()(double value) const
  {
    return m_From + (Warp(value) - m_Low) / (m_High - m_Low) * (m_To - m_From);
  }

  /** Round values within the range. */
  std::vector<double>
  Ticks() const
  {
    const double span = m_High - m_Low;
    const double decade = std::pow(10.0, std::floor(std::log10(span / 8)));
    const double ratio = span / 8 / decade;
    const double round = decade * (ratio > 5 ? 10 : (ratio > 2 ? 5 : 2));
    const double step = m_Logarithmic ? std::max(round, 1.0) : round;
    const auto   factors = m_Logarithmic && span < 4 ? std::vector{ 1.0, 2.0, 5.0 } : std::vector{ 1.0 };

    std::vector<double> ticks;
    for (int i = 0; i <= span / step + 1; ++i)
    {
      const double position = (std::floor(m_Low / step) + i) * step;
      for (const double factor : factors)
      {
        const double value = m_Logarithmic ? factor * std::pow(10.0, position) : position;
        if (Warp(value) >= m_Low - 1e-9 * span && Warp(value) <= m_High + 1e-9 * span)
        {
          ticks.push_back(value);
        }
      }
    }
    return ticks;
  }

private:
  double
  Warp(double value) const
  {
    return m_Logarithmic ? std::log10(value) : value;
  }

  bool   m_Logarithmic;
  double m_From;
  double m_To;
  double m_Low{ std::numeric_limits<double>::infinity() };
  double m_High{ -std::numeric_limits<double>::infinity() };
};

std::string
Position(double x, double y)
{
  return FormatFixed(x, 1) + " " + FormatFixed(y, 1);
}

std::string
Label(double x, double y, const std::string & text, const std::string & attributes)
{
  return Concatenate(
    "<text x='", FormatFixed(x, 1), "' y='", FormatFixed(y, 1), "' ", attributes, ">", EscapeMarkup(text), "</text>\n");
}

std::string
Stroke(const std::string & path, const char * colour, double width)
{
  return Concatenate("<path d='", path, "' fill='none' stroke='", colour, "' stroke-width='", width, "'/>\n");
}

std::string
Dot(double x, double y, const char * colour)
{
  return Concatenate("<circle cx='", x, "' cy='", y, "' r='5.5' stroke='white' fill='", colour, "'/>\n");
}

std::string
Axes(const Chart & chart, const Rectangle & frame, const Scale & x, const Scale & y)
{
  std::string grid;
  std::string svg;
  for (const double tick : x.Ticks())
  {
    grid += Concatenate("M", Position(x(tick), frame.top), "V", frame.bottom);
    svg += Label(x(tick), frame.bottom + 18, Concatenate(tick), "text-anchor='middle'");
  }
  for (const double tick : y.Ticks())
  {
    grid += Concatenate("M", Position(frame.left, y(tick)), "H", frame.right);
    svg += Label(frame.left - 8, y(tick) + 4, Concatenate(tick), "text-anchor='end'");
  }
  const double middle = (frame.top + frame.bottom) / 2;
  return svg + Stroke(grid, "#e3e7ec", 1) +
         Stroke(Concatenate("M", frame.left, " ", frame.top, "V", frame.bottom, "H", frame.right), "#7b8794", 1) +
         Label((frame.left + frame.right) / 2, frame.bottom + 42, chart.x.title, "text-anchor='middle'") +
         Label(-middle, 18, chart.y.title, "text-anchor='middle' transform='rotate(-90)'");
}

/** One row, which ends at the frame's right edge. */
std::string
Legend(const Chart & chart, const Rectangle & frame)
{
  std::string  svg;
  double       x = frame.right;
  const double y = frame.top - 14;
  for (auto i = chart.series.size(); i-- > 0;)
  {
    if (const auto & series = chart.series[i]; !series.name.empty())
    {
      const char * colour = Colours[i % Colours.size()];
      x -= CharacterWidth * static_cast<double>(series.name.size()) + 42;
      svg += series.style == Chart::Style::Dots ? Dot(x + 18, y, colour)
                                                : Stroke("M" + Position(x + 8, y) + "h16", colour, 2);
      svg += Label(x + 30, y + 4, series.name, "");
    }
  }
  return svg;
}

/** Sets a label on the side of its point where it covers least, and adds its place to `taken`. */
std::string
PointLabel(double x, double y, const std::string & text, const Rectangle & frame, std::vector<Rectangle> & taken)
{
  constexpr std::array<std::array<int, 2>, 8> sides{
    { { 1, 0 }, { -1, 0 }, { 0, -1 }, { 0, 1 }, { 1, -1 }, { 1, 1 }, { -1, -1 }, { -1, 1 } }
  };
  const double half = CharacterWidth * static_cast<double>(text.size()) / 2;
  double       least = std::numeric_limits<double>::infinity();
  Rectangle    best{};
  int          bestSide = 0;
  for (const auto & [right, down] : sides)
  {
    const double    centre = x + right * (half + (down == 0 ? 9 : 4));
    const Rectangle place{ centre - half, y + 15 * down - 7, centre + half, y + 15 * down + 7 };
    double          covered = place.Overlap(place) - place.Overlap(frame);
    for (const auto & other : taken)
    {
      covered += place.Overlap(other);
    }
    if (covered < least - 1e-6)
    {
      least = covered;
      best = place;
      bestSide = right;
    }
  }
  taken.push_back(best);
  constexpr std::array anchors{ "text-anchor='end'", "text-anchor='middle'", "text-anchor='start'" };
  return Label(best.left + half * (1 - bestSide), best.bottom - 2.5, text, anchors[bestSide + 1]);
}
} // namespace

std::string
ToSvg(const Chart & chart)
{
  const Rectangle frame{ 72, chart.title.empty() ? 32.0 : 54.0, chart.width - 20.0, chart.height - 54.0 };
  const Scale     x(chart, chart.x, &Chart::Point::x, frame.left, frame.right);
  const Scale     y(chart, chart.y, &Chart::Point::y, frame.bottom, frame.top);

  std::string               marks;
  std::vector<Rectangle>    taken;
  std::vector<Chart::Point> labelled;
  for (std::size_t i = 0; i < chart.series.size(); ++i)
  {
    const char * colour = Colours[i % Colours.size()];
    std::string  path;
    bool         penDown = false;
    for (const auto & point : chart.series[i].points)
    {
      const Chart::Point pixel{ x(point.x), y(point.y), point.label };
      const bool         shown = std::isfinite(pixel.x + pixel.y);
      if (shown && chart.series[i].style == Chart::Style::Line)
      {
        path += (penDown ? "L" : "M") + Position(pixel.x, pixel.y);
      }
      else if (shown)
      {
        marks += Dot(pixel.x, pixel.y, colour);
        taken.push_back({ pixel.x - 6, pixel.y - 6, pixel.x + 6, pixel.y + 6 });
      }
      if (shown && !pixel.label.empty())
      {
        labelled.push_back(pixel);
      }
      penDown = shown;
    }
    marks += path.empty() ? "" : Stroke(path, colour, 2);
  }
  for (const auto & point : labelled)
  {
    marks += PointLabel(point.x, point.y, point.label, frame, taken);
  }

  // An inner image clips what it holds, and unlike a clip path needs no name that is unique in the page.
  const auto view = [](const Rectangle & r) {
    const double width = r.right - r.left;
    const double height = r.bottom - r.top;
    return Concatenate(
      "width='", width, "' height='", height, "' viewBox='", r.left, " ", r.top, " ", width, " ", height, "'");
  };
  return "<svg xmlns='http://www.w3.org/2000/svg' " + view({ 0, 0, 1.0 * chart.width, 1.0 * chart.height }) +
         " role='img' font-family='system-ui, sans-serif' font-size='13' fill='#1f2933'>\n<title>" +
         EscapeMarkup(chart.title.empty() ? chart.y.title + " against " + chart.x.title : chart.title) +
         "</title>\n<rect width='100%' height='100%' fill='white'/>\n" +
         Label(frame.left, 22, chart.title, "font-size='15' font-weight='600'") + Axes(chart, frame, x, y) +
         Legend(chart, frame) + Concatenate("<svg x='", frame.left, "' y='", frame.top, "' ", view(frame), ">\n") +
         marks + "</svg>\n</svg>\n";
}
} // namespace ginterp::cli
