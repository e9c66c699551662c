#include "engine/prefilter/Survey.h"

#include "engine/image/Convert.h"
#include "kernels/KernelData.h"
#include "kernels/design/Choice.h"
#include "numerics/Fourier.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <cmath>

namespace ginterp::detail
{
namespace
{
/** The window of a shorter run would blur the spectrum by more than the members' bands differ. */
constexpr std::int64_t ShortestSurveyRun = 24;
constexpr std::int64_t FewestSurveySamples = 1024;

/** The runs along each axis. A large image gets twice as many. */
constexpr std::size_t  SurveyRuns = 512;
constexpr std::int64_t LargeImageSamples = 1 << 20;

/** The powers of 1 / g, where g^5 = g + 1. Their sequences together fill a cube of four dimensions evenly. The
 * fraction of the root of 2 serves a fifth. */
constexpr std::array<double, 5> SurveySteps{ 0.8566748838545029,
                                             0.7338918566271260,
                                             0.6287067210378087,
                                             0.5385972572236101,
                                             0.4142135623730951 };

/** Term n of a sequence that fills the interval from 0 to 1 evenly, given an irrational step. */
double
EvenlySpread(std::int64_t n, double step)
{
  const double x = 0.5 + static_cast<double>(n) * step;
  return x - std::floor(x);
}

/** The first and the count of the longest stretch without a NaN. */
Span
LongestKnown(const double * values, std::int64_t count)
{
  Span longest{ 0, 0 };
  for (std::int64_t i = 0, first = 0; i < count; ++i)
  {
    first = std::isnan(values[i]) ? i + 1 : first;
    longest = i + 1 - first > longest.count ? Span{ first, i + 1 - first } : longest;
  }
  return longest;
}

/** Welch's estimate, from runs of any length up to LineSpectrum::Length. */
class WelchSum
{
public:
  void
  Add(const double * values, std::int64_t count)
  {
    const std::vector<double> & window = WindowOf(count);
    double                      mean = 0;
    for (std::int64_t i = 0; i < count; ++i)
    {
      mean += window[i] * (values[i] - values[0]); // exactly zero on a flat image
    }
    mean = values[0] + mean * 2 / static_cast<double>(count);
    m_Sum.meanPower += mean * mean * static_cast<double>(count);
    m_Count += count;

    // The powers of two real runs add up in the transform of one complex run.
    for (int i = 0; i < count; ++i)
    {
      reinterpret_cast<double *>(&m_Batch(m_Pending / 2, i))[m_Pending % 2] = window[i] * (values[i] - mean);
    }
    if (++m_Pending == 2 * BatchWidth)
    {
      Flush();
    }
    static_assert(LineSpectrum::DifferenceOrder == 8);
    for (const double * v = values + 4; v + 4 < values + count; v += 8)
    {
      const auto   curvature = [v](int k) { return (v[-k] - v[0]) + (v[k] - v[0]); };
      const double difference = curvature(4) - 8 * curvature(3) + 28 * curvature(2) - 56 * curvature(1);
      if (difference * difference > 0) // a blank background says nothing of the noise
      {
        m_Squares.push_back(difference * difference);
      }
    }
  }

  std::int64_t
  GetCount() const
  {
    return m_Count;
  }

  LineSpectrum
  Finish()
  {
    Flush();
    constexpr double windowPower = 3.0 / 8;
    for (double & power : m_Sum.power)
    {
      power /= windowPower * static_cast<double>(m_Count);
    }
    m_Sum.meanPower /= static_cast<double>(m_Count);
    if (!m_Squares.empty())
    {
      // The median of the squares of Gaussian noise is this share of their mean. Edges raise only the mean.
      constexpr double medianShare = 0.455;
      const double     mean =
        std::accumulate(m_Squares.begin(), m_Squares.end(), 0.0) / static_cast<double>(m_Squares.size());
      const auto middle = m_Squares.begin() + static_cast<std::ptrdiff_t>(m_Squares.size() / 2);
      std::nth_element(m_Squares.begin(), middle, m_Squares.end());
      m_Sum.noiseShare = *middle / medianShare / mean;
    }
    return m_Sum;
  }

private:
  static constexpr int BatchWidth = 16;

  const std::vector<double> &
  WindowOf(std::int64_t count)
  {
    std::vector<double> & window = m_Windows[count];
    if (window.empty())
    {
      window = HannWindow(static_cast<int>(count));
    }
    return window;
  }

  void
  Flush()
  {
    m_Batch.TransformColumns();
    for (int bin = 0; bin < LineSpectrum::Bins; ++bin)
    {
      for (int column = 0; column < BatchWidth; ++column)
      {
        m_Sum.power[bin] += (std::norm(m_Batch(column, bin)) + std::norm(m_Batch(column, -bin))) / 2;
      }
    }
    std::fill(m_Batch.GetValues().begin(), m_Batch.GetValues().end(), 0);
    m_Pending = 0;
  }

  LineSpectrum                                m_Sum;
  std::int64_t                                m_Count{};
  FourierGrid                                 m_Batch{ BatchWidth, LineSpectrum::Length };
  int                                         m_Pending{};
  std::vector<double>                         m_Squares;
  std::map<std::int64_t, std::vector<double>> m_Windows;
};
} // namespace

std::vector<Survey::Run>
Survey::RunsAt(std::int64_t n, const Box & whole, std::int64_t channels, unsigned int axis, std::int64_t length) const
{
  const auto spread = [n](std::size_t sequence, double extent) {
    return EvenlySpread(n + 1, SurveySteps.at(sequence)) * extent;
  };
  const auto place = [&](std::size_t sequence, std::int64_t count) {
    return static_cast<std::int64_t>(spread(sequence, static_cast<double>(count)));
  };

  // The window hides the ends of a run, so the image's ends get more runs.
  const std::int64_t size = whole.size[axis];
  const double       first =
    spread(0, static_cast<double>(size) + static_cast<double>(length) / 2) - 0.75 * static_cast<double>(length);
  const std::int64_t image = place(1, channels * (m_Axes.size() == 3 ? whole.size[3] : 1));
  Run                run{ {}, image % channels, false };
  run.start[axis] = std::clamp<std::int64_t>(static_cast<std::int64_t>(first), 0, size - length);
  run.start[3] = image / channels;

  std::vector<unsigned int> axes(m_Axes.size()); // from the run's own
  std::iota(axes.begin(), axes.end(), 0U);
  std::rotate(axes.begin(), axes.begin() + axis, axes.end());
  std::vector<std::size_t> sequences(axes.size() - 1);
  std::iota(sequences.begin(), sequences.end(), 2);
  std::vector<Run> runs;
  do
  {
    for (std::size_t i = 1; i < axes.size(); ++i)
    {
      run.start[axes[i]] = place(sequences[i - 1], whole.size[axes[i]]);
    }
    runs.push_back(run);
  } while (std::next_permutation(sequences.begin(), sequences.end()));
  for (const unsigned int flipped : axes)
  {
    const std::size_t count = whole.size[flipped] > 1 ? runs.size() : 0;
    for (std::size_t i = 0; i < count; ++i)
    {
      Run mirrored = runs[i];
      mirrored.start[flipped] = whole.size[flipped] - (flipped == axis ? length : 1) - mirrored.start[flipped];
      mirrored.isReversed = mirrored.isReversed || flipped == axis;
      runs.push_back(mirrored);
    }
  }
  for (Run & each : runs)
  {
    std::transform(each.start.begin(), each.start.end(), whole.start.begin(), each.start.begin(), std::plus<>());
  }
  return runs;
}

Survey::Survey(const Box & whole, std::int64_t channels, bool fourthIsTime)
  : m_Axes(fourthIsTime || whole.size[3] == 1 ? 3 : 4)
{
  const std::int64_t count = whole.Count() * channels;
  for (unsigned int axis = 0; axis < m_Axes.size(); ++axis)
  {
    const std::int64_t size = whole.size[axis];
    m_LongAxisCount += int{ size > 1 };
    if (size < ShortestSurveyRun || count < FewestSurveySamples)
    {
      continue;
    }
    Axis & along = m_Axes[axis];
    along.length = std::min<std::int64_t>(size, LineSpectrum::Length);
    const std::size_t wanted = count > LargeImageSamples ? 2 * SurveyRuns : SurveyRuns;
    for (std::int64_t n = 0; along.runs.size() < wanted; ++n)
    {
      const std::vector<Run> runs = RunsAt(n, whole, channels, axis, along.length);
      along.runs.insert(along.runs.end(), runs.begin(), runs.end());
    }
    along.values.assign(along.runs.size() * along.length, NAN);
  }
}

void
Survey::Include(const InputBuffer & samples, const std::optional<InputBuffer> & mask)
{
  const auto load = SelectRowConverters<double>(samples.type).load;
  for (unsigned int axis = 0; axis < m_Axes.size(); ++axis)
  {
    Axis & along = m_Axes[axis];
    for (std::size_t n = 0; n < along.runs.size(); ++n)
    {
      const Index & start = along.runs[n].start;
      Box           part{ start };
      part.start[axis] = std::max(start[axis], samples.box.start[axis]);
      part.size[axis] =
        std::min(start[axis] + along.length, samples.box.start[axis] + samples.box.size[axis]) - part.start[axis];
      if (part.size[axis] <= 0 || !samples.box.Contains(part))
      {
        continue;
      }
      double * values = &along.values[n * along.length + part.start[axis] - start[axis]];
      load(samples.At(part.start, along.runs[n].channel), samples.stride[axis], part.size[axis], values);
      const auto * shown = mask ? static_cast<const std::uint8_t *>(mask->At(part.start)) : nullptr;
      for (std::int64_t i = 0; i < part.size[axis]; ++i)
      {
        const bool visible = !mask || shown[i * mask->stride[axis]] != 0;
        const bool finite = visible && std::isfinite(values[i]);
        values[i] = finite ? values[i] : NAN;
        along.visibleCount += int{ visible };
        along.finiteCount += int{ finite };
      }
    }
  }
}

std::optional<LineSpectrum>
Survey::SpectrumAlong(unsigned int axis) const
{
  const Axis & along = m_Axes.at(axis);
  WelchSum     sum;
  if (2 * along.finiteCount <= along.visibleCount)
  {
    return std::nullopt;
  }
  std::vector<double> values(along.length);
  for (std::size_t n = 0; n < along.runs.size(); ++n)
  {
    std::copy_n(&along.values[n * along.length], along.length, values.begin());
    if (along.runs[n].isReversed)
    {
      std::reverse(values.begin(), values.end());
    }
    if (const Span known = LongestKnown(values.data(), along.length); known.count >= ShortestSurveyRun)
    {
      sum.Add(values.data() + known.first, known.count);
    }
  }
  if (sum.GetCount() < FewestSurveySamples)
  {
    return std::nullopt;
  }
  const LineSpectrum spectrum = sum.Finish();
  return std::isnormal(spectrum.Variance()) ? std::optional(spectrum) : std::nullopt;
}

Model
Survey::Settle(Model model) const
{
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    if (Kernel & kernel = model.kernels[axis]; KindOf(kernel) == KernelKind::Automatic)
    {
      const auto spectrum = axis < m_Axes.size() ? SpectrumAlong(axis) : std::nullopt;
      kernel = spectrum ? ChooseMember(kernel, *spectrum, m_LongAxisCount) : Kernel();
    }
  }
  return PlaceholderFor(model);
}

bool
NeedsSurvey(const Model & model)
{
  return std::any_of(model.kernels.begin(), model.kernels.end(), [](const Kernel & kernel) {
    return KindOf(kernel) == KernelKind::Automatic;
  });
}

Model
PlaceholderFor(Model model)
{
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const KernelData & data = KernelAccess::Data(model.kernels[axis]);
    if (data.kind != KernelKind::Single)
    {
      const std::size_t member = data.kind == KernelKind::ByAxis ? axis : data.members.size() - 1;
      model.kernels[axis] = member < data.members.size() ? Kernel(data.members[member]) : Kernel();
    }
  }
  return model;
}

Kernel
KernelOf(const Model & model, unsigned int dimension)
{
  return MakeByAxis({ model.kernels.begin(), model.kernels.begin() + dimension });
}
} // namespace ginterp::detail
