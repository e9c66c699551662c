#include "engine/prefilter/NonSeparableCoefficients.h"

#include "engine/image/Convert.h"
#include "engine/geometry/Folding.h"
#include "engine/image/Rows.h"
#include "engine/prefilter/Holes.h"
#include "kernels/NonSeparablePrefilter.h"
#include "ginterp/detail/geometry/OnSample.h"

#include <cmath>

namespace ginterp::detail
{
namespace
{
/** The samples' indices from 0, and enough around them for every tap of a folded coordinate. */
Box
PaddedBox(const Box & box, const NonSeparableKernel & kernel)
{
  const std::int64_t margin = kernel.GetSupport() / 2 + 1;
  return { { -margin, -margin, 0, 0 }, { box.size[0] + 2 * margin, box.size[1] + 2 * margin, 1, 1 } };
}

/** The side of the Fourier transforms along an axis. Each loses the prefilter's reach at both ends. */
int
TransformSize(std::int64_t size, int reach)
{
  return NextPowerOfTwo(static_cast<int>(std::min<std::int64_t>(size + 2 * reach, std::max(4 * reach, 128))));
}

/** A 2-D inverse does not factor into recursions, so it is applied to tiles of the extended image by overlap-save.
 * The margin is computed, not mirrored: a kernel that follows a diagonal has no mirror symmetry. */
class PlanePrefilter
{
public:
  PlanePrefilter(const NonSeparableKernel & kernel, const Box & box, Boundary boundary)
    : m_Size(box.size)
    , m_Padded(PaddedBox(box, kernel))
    , m_Boundary(boundary)
    , m_Reach(kernel.GetPrefilterReach())
    , m_Width(TransformSize(m_Padded.size[0], m_Reach))
    , m_Height(TransformSize(m_Padded.size[1], m_Reach))
    , m_Response(PrefilterResponse(kernel, m_Width, m_Height))
  {}

  /** `patched` is `samples` with its holes filled. Where `samples` is not finite, the coefficient is NaN. */
  std::vector<double>
  Apply(const double * patched, const double * samples, const Executor & executor) const
  {
    std::vector<double> coefficients(m_Padded.Count());
    const Tiling        tiling(m_Padded, { m_Width - 2 * m_Reach, m_Height - 2 * m_Reach, 1, 1 });
    executor.Run(tiling.Count(), [&](std::int64_t n) {
      const Box   tile = tiling[n];
      FourierGrid grid(m_Width, m_Height);
      for (int y = -m_Reach; y < m_Height - m_Reach; ++y)
      {
        for (int x = -m_Reach; x < m_Width - m_Reach; ++x)
        {
          grid(x, y) = patched[SampleAt(tile.start[0] + x, tile.start[1] + y)];
        }
      }
      grid.Transform();
      auto & values = grid.GetValues();
      std::transform(values.begin(), values.end(), m_Response.GetValues().begin(), values.begin(), std::multiplies<>());
      grid.InverseTransform();
      for (int y = 0; y < tile.size[1]; ++y)
      {
        double * row = &coefficients[(tile.start[1] + y - m_Padded.start[1]) * m_Padded.size[0]];
        for (int x = 0; x < tile.size[0]; ++x)
        {
          const bool finite = std::isfinite(samples[SampleAt(tile.start[0] + x, tile.start[1] + y)]);
          row[tile.start[0] + x - m_Padded.start[0]] = finite ? grid(x, y).real() : std::nan("");
        }
      }
    });
    return coefficients;
  }

private:
  std::int64_t
  SampleAt(std::int64_t x, std::int64_t y) const
  {
    return FoldIndex(y, m_Size[1], m_Boundary) * m_Size[0] + FoldIndex(x, m_Size[0], m_Boundary);
  }

  Index       m_Size;
  Box         m_Padded;
  Boundary    m_Boundary;
  int         m_Reach;
  int         m_Width;
  int         m_Height;
  FourierGrid m_Response;
};

} // namespace

NonSeparableCoefficients::NonSeparableCoefficients(const InputBuffer &                samples,
                                                   NonSeparableKernel                 kernel,
                                                   Boundary                           boundary,
                                                   const Executor &                   executor,
                                                   const std::optional<InputBuffer> & mask,
                                                   bool                               spoilsSupport)
  : m_Kernel(std::move(kernel))
  , m_Boundary(boundary)
  , m_Box(samples.box)
  , m_Padded(PaddedBox(m_Box, m_Kernel))
{
  if (m_Box.size[2] > 1 || m_Box.size[3] > 1)
  {
    throw Error("A non-separable kernel is for 2-D images; for a volume, choose a separable kernel.");
  }
  const Reach          reach{ m_Kernel.GetSupport() / 2 + m_Kernel.GetPrefilterReach() };
  const HoleFilling    filling({ reach, reach }, boundary, ScalarType::Float64);
  const PlanePrefilter prefilter(m_Kernel, m_Box, boundary);
  const auto           load = SelectRowConverters<double>(samples.type).load;
  for (std::int64_t channel = 0; channel < samples.channels; ++channel)
  {
    InputBuffer plane = samples;
    plane.data = samples.At(m_Box.start, channel);
    plane.channels = 1;
    const Patched<double> patched(plane, mask, filling);
    const auto *          filled = static_cast<const double *>(patched.GetSamples().data);

    std::vector<double> & values = m_Samples.emplace_back(m_Box.Count());
    std::int64_t          position = 0;
    ForEachRow(m_Box, [&](const Index & first) {
      load(plane.At(first), plane.stride[0], m_Box.size[0], &values[position]);
      for (std::int64_t i = 0; i < m_Box.size[0]; ++i, ++position)
      {
        const bool masked = mask && static_cast<const std::uint8_t *>(mask->At(first))[i * mask->stride[0]] == 0;
        values[position] = masked ? filled[position] : values[position];
      }
    });
    m_Coefficients.push_back(prefilter.Apply(
      filled, spoilsSupport ? values.data() : filled, executor.Part(1.0 / static_cast<double>(samples.channels))));
  }
}

double
NonSeparableCoefficients::Evaluate(double x, double y, std::int64_t channel) const
{
  x = FoldCoordinate(x - static_cast<double>(m_Box.start[0]), m_Box.size[0], m_Boundary).position;
  y = FoldCoordinate(y - static_cast<double>(m_Box.start[1]), m_Box.size[1], m_Boundary).position;
  if (IsOnSample(x) && IsOnSample(y))
  {
    return m_Samples[channel][FoldIndex(std::llround(y), m_Box.size[1], m_Boundary) * m_Box.size[0] +
                              FoldIndex(std::llround(x), m_Box.size[0], m_Boundary)];
  }

  // All pieces share the offset, so their polynomials are summed first and evaluated once.
  constexpr int mostTerms = NonSeparableKernel::MaximumDegree + 1;
  const int     support = m_Kernel.GetSupport();
  const int     terms = m_Kernel.GetDegree() + 1;
  const auto    column = static_cast<std::int64_t>(std::floor(x));
  const auto    row = static_cast<std::int64_t>(std::floor(y));
  double        sum[mostTerms * mostTerms];
  std::fill_n(sum, terms * terms, 0.0);
  const double * piece = m_Kernel.GetCoefficients().data();
  for (int j = 0; j < support; ++j)
  {
    const double * last = &m_Coefficients[channel][(row + support / 2 - j - m_Padded.start[1]) * m_Padded.size[0] +
                                                   column + support / 2 - m_Padded.start[0]];
    for (int i = 0; i < support; ++i, piece += terms * terms)
    {
      for (int n = 0; n < terms * terms; ++n)
      {
        sum[n] += last[-i] * piece[n];
      }
    }
  }
  double value = 0;
  for (int q = terms - 1; q >= 0; --q)
  {
    double along = 0;
    for (int p = terms - 1; p >= 0; --p)
    {
      along = along * (x - static_cast<double>(column)) + sum[q * terms + p];
    }
    value = value * (y - static_cast<double>(row)) + along;
  }
  return value;
}

std::int64_t
NonSeparableWorkingMemory(const NonSeparableKernel & kernel, const InputBuffer & input, unsigned int threads)
{
  const Box          padded = PaddedBox(input.box, kernel);
  const int          reach = kernel.GetPrefilterReach();
  const std::int64_t transform =
    std::int64_t{ TransformSize(padded.size[0], reach) } * TransformSize(padded.size[1], reach);
  // Samples and coefficients for each channel, the filling of one channel's holes, and the transforms.
  constexpr std::int64_t real = sizeof(double);
  return real * padded.Count() * (2 * input.channels + 3) + 2 * real * transform * (threads + 1);
}
} // namespace ginterp::detail
