#include "base/Text.h"
#include "engine/geometry/Folding.h"
#include "engine/prefilter/Prefilter.h"
#include "engine/resize/Passes.h"
#include "ginterp/detail/resize/FunctionProjection.h"
#include "numerics/Numerics.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
namespace
{
/** A point where the function is evaluated, and the weight of its value in the inner products from `first` on. */
struct AxisNode
{
  double              position{};
  std::int64_t        first{};
  std::vector<double> weights;
};

/** Where the extended function takes its value at x from. Mirror and Clamp turn at the outer samples. */
double
FoldIntoDomain(double x, std::int64_t size, Boundary boundary)
{
  const double folded = FoldCoordinate(x, size, boundary).position;
  const auto   last = static_cast<double>(size - 1);
  if (boundary == Boundary::Mirror)
  {
    return std::min(std::abs(folded), 2 * last - folded);
  }
  return boundary == Boundary::Clamp ? std::clamp(folded, 0.0, last) : folded;
}

/** Gauss's rule for the products with the kernel's shifts, between the knots of the kernel and of the boundary rule. */
std::vector<AxisNode>
NodesOf(const Span & samples, const Kernel & kernel, Boundary boundary, unsigned int nodeCount)
{
  const auto start = static_cast<double>(samples.first);
  if (samples.count == 1)
  {
    return { { start, 0, { 1.0 } } };
  }
  const int  support = kernel.GetSupport();
  const bool foldsAtSamples = boundary == Boundary::Mirror || boundary == Boundary::Clamp;
  const int  cuts = foldsAtSamples == (support % 2 == 0) ? 1 : 2;
  const auto rule = GaussRule(nodeCount > 0 ? static_cast<int>(nodeCount) : kernel.GetDegree() + 2);

  std::vector<AxisNode> nodes;
  for (std::int64_t part = 0; part < (samples.count + support - 1) * cuts; ++part)
  {
    for (const Node & point : rule)
    {
      const std::int64_t cell = part / cuts;
      const double       t = (static_cast<double>(part % cuts) + point.position) / cuts;
      const double       x = static_cast<double>(cell) + t - support / 2.0;
      AxisNode           node{ start + FoldIntoDomain(x, samples.count, boundary),
                     std::max<std::int64_t>(cell - support + 1, 0),
                     {} };
      for (std::int64_t k = node.first; k <= std::min(cell, samples.count - 1); ++k)
      {
        node.weights.push_back(point.weight / cuts * EvaluatePolynomial(kernel.GetPieces()[cell - k], t));
      }
      nodes.push_back(std::move(node));
    }
  }
  return nodes;
}

/** The function's inner products with the shifts of the kernel, integrated one axis after the other. */
class Quadrature
{
public:
  explicit Quadrature(const FunctionProjection & projection)
    : m_Function(projection.function)
    , m_ToPhysical(projection.grid.IndexToPhysical())
  {
    const Box & box = projection.grid.box;
    for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
    {
      m_Nodes[axis] =
        NodesOf(SpanOf(box, axis), projection.model.kernels[axis], projection.model.boundary, projection.nodeCount);
      m_SliceSize[axis + 1] = m_SliceSize[axis] * box.size[axis];
      m_LastAxis = box.size[axis] > 1 ? axis : m_LastAxis;
      m_Start[axis] = static_cast<double>(box.start[axis]);
    }
  }

  /** Threads share the slices of the last axis, which are then added in a fixed order. */
  std::vector<double>
  Run(const Executor & executor) const
  {
    const std::vector<AxisNode> & nodes = m_Nodes[m_LastAxis];
    const auto                    count = static_cast<std::int64_t>(nodes.size());
    const std::int64_t            size = m_SliceSize[m_LastAxis];
    const std::int64_t            batch = std::min(count, std::max<std::int64_t>(32, (1 << 16) / size));

    std::vector<double> products(m_SliceSize.back());
    std::vector<double> slices(batch * size);
    for (std::int64_t first = 0; first < count; first += batch)
    {
      const std::int64_t tasks = std::min(batch, count - first);
      executor.Part(static_cast<double>(tasks) / static_cast<double>(count)).Run(tasks, [&](std::int64_t i) {
        Vector index = m_Start;
        index[m_LastAxis] = nodes[first + i].position;
        Integrate(m_LastAxis, index, &slices[i * size]);
      });
      for (std::int64_t i = 0; i < tasks; ++i)
      {
        Add(nodes[first + i], &slices[i * size], size, products.data());
      }
    }
    return products;
  }

private:
  static void
  Add(const AxisNode & node, const double * slice, std::int64_t size, double * products)
  {
    double * product = products + node.first * size;
    for (const double weight : node.weights)
    {
      for (std::int64_t i = 0; i < size; ++i)
      {
        *product++ += weight * slice[i];
      }
    }
  }

  /** Sets the products along the first `axisCount` axes, at `index` on the others. */
  void
  Integrate(unsigned int axisCount, Vector & index, double * products) const
  {
    if (axisCount == 0)
    {
      *products = m_Function(m_ToPhysical(index));
      if (!std::isfinite(*products))
      {
        throw Error("The function gave " + ToText(*products) + "; it must be finite all over the grid.");
      }
      return;
    }
    const unsigned int  axis = axisCount - 1;
    std::vector<double> slice(m_SliceSize[axis]);
    std::fill_n(products, m_SliceSize[axisCount], 0.0);
    for (const AxisNode & node : m_Nodes[axis])
    {
      index[axis] = node.position;
      Integrate(axis, index, slice.data());
      Add(node, slice.data(), m_SliceSize[axis], products);
    }
  }

  const std::function<double(const Vector &)> &       m_Function;
  Affine                                              m_ToPhysical;
  Vector                                              m_Start{};
  std::array<std::vector<AxisNode>, MaximumDimension> m_Nodes;
  std::array<std::int64_t, MaximumDimension + 1>      m_SliceSize{ 1 };
  unsigned int                                        m_LastAxis{};
};
} // namespace

void
Project(const FunctionProjection & projection, const OutputBuffer & output, const Executor & executor)
{
  projection.grid.Validate("The output grid");
  RequireRange("The number of quadrature nodes", projection.nodeCount, 0, 64);
  if (!projection.function)
  {
    throw Error("There is no function to project; set one first.");
  }
  const Box & box = projection.grid.box;
  AxisFilters filters;
  for (unsigned int axis = 0; axis < MaximumDimension; ++axis)
  {
    const Span     samples = SpanOf(box, axis);
    const Boundary boundary = projection.model.boundary;
    filters.push_back(
      samples.count > 1
        ? AxisFilter::FromInnerProducts(samples, projection.model.kernels[axis], boundary)
        : AxisFilter({ samples, samples }, Kernel::FromName("nearest"), boundary, std::nullopt, ScalarType::Float64));
  }
  const std::vector<double> products = Quadrature(projection).Run(executor.Part(0.95));
  const auto                buffer = InputBuffer::Dense(products.data(), ScalarType::Float64, box);
  if (!ResizePasses(filters, box).Run(ScalarType::Float64, buffer, output, nullptr, executor.Part(0.05)))
  {
    RefuseOverflow();
  }
}
} // namespace ginterp::detail
