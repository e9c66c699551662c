#include "base/Text.h"
#include "cli/SvgChart.h"
#include "cli/compare/Compare.h"
#include "cli/compare/InlinePng.h"

#include <algorithm>
#include <cmath>

namespace ginterp::cli
{
namespace
{
constexpr const char * Style = R"(
body { font: 16px/1.5 system-ui, sans-serif; color: #1f2933; background: white; max-width: 62rem; margin: 2rem auto;
  padding: 0 1rem; }
h1 { font-size: 1.7rem; margin: 0; overflow-wrap: anywhere; }
h2 { font-size: 1.2rem; margin: 2.2rem 0 .4rem; }
p { margin: .4rem 0; }
code { display: inline-block; }
.note, figcaption span { color: #52606d; font-size: .9rem; }
.verdict { font-size: 1.15rem; background: #eaf4fa; border-left: 4px solid #0072b2; padding: .7rem 1rem;
  margin: 1rem 0; }
body > svg { width: 100%; height: auto; }
.table { overflow-x: auto; margin-bottom: .8rem; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; white-space: nowrap; }
th, td { text-align: right; padding: .3rem .8rem; border-bottom: 1px solid #e3e7ec; }
th { border-bottom-color: #7b8794; }
th:first-child, td:first-child { text-align: left; }
.ours td:first-child, .ours b { color: #0072b2; font-weight: 600; }
.itk td:first-child, .itk b { color: #b34f00; font-weight: 600; }
.gallery { display: grid; grid-template-columns: repeat(auto-fill, minmax(18rem, 1fr)); gap: 1.2rem; margin-top: 1rem; }
figure { margin: 0; display: grid; grid-template-columns: 1fr 1fr; gap: 3px; align-content: start; }
figure img { width: 100%; image-rendering: pixelated; outline: 1px solid #e3e7ec; }
figcaption { grid-column: 1 / -1; display: flex; justify-content: space-between; align-items: baseline; }
.scale { align-self: center; padding: 0 .8rem; }
.scale div { height: .8rem; background: linear-gradient(to right, #2166ac, white, #b2182b); outline: 1px solid #e3e7ec; }
.scale p { display: flex; justify-content: space-between; }
)";

Colour
Mix(const Colour & from, const Colour & to, double share)
{
  const double t = std::isnan(share) ? 1 : std::clamp(share, 0.0, 1.0);
  Colour       mixed{};
  for (std::size_t i = 0; i < mixed.size(); ++i)
  {
    mixed[i] = static_cast<std::uint8_t>(std::lround(from[i] + t * (to[i] - from[i])));
  }
  return mixed;
}

double
Quantile(std::vector<double> values, double share)
{
  const auto position = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), position, values.end());
  return *position;
}

/** Draws all results on one grey scale, and all errors on one colour scale. */
class Painter
{
public:
  Painter(const Comparison & comparison, const StagedFile & page)
    : m_Page(page)
    , m_Original(comparison.original)
    , m_RowsRunUp(comparison.rowsRunUp)
  {
    // A few extreme pixels should not set the contrast.
    for (const double tail : { 0.002, 0.0 })
    {
      if (!(m_White > m_Black))
      {
        m_Black = Quantile(m_Original.pixels, tail);
        m_White = Quantile(m_Original.pixels, 1 - tail);
      }
    }
    std::vector<double> errors = comparison.GetBaseline().rotation.judged.pixels;
    for (std::size_t i = 0; i < errors.size(); ++i)
    {
      errors[i] = std::abs(errors[i] - m_Original.pixels[i]);
    }
    const double limit = std::max(2 * Quantile(errors, 0.99), 1e-9 * (m_White - m_Black));
    const double digit = std::pow(10.0, std::floor(std::log10(limit)));
    m_ErrorLimit = std::round(limit / digit) * digit;
  }

  std::string
  Picture(const Square & square, const std::string & name) const
  {
    return Image(name, [&](std::int64_t i) {
      return Mix({ 0, 0, 0 }, White, (square.pixels[i] - m_Black) / (m_White - m_Black));
    });
  }

  std::string
  Errors(const Square & square, const std::string & name) const
  {
    return Image("Error of " + name, [&](std::int64_t i) {
      const double error = (square.pixels[i] - m_Original.pixels[i]) / m_ErrorLimit;
      return Mix(White, error < 0 ? Blue : Red, std::abs(error));
    });
  }

  std::string
  ErrorScale() const
  {
    return Concatenate("<div class='scale note'>Error<div></div><p><span>&minus;",
                       m_ErrorLimit,
                       "</span><span>0</span><span>+",
                       m_ErrorLimit,
                       "</span></p></div>");
  }

private:
  static constexpr Colour White{ 255, 255, 255 };
  static constexpr Colour Blue{ 0x21, 0x66, 0xac };
  static constexpr Colour Red{ 0xb2, 0x18, 0x2b };

  std::string
  Image(const std::string & text, const std::function<Colour(std::int64_t)> & colourOf) const
  {
    const std::int64_t side = m_Original.side;
    const auto         at = [&](std::int64_t x, std::int64_t y) {
      return colourOf((m_RowsRunUp ? side - 1 - y : y) * side + x);
    };
    return "<img alt='" + EscapeMarkup(text) + "' src='" + InlinePng(side, side, at, m_Page) + "'>";
  }

  const StagedFile & m_Page;
  const Square &     m_Original;
  bool               m_RowsRunUp;
  double             m_Black{};
  double             m_White{};
  double             m_ErrorLimit{};
};

const char *
ClassOf(const Comparison::Row & row)
{
  return row.method.fromItk ? " class='itk'" : " class='ours'";
}

std::string
QualityAgainstTime(const Comparison & comparison)
{
  Chart chart{ "",
               { "Time (ms, logarithmic)", true },
               { "SNR (dB)" },
               { { "ginterp", Chart::Style::Dots }, { "ITK", Chart::Style::Dots } },
               960 };
  for (const auto & row : comparison.rows)
  {
    if (!row.method.bounded) // it has no SNR of one resampling
    {
      chart.series[row.method.fromItk ? 1 : 0].points.push_back(
        { 1000 * row.GetSeconds(), row.GetSnr(), row.method.name });
    }
  }
  return ToSvg(chart);
}

std::string
Table(const Comparison & comparison)
{
  const auto  cells = TableCells(comparison);
  std::string html = "<div class='table'><table>\n";
  for (std::size_t i = 0; i < cells.size(); ++i)
  {
    const char * tag = i == 0 ? "th" : "td";
    html += Concatenate("<tr", i == 0 ? "" : ClassOf(comparison.rows[i - 1]), ">");
    for (const auto & cell : cells[i])
    {
      html += Concatenate("<", tag, ">", EscapeMarkup(cell), "</", tag, ">");
    }
    html += "</tr>\n";
  }
  return html + "</table></div>\n";
}

std::string
Gallery(const Comparison & comparison, const StagedFile & page)
{
  const Painter painter(comparison, page);
  std::string   html = "<div class='gallery'>\n<figure><figcaption><b>Original</b></figcaption>" +
                     painter.Picture(comparison.original, "Original") + painter.ErrorScale() + "</figure>\n";
  for (const auto & row : comparison.rows)
  {
    html += Concatenate("<figure", ClassOf(row), "><figcaption><b>", EscapeMarkup(row.method.name), "</b><span>") +
            FormatFixed(row.rotation.snr, 2) + " dB</span></figcaption>" +
            painter.Picture(row.rotation.judged, row.method.name) +
            painter.Errors(row.rotation.judged, row.method.name) + "</figure>\n";
  }
  return html + "</div>\n";
}
} // namespace

std::string
ToHtml(const Comparison & comparison, const StagedFile & page)
{
  const std::string title = "Interpolation kernels on " + EscapeMarkup(comparison.image);
  const auto        note = [](const std::string & html) { return "<p class='note'>" + html + "</p>\n"; };
  return "<!DOCTYPE html>\n<html lang='en'>\n<head>\n<meta charset='utf-8'>\n"
         "<meta name='viewport' content='width=device-width, initial-scale=1'>\n<title>" +
         title + "</title>\n<style>" + Style + "</style>\n</head>\n<body>\n<h1>" + title + "</h1>\n" +
         note(EscapeMarkup(comparison.description)) + "<p class='verdict'>" + EscapeMarkup(comparison.verdict) +
         "</p>\n<h2>Quality against time</h2>\n" + note("Up is more accurate; left is faster.") +
         QualityAgainstTime(comparison) + "<h2>Measurements</h2>\n" + Table(comparison) +
         note("<b>Once.</b> " + EscapeMarkup(comparison.onceMethod)) +
         note("<b>Turn.</b> " + EscapeMarkup(comparison.qualityMethod)) +
         note("<b>Time.</b> " + EscapeMarkup(comparison.timeMethod)) +
         note("<b>Overshoot.</b> " + EscapeMarkup(comparison.overshootMethod)) +
         note("<b>Gain</b> and <b>speed-up</b> are over ITK's cubic B-spline. <b>Taps</b> are the samples read per "
              "axis. To use a kernel: <code>ginterp resample IN OUT --kernel NAME</code>, and to bound it, add "
              "<code>--bounded</code>.") +
         "<h2>After a full turn</h2>\n" +
         note("Each result, and its difference from the original. All errors share one scale, in the image's units: "
              "the paler, the better.") +
         Gallery(comparison, page) + "</body>\n</html>\n";
}
} // namespace ginterp::cli
