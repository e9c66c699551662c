#include "base/Text.h"
#include "engine/fit/NodeSums.h"
#include "engine/fit/SplineBasis.h"


namespace ginterp::detail
{
namespace
{
/** ITK leaves a node at zero unless its sum of squares exceeds a tenth of float's epsilon. */
constexpr double NegligibleSum = 0.1 * std::numeric_limits<float>::epsilon();

double *
NodeAt(const Pixels & lattice, const Index & node)
{
  return static_cast<double *>(lattice.GetBuffer().At(node));
}

Spline
FitOneLevel(const SplineSpace & space, const SplineData & data, const Executor & executor)
{
  const std::int64_t channels = data.values.channels;
  const Pixels       allSums = NodeSumsOf(space, data, executor);
  Spline             spline{ space, Pixels(ScalarType::Float64, space.NodeBox(), channels) };
  const double *     sums = NodeAt(allSums, {});
  double *           node = NodeAt(spline.lattice, {});
  for (std::int64_t n = space.NodeBox().Count(); n > 0; --n, sums += channels + 1, node += channels)
  {
    const double factor = std::abs(sums[0]) > NegligibleSum ? 1 / sums[0] : 0;
    for (std::int64_t channel = 0; channel < channels; ++channel)
    {
      const double value = factor * sums[channel + 1];
      node[channel] = std::isfinite(value) ? value : 0;
    }
  }
  return spline;
}

/** The same function with twice the spans along one axis. By the two-scale relation of the B-spline of degree n, the
 * coarse node i gives the fine node 2i - n + k the share C(n + 1, k) / 2^n. */
Spline
Refined(const Spline & coarse, unsigned int axis)
{
  const std::int64_t channels = coarse.lattice.GetBuffer().channels;
  const int          degree = coarse.space.axes[axis].degree;
  Spline             fine{ coarse.space, {} };
  fine.space.axes[axis].spans *= 2;
  fine.lattice = Pixels(ScalarType::Float64, fine.space.NodeBox(), channels);

  std::vector<double> shares{ std::ldexp(1.0, -degree) };
  for (int k = 0; k <= degree; ++k)
  {
    shares.push_back(shares.back() * (degree + 1 - k) / (k + 1));
  }
  ForEachIndex(fine.space.NodeBox(), [&](const Index & node) {
    double * sums = NodeAt(fine.lattice, node);
    std::fill_n(sums, channels, 0.0);
    for (std::int64_t k = (node[axis] + degree) % 2; k <= degree + 1; k += 2)
    {
      Index parent = node;
      parent[axis] = (node[axis] + degree - k) / 2;
      const double * values = NodeAt(coarse.lattice, parent);
      for (std::int64_t channel = 0; channel < channels; ++channel)
      {
        sums[channel] += shares[k] * values[channel];
      }
    }
  });
  return fine;
}

/** Takes the spline's value at a point from each channel of `residual`. */
void
SubtractAt(const Spline & spline, const std::vector<SplineBasis> & bases, const Vector & point, double * residual)
{
  Box    taps;
  double weights[MaximumDimension][Kernel::MaximumSupport];
  for (unsigned int axis = 0; axis < bases.size(); ++axis)
  {
    SetSpan(taps, axis, { bases[axis].Weigh(point[axis], weights[axis]), bases[axis].GetTaps() });
  }
  const OutputBuffer & lattice = spline.lattice.GetBuffer();
  ForEachIndex(taps, [&](const Index & node) {
    double weight = 1;
    for (unsigned int axis = 0; axis < bases.size(); ++axis)
    {
      weight *= weights[axis][node[axis] - taps.start[axis]];
    }
    const double * values = static_cast<const double *>(lattice.data) + lattice.OffsetOf(node);
    for (std::int64_t channel = 0; channel < lattice.channels; ++channel)
    {
      residual[channel] -= weight * values[channel];
    }
  });
}

/** The data's values, less the spline's. */
Pixels
ResidualsOf(const SplineData & data, const Spline & spline, const Executor & executor)
{
  Pixels                         residuals(ScalarType::Float64, data.values.box, data.values.channels);
  const std::vector<SplineBasis> bases = BasesOf(spline.space);
  const DataReader               reader(data, spline.space.dimension);
  ForEachBatch(Domain({ data.values.box }, std::nullopt), executor, [&] {
    return [&, read = DataBatch()](std::int64_t, const Box & batch) mutable {
      reader.Read(batch, read);
      double * residual = NodeAt(residuals, batch.start);
      for (int i = 0; i < read.points.count; ++i, residual += data.values.channels)
      {
        for (std::int64_t channel = 0; channel < data.values.channels; ++channel)
        {
          residual[channel] = read.values[channel][i];
        }
        SubtractAt(spline, bases, read.points.Get(i), residual);
      }
    };
  });
  return residuals;
}
} // namespace

Spline
FitSpline(const SplineSpace & space, int levels, const SplineData & data, const Executor & executor)
{
  RequireRange("A spline's dimension", space.dimension, 2, MaximumDimension);
  RequireRange("A spline's number of channels", static_cast<double>(data.values.channels), 1, MostSplineChannels);
  if (levels > 1 && data.borderWeight)
  {
    Refuse("A spline that keeps the border still has only one level.");
  }

  const Executor step = executor.Part(1.0 / (2 * levels - 1));
  Spline         spline = FitOneLevel(space, data, step);
  for (int level = 1; level < levels; ++level)
  {
    const Pixels residuals = ResidualsOf(data, spline, step);
    for (unsigned int axis = 0; axis < space.dimension; ++axis)
    {
      spline = Refined(spline, axis);
    }
    SplineData rest = data;
    rest.values = residuals.GetBuffer().ReadOnly();
    const Spline detail = FitOneLevel(spline.space, rest, step);

    double * nodes = NodeAt(spline.lattice, {});
    std::transform(nodes,
                   nodes + spline.space.NodeBox().Count() * data.values.channels,
                   NodeAt(detail.lattice, {}),
                   nodes,
                   std::plus<>());
  }
  return spline;
}
} // namespace ginterp::detail
