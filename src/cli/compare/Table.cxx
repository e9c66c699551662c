#include "base/Text.h"
#include "cli/compare/Compare.h"

#include <nlohmann/json.hpp>

namespace ginterp::cli
{
namespace
{
/** `text` in lines of at most 80 columns, behind a hanging `heading`. */
std::string
Paragraph(const std::string & heading, const std::string & text)
{
  std::string wrapped;
  std::string line = heading;
  for (const auto & word : Split(text, ' '))
  {
    if (line.size() + 1 + word.size() > 80)
    {
      wrapped += line + "\n";
      line.assign(heading.size(), ' ');
    }
    line += (line.empty() ? "" : " ") + word;
  }
  return wrapped + line + "\n";
}
} // namespace

std::vector<std::vector<std::string>>
TableCells(const Comparison & comparison)
{
  const auto &                          baseline = comparison.GetBaseline();
  std::vector<std::vector<std::string>> cells{
    { "Method", "Once (dB)", "Gain", "Turn (dB)", "Taps", "Time (ms)", "Speed-up", "Overshoot" }
  };
  const int decimals = baseline.GetSeconds() < 0.05 ? 2 : 1;
  for (const auto & row : comparison.rows)
  {
    const double      gain = std::round(100 * (row.GetSnr() - baseline.GetSnr())) / 100;
    const double      speed = baseline.GetSeconds() / row.GetSeconds();
    const std::string gainText = (gain > 0 ? "+" : "") + FormatFixed(gain == 0 ? 0 : gain, 2);
    cells.push_back({ Printable(row.method.name),
                      row.once ? FormatFixed(row.once->Snr(), 1) + " +-" + FormatFixed(row.once->Spread(), 1) : "",
                      row.method.bounded ? "" : gainText,
                      FormatFixed(row.rotation.snr, 2),
                      std::to_string(row.method.taps),
                      FormatFixed(1000 * row.GetSeconds(), decimals),
                      FormatFixed(speed, speed < 0.95 ? 2 : 1) + "x",
                      FormatFixed(100 * row.rotation.overshoot, 1) + "%" });
  }
  return cells;
}

std::string
ToText(const Comparison & comparison)
{
  const auto               cells = TableCells(comparison);
  std::vector<std::size_t> widths(cells.front().size());
  for (const auto & line : cells)
  {
    for (std::size_t column = 0; column < widths.size(); ++column)
    {
      widths[column] = std::max(widths[column], line[column].size());
    }
  }

  std::string text = Printable(comparison.image) + ": " + comparison.description + "\n\n";
  for (const auto & line : cells)
  {
    std::string printed = line[0] + std::string(widths[0] - line[0].size(), ' ');
    for (std::size_t column = 1; column < widths.size(); ++column)
    {
      printed += std::string(widths[column] - line[column].size() + 2, ' ') + line[column];
    }
    text += printed + "\n" + (&line == &cells.front() ? std::string(printed.size(), '-') + "\n" : "");
  }
  return text + "\n" + Paragraph("Once:", comparison.onceMethod) + Paragraph("Turn:", comparison.qualityMethod) +
         Paragraph("Time:", comparison.timeMethod) + Paragraph("Overshoot:", comparison.overshootMethod) +
         "Gain and speed-up are over ITK's cubic B-spline.\n\n" + Paragraph("", Printable(comparison.verdict));
}

std::string
ToJson(const Comparison & comparison)
{
  using Json = nlohmann::ordered_json;
  // Programs rely on the order of the rotation test.
  std::vector<Comparison::Row> rows = comparison.rows;
  std::stable_sort(rows.begin(), rows.end(), [](const auto & a, const auto & b) {
    return RankOf(a.rotation.snr) > RankOf(b.rotation.snr);
  });
  Json results = Json::array();
  Json bounded;
  for (const auto & row : rows)
  {
    const Json entry{ { "name", row.method.name },
                      { "library", row.method.fromItk ? "ITK" : "ginterp" },
                      { "taps", row.method.taps },
                      { "once_snr_db", row.once ? Json(row.once->Snr()) : Json() },
                      { "once_spread_db", row.once ? Json(row.once->Spread()) : Json() },
                      { "snr_db", row.rotation.snr },
                      { "slice_seconds", row.rotation.seconds },
                      { "volume_seconds", row.volumeSeconds ? Json(*row.volumeSeconds) : Json() },
                      { "speedup", comparison.GetBaseline().GetSeconds() / row.GetSeconds() },
                      { "overshoot", row.rotation.overshoot } };
    // It stands apart because programs take each of our results for a kernel that they can name.
    if (row.method.bounded)
    {
      bounded = entry;
    }
    else
    {
      results.push_back(entry);
    }
  }
  const Json json{ { "format_version", 1 },
                   { "image", comparison.image },
                   { "threads", comparison.threads },
                   { "once_method", comparison.onceMethod },
                   { "snr_method", comparison.qualityMethod },
                   { "time_method", comparison.timeMethod },
                   { "overshoot_method", comparison.overshootMethod },
                   { "baseline", BaselineName },
                   { "results", results },
                   { "bounded", bounded } };
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}
} // namespace ginterp::cli
