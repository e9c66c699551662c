#include "kernels/design/Periodogram.h"

#include "base/Interrupt.h"
#include "numerics/Fourier.h"

#include <algorithm>
#include <numeric>

namespace ginterp::detail
{
namespace
{
/** Only this many samples of large data are read, because more would hardly change the estimate. */
constexpr std::size_t MostSamplesRead = 1 << 22;

/** The starts of blocks that cover an axis, and overlap by at least half. */
std::vector<std::size_t>
BlockStarts(std::size_t size, std::size_t length)
{
  const std::size_t        gaps = (2 * (size - length) + length - 1) / length;
  std::vector<std::size_t> starts{ 0 };
  for (std::size_t i = 1; i <= gaps; ++i)
  {
    starts.push_back((size - length) * i / gaps);
  }
  return starts;
}

/** Calls `visit` with each index below `count`, or with `most` of them, spread by the golden ratio. */
void
VisitAtMost(std::size_t most, std::size_t count, const std::function<void(std::size_t)> & visit)
{
  constexpr double goldenSection = 0.6180339887498949;
  for (std::size_t i = 0; i < std::min(most, count); ++i)
  {
    InterruptScope::Check();
    visit(count <= most ? i : static_cast<std::size_t>(std::fmod(i * goldenSection, 1.0) * count));
  }
}

std::vector<double>
Normalised(std::vector<double> power)
{
  const double     sum = std::accumulate(power.begin(), power.end(), 0.0);
  constexpr double roundOffPower = 1e-24;
  if (!(sum > roundOffPower))
  {
    throw Error("The training data does not vary along any axis of at least 8 samples; use data with detail in it.");
  }
  for (double & bin : power)
  {
    bin /= sum;
  }
  return power;
}
} // namespace

Training::Training(const TrainingData & data)
  : m_Data(data)
{
  const auto & samples = data.samples;
  if (samples.empty() ||
      std::accumulate(data.size.begin(), data.size.end(), 1.0, std::multiplies<>()) != samples.size())
  {
    throw Error("The training data needs samples, as many as the product of its size.");
  }
  InterruptCounter interrupts;
  double           largest = 1e-300;
  for (const double sample : samples)
  {
    interrupts.Count();
    if (!std::isfinite(sample))
    {
      throw Error("The training data holds a NaN or an infinity; crop it or fill those samples.");
    }
    largest = std::max(largest, std::abs(sample));
  }
  m_Scale = std::ldexp(1.0, -std::ilogb(largest));
  double mean = 0;
  double variance = 1e-30;
  for (const double sample : samples)
  {
    interrupts.Count();
    mean += sample * m_Scale / samples.size();
  }
  for (const double sample : samples)
  {
    interrupts.Count();
    variance += (sample * m_Scale - mean) * (sample * m_Scale - mean) / samples.size();
  }
  m_MeanPower = mean * mean / variance;
}

void
Training::AddBlock(std::size_t first, std::size_t step, int width, int height, int bins, std::vector<double> & power)
  const
{
  const auto  across = HannWindow(width);
  const auto  down = HannWindow(height);
  FourierGrid block(bins, height > 1 ? bins : 1);
  double      mean = 0;
  double      area = 0;
  double      energy = 0;
  for (int y = 0; y < height; ++y)
  {
    for (int x = 0; x < width; ++x)
    {
      block(x, y) = m_Data.samples[first + (y * m_Data.size[0] + x) * step] * m_Scale;
      const double weight = across[x] * down[y];
      mean += weight * block(x, y).real();
      area += weight;
      energy += weight * weight;
    }
  }
  for (int y = 0; y < height; ++y)
  {
    for (int x = 0; x < width; ++x)
    {
      block(x, y) = (block(x, y) - mean / area) * across[x] * down[y];
    }
  }
  block.Transform();
  for (std::size_t i = 0; i < power.size(); ++i)
  {
    power[i] += std::norm(block.GetValues()[i]) / (energy * power.size());
  }
}

std::vector<double>
Training::LinePower(int bins) const
{
  std::vector<double> total(bins);
  std::size_t         step = 1;
  for (const std::size_t size : m_Data.size)
  {
    if (size >= ShortestTrainingAxis)
    {
      const int           length = static_cast<int>(std::min<std::size_t>(size, bins));
      const auto          starts = BlockStarts(size, length);
      const std::size_t   count = m_Data.samples.size() / size * starts.size();
      const std::size_t   most = MostSamplesRead / bins;
      std::vector<double> power(bins);
      VisitAtMost(most, count, [&](std::size_t block) {
        const std::size_t line = block / starts.size();
        AddBlock(
          line % step + (line / step * size + starts[block % starts.size()]) * step, step, length, 1, bins, power);
      });
      for (int i = 0; i < bins; ++i)
      {
        total[i] += power[i] / std::min(most, count);
      }
    }
    step *= size;
  }
  return Normalised(total);
}

std::vector<double>
Training::PlanePower(int bins) const
{
  const auto & size = m_Data.size;
  if (size.size() < 2 || size[0] * size[1] != m_Data.samples.size() ||
      std::min(size[0], size[1]) < ShortestTrainingAxis)
  {
    throw Error(
      "A non-separable design needs a 2-D training image of at least 8 by 8 pixels; of a volume, take a slice.");
  }
  const int           width = static_cast<int>(std::min<std::size_t>(size[0], bins));
  const int           height = static_cast<int>(std::min<std::size_t>(size[1], bins));
  const auto          columns = BlockStarts(size[0], width);
  const auto          rows = BlockStarts(size[1], height);
  std::vector<double> power(bins * bins);
  VisitAtMost(MostSamplesRead / power.size(), columns.size() * rows.size(), [&](std::size_t block) {
    AddBlock(rows[block / columns.size()] * size[0] + columns[block % columns.size()], 1, width, height, bins, power);
  });
  return Normalised(power);
}
} // namespace ginterp::detail
