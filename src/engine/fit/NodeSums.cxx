// B^2 and B^3 / S are both products of one factor for each axis. So the points of a row are first added up in one line
// of nodes, the lines of a slice in one plane, and so on. A point on a grid then costs only the taps of axis 0. One
// that shares no coordinate with the point before it costs all the taps, as in the plain sum.
#include "engine/fit/NodeSums.h"

#include "engine/fit/SplineBasis.h"

#include <numeric>

namespace ginterp::detail
{
namespace
{
/** One axis's factors of the sums: for each tap, one for each of the VSums sums of a node. */
template <int VSums>
class AxisFactors
{
public:
  using Room = std::array<double, std::size_t{ Kernel::MaximumSupport } * VSums>;

  struct Taps
  {
    std::int64_t   first;
    const double * factors;
  };

  AxisFactors(SplineBasis basis, std::int64_t pixels)
    : m_Basis(std::move(basis))
    , m_Length(m_Basis.GetTaps() * VSums)
    , m_Pixels(static_cast<double>(pixels))
    , m_First(pixels)
    , m_Table(pixels * m_Length)
  {
    for (std::int64_t x = 0; x < pixels; ++x)
    {
      m_First[x] = Compute(static_cast<double>(x), &m_Table[x * m_Length]);
    }
  }

  int
  GetTaps() const
  {
    return m_Basis.GetTaps();
  }

  /** From the table on a pixel, and otherwise in `room`. */
  Taps
  At(double x, Room & room) const
  {
    if (x >= 0 && x < m_Pixels)
    {
      if (const auto pixel = static_cast<std::int64_t>(x); static_cast<double>(pixel) == x)
      {
        return { m_First[pixel], &m_Table[pixel * m_Length] };
      }
    }
    return { Compute(x, room.data()), room.data() };
  }

private:
  std::int64_t
  Compute(double x, double * factors) const
  {
    double             weights[Kernel::MaximumSupport];
    const std::int64_t first = m_Basis.Weigh(x, weights);
    const double       squares = std::inner_product(weights, weights + GetTaps(), weights, 0.0);
    for (int tap = 0; tap < GetTaps(); ++tap, factors += VSums)
    {
      factors[0] = weights[tap] * weights[tap];
      std::fill(factors + 1, factors + VSums, factors[0] * weights[tap] / squares);
    }
    return first;
  }

  SplineBasis               m_Basis;
  std::int64_t              m_Length;
  double                    m_Pixels;
  std::vector<std::int64_t> m_First;
  std::vector<double>       m_Table;
};

/** Zeros in double. */
Pixels
ZeroSums(const Box & box, std::int64_t channels)
{
  Pixels sums(ScalarType::Float64, box, channels);
  std::fill_n(static_cast<double *>(sums.GetBuffer().data), box.Count() * channels, 0.0);
  return sums;
}

/** Adds up the points of one task. */
template <int VSums>
class NodeAdder
{
public:
  using Factors = AxisFactors<VSums>;

  /** The points touch no node beyond `nodes`. */
  NodeAdder(const std::vector<Factors> & axes, const Box & nodes)
    : m_Axes(axes)
  {
    Box box;
    for (unsigned int axis = 0; axis < axes.size(); ++axis)
    {
      SetSpan(box, axis, SpanOf(nodes, axis));
      m_Sums[axis] = ZeroSums(box, VSums);
    }
  }

  void
  Add(const DataBatch & batch)
  {
    const PointBatch & points = batch.points;
    for (int begin = 0; begin < points.count;)
    {
      MoveTo(points.Get(begin));
      int end = points.count;
      for (unsigned int axis = 1; axis < m_Axes.size(); ++axis)
      {
        const double * x = points.coordinate[axis];
        end = static_cast<int>(std::find_if(x + begin + 1, x + end, [&](double y) { return y != x[begin]; }) - x);
      }
      constexpr int cubicTaps = 4;
      if (m_Axes[0].GetTaps() == cubicTaps)
      {
        AddRun(batch, begin, end, std::integral_constant<int, cubicTaps>{});
      }
      else
      {
        AddRun(batch, begin, end, m_Axes[0].GetTaps());
      }
      begin = end;
    }
  }

  Pixels
  Finish()
  {
    for (unsigned int axis = 1; axis < m_Axes.size(); ++axis)
    {
      SpreadAlong(axis);
    }
    return m_Sums[m_Axes.size() - 1];
  }

private:
  /** Spreads the line, the plane and so on, as far as the next point does not lie in them. */
  void
  MoveTo(const Vector & point)
  {
    auto last = static_cast<unsigned int>(m_Axes.size() - 1);
    while (last > 0 && point[last] == m_Position[last])
    {
      --last;
    }
    for (unsigned int axis = 1; axis <= last; ++axis)
    {
      SpreadAlong(axis);
    }
    m_Position = point;
  }

  /** The points begin ... end-1 lie on one row. */
  template <typename TTaps>
  void
  AddRun(const DataBatch & batch, int begin, int end, TTaps taps)
  {
    auto *       line = static_cast<double *>(m_Sums[0].GetBuffer().data);
    std::int64_t lowest = std::numeric_limits<std::int64_t>::max();
    std::int64_t highest = 0;
    for (int i = begin; i < end; ++i)
    {
      double terms[VSums]{ batch.weights[i] };
      for (int sum = 1; sum < VSums; ++sum)
      {
        terms[sum] = batch.weights[i] * batch.values[sum - 1][i];
      }
      const auto [first, factors] = m_Axes[0].At(batch.points.coordinate[0][i], m_Room);
      AddProducts(factors, terms, taps, line + first * VSums);
      lowest = std::min(lowest, first);
      highest = std::max(highest, first);
    }
    Box touched;
    SetSpan(touched, 0, { lowest, highest - lowest + taps });
    Touch(0, touched);
  }

  /** To each of `count` nodes, adds its own numbers times those that all share. */
  template <typename TCount>
  static void
  AddProducts(const double * __restrict own, const double * __restrict shared, TCount count, double * __restrict nodes)
  {
    for (std::int64_t node = 0; node < count; ++node)
    {
      for (int sum = 0; sum < VSums; ++sum)
      {
        nodes[node * VSums + sum] += own[node * VSums + sum] * shared[sum];
      }
    }
  }

  /** Moves the sums over the axes before this one into those that have this axis too. */
  void
  SpreadAlong(unsigned int axis)
  {
    std::optional<Box> touched = std::exchange(m_Touched[axis - 1], std::nullopt);
    if (!touched)
    {
      return;
    }
    const OutputBuffer & from = m_Sums[axis - 1].GetBuffer();
    const OutputBuffer & to = m_Sums[axis].GetBuffer();
    const int            taps = m_Axes[axis].GetTaps();
    const auto           along = m_Axes[axis].At(m_Position[axis], m_Room);
    const std::int64_t   length = touched->size[0];
    ForEachRow(*touched, [&](Index node) {
      double * row = static_cast<double *>(from.data) + from.OffsetOf(node);
      node[axis] = along.first;
      double * sums = static_cast<double *>(to.data) + to.OffsetOf(node);
      for (int tap = 0; tap < taps; ++tap)
      {
        AddProducts(row, along.factors + tap * VSums, length, sums + tap * to.stride[axis]);
      }
      std::fill_n(row, length * VSums, 0.0);
    });
    SetSpan(*touched, axis, { along.first, taps });
    Touch(axis, *touched);
  }

  void
  Touch(unsigned int axis, const Box & nodes)
  {
    m_Touched[axis] = HullOf(m_Touched[axis].value_or(nodes), nodes);
  }

  const std::vector<Factors> & m_Axes;
  typename Factors::Room       m_Room{};
  Vector                       m_Position{};

  /** For each axis: the sums that have the axes up to it, and their part that is not zero. */
  std::array<Pixels, MaximumDimension>             m_Sums;
  std::array<std::optional<Box>, MaximumDimension> m_Touched;
};

/** The nodes that the batches begin ... end-1 can touch. Points in an image's order touch only a slab. */
Box
NodesOfBatches(const SplineSpace & space, const DataReader & reader, std::int64_t begin, std::int64_t end)
{
  Vector     low;
  Vector     high;
  PointBatch points;
  low.fill(std::numeric_limits<double>::max());
  high.fill(std::numeric_limits<double>::lowest());
  for (std::int64_t n = begin; n < end; ++n)
  {
    reader.ReadPoints(reader.GetBatches()[n], points);
    IncludePoints(points, low, high);
  }

  const unsigned int last = space.dimension - 1;
  const SplineBasis  basis(space.axes[last], space.rim);
  double             unused[Kernel::MaximumSupport];
  const std::int64_t first = basis.Weigh(low[last], unused);
  Box                nodes = space.NodeBox();
  SetSpan(nodes, last, { first, basis.Weigh(high[last], unused) - first + basis.GetTaps() });
  return nodes;
}

template <int VSums>
std::vector<Pixels>
PartialSumsOf(const SplineSpace & space, const SplineData & data, const Executor & executor)
{
  std::vector<AxisFactors<VSums>> axes;
  for (const SplineBasis & basis : BasesOf(space))
  {
    axes.emplace_back(basis, space.axes[axes.size()].pixels);
  }

  // Each task has sums of its own. Where a whole lattice is small beside its points, finding their slab does not pay.
  constexpr std::int64_t mostTasks = 16;
  constexpr std::int64_t leastPointsPerTask = 1 << 15;
  constexpr std::int64_t manyPointsPerNode = 8;
  const Box              allNodes = space.NodeBox();
  const std::int64_t     pointCount = data.values.box.Count();
  const std::int64_t     tasks =
    std::clamp<std::int64_t>(pointCount / std::max(leastPointsPerTask, allNodes.Count()), 1, mostTasks);
  const bool findsSlabs = tasks > 1 && pointCount / tasks < manyPointsPerNode * allNodes.Count();

  const DataReader    reader(data, space.dimension);
  const Tiling &      batches = reader.GetBatches();
  std::vector<Pixels> parts(tasks);
  executor.Run(tasks, [&](std::int64_t task) {
    const FlushDenormals flush;
    const std::int64_t   begin = batches.Count() * task / tasks;
    const std::int64_t   end = batches.Count() * (task + 1) / tasks;
    NodeAdder<VSums>     adder(axes, findsSlabs ? NodesOfBatches(space, reader, begin, end) : allNodes);
    DataBatch            batch;
    for (std::int64_t n = begin; n < end; ++n)
    {
      reader.Read(batches[n], batch);
      adder.Add(batch);
    }
    parts[task] = adder.Finish();
  });
  return parts;
}
} // namespace

Pixels
NodeSumsOf(const SplineSpace & space, const SplineData & data, const Executor & executor)
{
  constexpr std::array byChannels{ &PartialSumsOf<2>, &PartialSumsOf<3>, &PartialSumsOf<4>, &PartialSumsOf<5> };
  static_assert(byChannels.size() == MostSplineChannels);
  const std::vector<Pixels> parts = byChannels.at(data.values.channels - 1)(space, data, executor);
  if (parts.size() == 1 && parts.front().GetBuffer().box == space.NodeBox())
  {
    return parts.front();
  }

  Pixels               total = ZeroSums(space.NodeBox(), data.values.channels + 1);
  const OutputBuffer & sums = total.GetBuffer();
  for (const Pixels & pixels : parts)
  {
    const OutputBuffer & part = pixels.GetBuffer();
    ForEachRow(part.box, [&](const Index & node) {
      const auto * from = static_cast<const double *>(part.At(node));
      auto *       to = static_cast<double *>(sums.At(node));
      std::transform(to, to + part.stride[1], from, to, std::plus<>());
    });
  }
  return total;
}
} // namespace ginterp::detail
