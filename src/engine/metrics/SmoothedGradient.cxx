#include "engine/metrics/SmoothedGradient.h"

#include "base/FlushDenormals.h"
#include "base/Memory.h"
#include "engine/image/HalfFilter.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
namespace
{
/** The impulse response of Deriche's recursive Gaussian (1993), or of its derivative, with the constants that ITK uses:
 * two damped waves. It is cut where it falls to 1e-8, and scaled to keep a constant or to give a ramp its slope. */
HalfFilter
DericheFilter(double sigma, bool derivative)
{
  constexpr double frequency[]{ 0.6681, 2.0787 };
  constexpr double decay[]{ 1.3932, 1.3732 };
  constexpr double cosines[2][2]{ { 1.3530, -0.3531 }, { -0.6724, 0.6724 } };
  constexpr double sines[2][2]{ { 1.8151, 0.0902 }, { -3.4327, 0.6100 } };

  constexpr double reachInSigmas = 14;
  HalfFilter       filter{ std::vector<double>(static_cast<std::size_t>(reachInSigmas * sigma) + 1),
                     derivative ? -1.0 : 1.0 };
  double           response = 0;
  for (std::size_t n = 0; n < filter.taps.size(); ++n)
  {
    const double x = static_cast<double>(n) / sigma;
    for (int wave = 0; wave < 2; ++wave)
    {
      filter.taps[n] += (n == 0 ? 0.5 : 1) * std::exp(-decay[wave] * x) *
                        (cosines[derivative][wave] * std::cos(frequency[wave] * x) +
                         sines[derivative][wave] * std::sin(frequency[wave] * x));
    }
    response += 2 * filter.taps[n] * (derivative ? static_cast<double>(n) : 1);
  }
  std::for_each(filter.taps.begin(), filter.taps.end(), [&](double & tap) { tap /= response; });
  return filter;
}

/** Makes one slice across the last axis at a time. A 2-D image has slices of one row. */
class SliceFilter
{
public:
  SliceFilter(const MetricImage & image, unsigned int dimension, double smoothing)
    : m_Samples(image.GetSamples())
    , m_Dimension(dimension)

  {
    const double sigma = *std::max_element(image.grid.spacing.begin(), image.grid.spacing.begin() + dimension);
    for (unsigned int axis = 0; axis < dimension; ++axis)
    {
      const double width = smoothing * sigma / std::abs(image.grid.spacing[axis]);
      m_Filters[axis] = { DericheFilter(width, false), DericheFilter(width, true) };
      for (unsigned int row = 0; row < dimension; ++row)
      {
        m_ToPhysical[row][axis] = image.grid.direction[row][axis] * sigma / image.grid.spacing[axis];
      }
    }
  }

  void
  Run(std::int64_t slice, float * gradient) const
  {
    const unsigned int last = m_Dimension - 1;
    const std::int64_t width = m_Samples.box.size[0];
    const std::int64_t count = m_Samples.stride[last];
    const std::int64_t height = count / width;

    // The slice, smoothed across the slices, and differentiated. A part stays in the cache from one to the other.
    const auto slices = AllocateAligned<double>(2 * count);
    const auto filterAcrossSlices = [&](const auto * samples) {
      constexpr std::int64_t partLength = 256;
      for (std::int64_t first = 0; first < count; first += partLength)
      {
        for (const int order : { 0, 1 })
        {
          FilterAcross(m_Filters[last][order],
                       { samples + first, count, m_Samples.box.size[last], std::min(partLength, count - first) },
                       slice,
                       &slices[order * count + first]);
        }
      }
    };
    if (m_Samples.type == ScalarType::Float32)
    {
      filterAcrossSlices(static_cast<const float *>(m_Samples.data));
    }
    else
    {
      filterAcrossSlices(static_cast<const double *>(m_Samples.data));
    }

    const auto          margin = static_cast<std::int64_t>(m_Filters[0][0].taps.size());
    std::vector<double> padded(width + 2 * margin);
    std::vector<double> slopes(3 * width);
    double *            row = &padded[margin];
    for (std::int64_t y = 0; y < height; ++y)
    {
      for (unsigned int axis = 0; axis < m_Dimension; ++axis)
      {
        const double * source = &slices[axis == last ? count : 0];
        if (m_Dimension == 3)
        {
          FilterAcross(m_Filters[1][axis == 1], { source, width, height, width }, y, row);
        }
        else
        {
          std::copy_n(source, width, row);
        }
        std::fill_n(padded.data(), margin, row[0]);
        std::fill_n(row + width, margin, row[width - 1]);
        FilterAcross(m_Filters[0][axis == 0], { padded.data(), 1, 2 * margin, width }, margin, &slopes[axis * width]);
      }
      float * results = gradient + (slice * count + y * width) * m_Dimension;
      m_Dimension == 3 ? ToPhysical<3>(slopes.data(), width, results) : ToPhysical<2>(slopes.data(), width, results);
    }
  }

private:
  /** From one row of slopes for each axis to a row of vectors. */
  template <int VDimension>
  void
  ToPhysical(const double * slopes, std::int64_t width, float * vectors) const
  {
    for (std::int64_t x = 0; x < width; ++x)
    {
      for (int axis = 0; axis < VDimension; ++axis)
      {
        const Vector & to = m_ToPhysical[axis];
        vectors[x * VDimension + axis] =
          static_cast<float>(to[0] * slopes[x] + to[1] * slopes[width + x] + to[2] * slopes[2 * width + x]);
      }
    }
  }

  InputBuffer                              m_Samples;
  unsigned int                             m_Dimension;
  std::array<std::array<HalfFilter, 2>, 3> m_Filters{}; // by axis and order of derivative
  Matrix                                   m_ToPhysical{};
};
} // namespace

Pixels
SmoothedGradientOf(const MetricImage & image, unsigned int dimension, double smoothing, const Executor & executor)
{
  const std::int64_t count = image.GetSamples().box.Count();
  Pixels             gradient(ScalarType::Float32, { {}, { count + 1, 1, 1, 1 } }, dimension);
  auto *             values = static_cast<float *>(gradient.GetBuffer().data);
  std::fill_n(values + count * dimension, dimension, 0.0F);
  const SliceFilter filter(image, dimension, smoothing);
  executor.Run(image.GetSamples().box.size[dimension - 1], [&](std::int64_t slice) {
    const FlushDenormals flush;
    filter.Run(slice, values);
  });
  return gradient;
}
} // namespace ginterp::detail
