#include "engine/fit/SplineBasis.h"
#include "engine/image/Convert.h"
#include "engine/image/Rows.h"

namespace ginterp::detail
{
namespace
{
/** The weights of the nodes at each pixel of an axis. */
struct PixelWeights
{
  PixelWeights(const SplineBasis & basis, std::int64_t pixels)
    : taps(basis.GetTaps())
    , first(pixels)
    , weights(pixels * taps)
  {
    for (std::int64_t x = 0; x < pixels; ++x)
    {
      first[x] = basis.Weigh(static_cast<double>(x), &weights[x * taps]);
    }
  }

  int                       taps;
  std::vector<std::int64_t> first;
  std::vector<double>       weights;
};

Pixels
InDouble(const InputBuffer & lattice)
{
  Pixels copy(ScalarType::Float64, lattice.box, lattice.channels);
  SelectRowConverters<double>(lattice.type)
    .load(lattice.data, 1, lattice.box.Count() * lattice.channels, static_cast<double *>(copy.GetBuffer().data));
  return copy;
}

/** Sums over the last axis first, so that a pixel costs only the taps of axis 0. It serves one thread. */
class GridEvaluator
{
public:
  GridEvaluator(const std::vector<PixelWeights> & axes, const InputBuffer & nodes, const OutputBuffer & image)
    : m_Axes(axes)
    , m_Nodes(nodes)
    , m_Image(image)
    , m_Sums(axes.size())
  {
    m_Sums[0].resize(image.box.size[0] * image.channels);
    for (std::size_t axis = 1; axis < axes.size(); ++axis)
    {
      m_Sums[axis].resize(nodes.stride[axis]);
    }
  }

  /** Fills the pixels whose indices from `axis` on are those of `pixel`. The later axes of `nodes` have been summed. */
  void
  Fill(unsigned int axis, const double * nodes, Index pixel) // NOLINT(misc-no-recursion): once for each axis
  {
    const PixelWeights &  own = m_Axes[axis];
    std::vector<double> & sums = m_Sums[axis];
    const auto            count = static_cast<std::int64_t>(sums.size());
    std::fill(sums.begin(), sums.end(), 0.0);
    for (int tap = 0; tap < own.taps; ++tap)
    {
      const double   weight = own.weights[pixel[axis] * own.taps + tap];
      const double * layer = nodes + (own.first[pixel[axis]] + tap) * count;
      for (std::int64_t i = 0; i < count; ++i)
      {
        sums[i] += weight * layer[i];
      }
    }

    if (axis == 1)
    {
      FillRow(sums.data(), pixel);
      return;
    }
    for (pixel[axis - 1] = 0; pixel[axis - 1] < m_Image.box.size[axis - 1]; ++pixel[axis - 1])
    {
      Fill(axis - 1, sums.data(), pixel);
    }
  }

private:
  void
  FillRow(const double * nodes, const Index & pixel)
  {
    constexpr int cubicTaps = 4;
    const int     taps = m_Axes[0].taps;
    if (taps == cubicTaps)
    {
      SumRow(nodes, std::integral_constant<int, cubicTaps>{});
    }
    else
    {
      SumRow(nodes, taps);
    }
    m_Store(m_Sums[0].data(), static_cast<std::int64_t>(m_Sums[0].size()), m_Image.At(pixel), 1);
  }

  template <typename TTaps>
  void
  SumRow(const double * nodes, TTaps taps)
  {
    const std::int64_t channels = m_Nodes.channels;
    for (std::int64_t channel = 0; channel < channels; ++channel)
    {
      for (std::int64_t x = 0; x < m_Image.box.size[0]; ++x)
      {
        const double * node = nodes + m_Axes[0].first[x] * channels + channel;
        const double * weights = &m_Axes[0].weights[x * taps];
        double         sum = 0;
        for (int tap = 0; tap < taps; ++tap)
        {
          sum += weights[tap] * node[tap * channels];
        }
        m_Sums[0][x * channels + channel] = sum;
      }
    }
  }

  const std::vector<PixelWeights> & m_Axes;
  const InputBuffer &               m_Nodes;
  const OutputBuffer &              m_Image;
  const RowStorer<double>           m_Store{ SelectRowConverters<double>(m_Image.type).store };
  std::vector<std::vector<double>>  m_Sums; // by axis: what is left once that axis has been summed
};
} // namespace

void
EvaluateSpline(const SplineSpace &  space,
               const InputBuffer &  lattice,
               const OutputBuffer & image,
               const Executor &     executor)
{
  std::vector<PixelWeights> axes;
  for (const SplineBasis & basis : BasesOf(space))
  {
    axes.emplace_back(basis, space.axes[axes.size()].pixels);
  }
  const Pixels      copy = InDouble(lattice);
  const InputBuffer nodes = copy.GetBuffer().ReadOnly();

  constexpr std::int64_t slicesPerTask = 8;
  const unsigned int     last = space.dimension - 1;
  Index                  shape = image.box.size;
  shape[last] = slicesPerTask;
  const Tiling slabs(image.box, shape);
  executor.Run(slabs.Count(), [&](std::int64_t n) {
    GridEvaluator evaluator(axes, nodes, image);
    const Box     slab = slabs[n];
    for (Index pixel = slab.start; pixel[last] < slab.start[last] + slab.size[last]; ++pixel[last])
    {
      evaluator.Fill(last, static_cast<const double *>(nodes.data), pixel);
    }
  });
}
} // namespace ginterp::detail
