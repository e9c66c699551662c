// The accuracy study of docs/registration-accuracy.md: prints its table, and writes its chart.
#include "benchmark/registration/Pairs.h"
#include "base/Text.h"
#include "cli/SvgChart.h"

#include <cstdio>
#include <fstream>
#include <functional>
#include <iostream>
#include <map>
#include <numeric>
#include <random>

namespace ginterp::bench
{
namespace
{
constexpr auto         Cube = FloatVolume::SizeType{ { 61, 61, 61 } };
constexpr double       Noise = 0.02;
constexpr unsigned int Trials = 4;

/** The first equals ITK's default, as the tests show, and is much quicker. The others are held against it. */
const RegistrationMethod Setups[]{ { "", "ours-linear" }, { "", "ours" }, { "", "ours-helper" } };

/** For each metric and set-up, the ratios of its errors to those of ITK's default. */
using Ratios = std::map<std::string, std::vector<double>>;

/** One row for each level of noise: the RMS error over the trials, in thousandths of a voxel. */
void
PrintRows(const std::string & title, const std::function<ImagePair(std::mt19937 &)> & makePair, Ratios & ratios)
{
  for (const double noise : { 0.0, Noise })
  {
    std::vector<ImagePair> pairs;
    std::mt19937           random(1);
    for (unsigned int trial = 0; trial < Trials; ++trial)
    {
      AddNoise(pairs.emplace_back(makePair(random)), noise, trial);
    }
    std::printf("| %s | %g%% |", title.c_str(), 100 * noise);
    for (const std::string metric : MetricNames)
    {
      std::vector<double> errors;
      for (RegistrationMethod method : Setups)
      {
        method.metric = metric;
        double sum = 0;
        for (const ImagePair & pair : pairs)
        {
          sum += std::pow(pair.ErrorOf(*RegisterUntilConverged(pair, method)), 2);
        }
        errors.push_back(1000 * std::sqrt(sum / Trials));
        ratios[Concatenate(metric, ", ", method.setup, method.kernel)].push_back(errors.back() / errors.front());
        std::printf(errors.size() < std::size(Setups) ? " %.1f /" : " %.1f |", errors.back());
      }
    }
    std::cout << std::endl; // NOLINT(performance-avoid-endl): a row takes seconds
  }
}

Triple
Uniform(std::mt19937 & random, double limit)
{
  std::uniform_real_distribution<double> draw(-limit, limit);
  return { draw(random), draw(random), draw(random) };
}

/** The rows whose title contains `selection`. */
void
PrintTable(const std::string & rawScan, const std::string & selection)
{
  Ratios     ratios;
  const auto printRows = [&](const std::string & title, const std::function<ImagePair(std::mt19937 &)> & makePair) {
    if (Contains(title, selection))
    {
      PrintRows(title, makePair, ratios);
    }
  };
  std::printf("| Scan and motion | Noise |");
  for (const char * metric : MetricNames)
  {
    std::printf(" %s |", metric);
  }
  std::printf("\n|---|--:|--:|--:|--:|--:|\n");

  const std::pair<std::string, std::string> scans[]{ { "ch2", GINTERP_MRI_DIR "/ch2.nii.gz" },
                                                     { "macaque", GINTERP_MRI_DIR "/inia19-t1-brain.nii.gz" },
                                                     { "raw T1", rawScan } };
  for (const auto & [name, path] : scans)
  {
    const auto scan = Decimated(*ReadVolume(path), Cube);
    printRows(name + ", shift", [&](auto & random) { return MovedByDft(*scan, {}, Uniform(random, 1)); });
    printRows(name + ", rigid", [&](auto & random) {
      const Triple angles = Uniform(random, 3 * itk::Math::pi_over_180);
      return MovedByDft(*scan, angles, Uniform(random, 1));
    });
  }
  const auto fine = ReadVolume(GINTERP_MRI_DIR "/ch2better.nii.gz");
  printRows("decimated, shift", [&](auto & random) {
    std::uniform_int_distribution<itk::OffsetValueType> draw(-3, 3);
    return MovedByDecimation(*fine, Cube, 4, { { draw(random), draw(random), draw(random) } });
  });
  for (const auto & [method, all] : ratios)
  {
    const double logSum =
      std::transform_reduce(all.begin(), all.end(), 0.0, std::plus<>(), [](double x) { return std::log(x); });
    std::printf("%s: %.2f of ITK's error in the geometric mean, and at most %.2f\n",
                method.c_str(),
                std::exp(logSum / static_cast<double>(all.size())),
                *std::max_element(all.begin(), all.end()));
  }
}

/** The metric against the shift, on a noisy pair that is a quarter of a voxel apart. */
void
WriteChart(const std::string & rawScan, const std::string & path)
{
  constexpr double truth = 0.25;
  ImagePair        pair = MovedByDft(*Decimated(*ReadVolume(rawScan), Cube), {}, { truth, 0, 0 });
  AddNoise(pair, Noise, 0);
  std::vector<double> shifts;
  for (int step = 0; step <= 50; ++step)
  {
    shifts.push_back(step / 100.0);
  }

  cli::Chart         chart{ "Mean squares and its minimum, for a true shift of 0.25 and 2% noise",
                    { "Shift (voxels)" },
                    { "Mean squared difference" },
                    {} };
  cli::Chart::Series minima{ "", cli::Chart::Style::Dots };
  for (const char * kernel : { "linear", "bspline3", "wideband4", "lowbias4" })
  {
    const std::vector<double> values = MetricAtShifts(pair, kernel, shifts);
    cli::Chart::Series &      curve = chart.series.emplace_back(cli::Chart::Series{ kernel });
    for (std::size_t i = 0; i < shifts.size(); ++i)
    {
      curve.points.push_back({ shifts[i], values[i] });
    }
    minima.points.push_back(curve.points[std::min_element(values.begin(), values.end()) - values.begin()]);
    curve.name += ": " + FormatFixed(minima.points.back().x, 2);
  }
  chart.series.push_back(minima);
  if (!(std::ofstream(path) << cli::ToSvg(chart)).flush())
  {
    throw std::runtime_error("Cannot write " + path + '.');
  }
}
} // namespace
} // namespace ginterp::bench

int
main(int argc, char ** argv)
{
  if (argc != 3 && argc != 4)
  {
    std::cerr << "Usage: ginterp-registration-study RAW_T1_SCAN CHART.svg [ROWS]\n";
    return 2;
  }
  try
  {
    itk::Object::GlobalWarningDisplayOff();
    ginterp::bench::WriteChart(argv[1], argv[2]);
    ginterp::bench::PrintTable(argv[1], argc == 4 ? argv[3] : "");
  }
  catch (const std::exception & error)
  {
    std::cerr << error.what() << '\n';
    return 1;
  }
  return 0;
}
