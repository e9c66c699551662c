#include "base/Text.h"
#include "cli/SvgChart.h"
#include "cli/kernels/Description.h"
#include "ginterp/KernelAnalysis.h"
#include "kernels/KernelData.h"
#include "numerics/Numerics.h"

#include <algorithm>

namespace ginterp::cli
{
namespace
{
constexpr std::size_t MostKernels = 7; // one for each of a chart's colours

/** Midpoints of equal steps, which miss the jumps. */
std::vector<double>
Steps(double first, double last, int count)
{
  std::vector<double> positions(count);
  for (int i = 0; i < count; ++i)
  {
    positions[i] = first + (last - first) * (i + 0.5) / count;
  }
  return positions;
}

Chart::Series
Trace(const std::string & name, const std::vector<double> & positions, const std::function<double(double)> & function)
{
  Chart::Series series{ name };
  for (const double x : positions)
  {
    series.points.push_back({ x, function(x) });
  }
  return series;
}

Chart
Panel(const std::string & title, const Chart::Axis & x, const Chart::Axis & y, int height = 280)
{
  Chart chart{ title, x, y, {} };
  chart.height = height;
  return chart;
}

std::string
Stack(const std::vector<Chart> & charts)
{
  std::string body;
  int         height = 0;
  for (const Chart & chart : charts)
  {
    body += Concatenate("<g transform='translate(0 ", height, ")'>\n", ToSvg(chart), "</g>\n");
    height += chart.height;
  }
  const int width = charts.front().width;
  return Concatenate("<svg xmlns='http://www.w3.org/2000/svg' width='",
                     width,
                     "' height='",
                     height,
                     "' viewBox='0 0 ",
                     width,
                     " ",
                     height,
                     "'>\n",
                     body,
                     "</svg>\n");
}

std::string
PlotSections(const NonSeparableKernel & kernel)
{
  const double radius = kernel.GetSupport() / 2.0;
  Chart        chart =
    Panel("Sections of " + kernel.GetName(), { "s, in samples", false, -radius, radius }, { "Weight" }, 400);
  const auto add = [&](const char * name, double x, double y) {
    chart.series.push_back(
      Trace(name, Steps(-radius, radius, 240), [&](double s) { return kernel.Evaluate(s * x, s * y); }));
  };
  add("(s, 0)", 1, 0);
  add("(0, s)", 0, 1);
  add("(s, s)", 1, 1);
  add("(s, -s)", 1, -1);
  return Stack({ chart });
}
} // namespace

std::string
PlotKernels(const std::vector<detail::AnyKernel> & kernels)
{
  if (kernels.size() > MostKernels)
  {
    throw Error(Concatenate("A plot has room for ", MostKernels, " kernels; name fewer."));
  }
  double radius = 0;
  for (const auto & kernel : kernels)
  {
    if (const auto * plane = std::get_if<NonSeparableKernel>(&kernel))
    {
      if (kernels.size() > 1)
      {
        throw Error("A non-separable kernel has a plot of its own; name it alone.");
      }
      return PlotSections(*plane);
    }
    radius = std::max(radius, std::get<Kernel>(kernel).GetSupport() / 2.0 + 0.5);
  }
  const double reach = radius + 3;
  Chart        shapes = Panel("Kernel", { "x, in samples", false, -radius, radius }, { "Weight" });
  Chart        cardinals =
    Panel("Cardinal function: the interpolant of one sample", { "x, in samples", false, -reach, reach }, { "Value" });
  Chart      errors = Panel("Error kernel: the error on a sinusoid (lower is better)",
                       { "Frequency, as a share of Nyquist's", false, 0, 1 },
                       { "Error, in dB", false, -120, 5 },
                       380);
  const auto frequencies = Steps(0, 1, 200);
  const auto decibels = [](double error) { return 10 * std::log10(error); };
  for (const auto & any : kernels)
  {
    const auto &        kernel = std::get<Kernel>(any);
    const std::string & name = kernel.GetName();
    shapes.series.push_back(Trace(name, Steps(-radius, radius, 280), [&](double x) { return kernel.Evaluate(x); }));
    cardinals.series.emplace_back(); // each kernel keeps its colour, even if it has no prefilter
    errors.series.emplace_back();
    if (!detail::KernelAccess::Data(kernel).instability.empty())
    {
      continue;
    }
    const auto positions = Steps(-reach, reach, 360);
    const auto values = CardinalFunction(kernel, positions);
    cardinals.series.back() = Trace(name, positions, [value = values.begin()](double) mutable { return *value++; });
    errors.series.back() =
      Trace(name, frequencies, [&](double f) { return decibels(InterpolationError(kernel, f * detail::Pi)); });
    if (kernels.size() == 1)
    {
      errors.series.back().name = "interpolation";
      errors.series.push_back(Trace(
        "least squares", frequencies, [&](double f) { return decibels(LeastSquaresError(kernel, f * detail::Pi)); }));
    }
  }
  return Stack({ shapes, cardinals, errors });
}
} // namespace ginterp::cli
