#include "engine/fields/Orientation.h"

#include "engine/image/Convert.h"
#include "engine/geometry/Coordinates.h"
#include "engine/image/Rows.h"
#include "engine/geometry/Vectors.h"
#include "numerics/Symmetric.h"
#include "engine/image/Mask.h"

#include <algorithm>
#include <cmath>

namespace ginterp::detail
{
namespace
{
/** The eigenvalues below this share of the largest, which noise leaves in a fitted tensor, are raised to it. */
constexpr double SmallestEigenvalue = 1e-5;

Vector
Times(const Matrix & matrix, const Vector & vector)
{
  return Affine{ matrix, {} }(vector);
}

Matrix
Times(const Matrix & a, const Matrix & b)
{
  return Affine{ b, {} }.Then({ a, {} }).matrix;
}

Matrix
Transposed(const Matrix & m)
{
  return { Column(m, 0), Column(m, 1), Column(m, 2), Column(m, 3) };
}

Vector
Unit(const Vector & vector)
{
  return Scaled(vector, 1 / std::sqrt(Dot(vector, vector)));
}

/** J (J^T J)^(-1/2). */
Matrix
RotationFactorOf(const Matrix & jacobian)
{
  EigenSystem stretch = EigenSystemOf(Times(Transposed(jacobian), jacobian));
  std::transform(
    stretch.values.begin(), stretch.values.end(), stretch.values.begin(), [](double x) { return 1 / std::sqrt(x); });
  return Times(jacobian, stretch.ToMatrix());
}

/** By central differences over half a pixel of the output, at each of the `count` pixels from `first` on. */
void
FindJacobians(const IndexMapping & mapping, const Index & first, int count, Matrix * jacobians)
{
  const Affine place = mapping.output.IndexToPhysical();
  const double step = std::min({ std::abs(mapping.output.spacing[0]),
                                 std::abs(mapping.output.spacing[1]),
                                 std::abs(mapping.output.spacing[2]) }) /
                      4;
  std::fill_n(jacobians, count, IdentityMatrix);
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    PointBatch ends[2];
    for (int end = 0; end < 2; ++end)
    {
      Affine shifted = place;
      shifted.offset[axis] += end == 0 ? -step : step;
      MapRow(shifted.Then(mapping.transform.GetFirst()), first, count, ends[end]);
      mapping.transform.ApplyRest(ends[end]);
    }
    for (int i = 0; i < count; ++i)
    {
      for (unsigned int row = 0; row < 3; ++row)
      {
        jacobians[i][row][axis] = (ends[1].coordinate[row][i] - ends[0].coordinate[row][i]) / (2 * step);
      }
    }
  }
}

/** Calls work(first index, count) for runs of up to PointBatch::Capacity pixels, on all threads. */
template <typename TWork>
void
InRuns(const Box & box, const Executor & executor, const TWork & work)
{
  const Tiling tiling(box, { PointBatch::Capacity, 64, 1, 1 });
  executor.Run(tiling.Count(), [&](std::int64_t n) {
    ForEachRow(tiling[n], [&](const Index & first) { work(first, static_cast<int>(tiling[n].size[0])); });
  });
}
} // namespace

Matrix
Reorientation::TensorOf(const Components & components) const
{
  Matrix tensor{};
  for (unsigned int row = 0, next = 0; row < m_Size; ++row)
  {
    for (unsigned int column = row; column < m_Size; ++column)
    {
      tensor[row][column] = tensor[column][row] = components[next++];
    }
  }
  return tensor;
}

Reorientation::Components
Reorientation::ComponentsOf(const Matrix & tensor) const
{
  Components components{};
  for (unsigned int row = 0, next = 0; row < m_Size; ++row)
  {
    next = std::copy(&tensor[row][row], &tensor[row][m_Size], components.begin() + next) - components.begin();
  }
  return components;
}

Source
Reorientation::LogarithmsOf(const Source & tensors, ScalarType realType, const Executor & executor) const
{
  const InputBuffer &  input = tensors.samples;
  const Pixels         logarithmStorage(realType, input.box, input.channels);
  const Pixels         maskStorage(ScalarType::UInt8, input.box);
  const OutputBuffer & logarithms = logarithmStorage.GetBuffer();
  const OutputBuffer & mask = maskStorage.GetBuffer();

  const auto load = SelectRowConverters<double>(input.type).load;
  const auto store = SelectRowConverters<double>(logarithms.type).store;
  InRuns(input.box, executor, [&](Index index, int count) {
    for (; count-- > 0; ++index[0])
    {
      Components components{};
      load(input.At(index), input.channelStride, input.channels, components.data());
      EigenSystem  system = EigenSystemOf(TensorOf(components), m_Size);
      const double largest = system.values[0];
      for (double & value : system.values)
      {
        value = largest <= 0 ? 0 : std::log(std::max(std::abs(value), SmallestEigenvalue * largest)); // NaN stays
      }
      store(ComponentsOf(system.ToMatrix()).data(), input.channels, logarithms.At(index), 1);
      *static_cast<std::uint8_t *>(mask.At(index)) = !(largest <= 0) && Shows(tensors.known, index);
    }
  });

  Source source{ logarithms.ReadOnly(), mask.ReadOnly(), mask.ReadOnly() };
  source.storage = { logarithmStorage, maskStorage };
  if (!tensors.ranges.empty())
  {
    source.ranges = ValueRangesOf(source.samples, source.known);
  }
  return source;
}

Reorientation::Components
Reorientation::Turned(const Components & components, const Matrix & jacobian, const Matrix & rotation) const
{
  const Matrix toOutput = Transposed(m_OutputAxes);
  if (!m_HasTensors)
  {
    const Vector turned =
      Times(toOutput, Times(rotation, Times(m_InputAxes, Vector{ components[0], components[1], components[2], 0 })));
    return { turned[0], turned[1], turned[2] };
  }
  // Each eigenvector follows the Jacobian, less its parts along those before it.
  EigenSystem system = EigenSystemOf(TensorOf(components), m_Size);
  for (unsigned int n = 0; n < m_Size; ++n)
  {
    Vector direction = Times(toOutput, Times(jacobian, Times(m_InputAxes, system.vectors[n])));
    for (unsigned int earlier = 0; earlier < n; ++earlier)
    {
      direction = Difference(direction, Scaled(system.vectors[earlier], Dot(direction, system.vectors[earlier])));
    }
    system.vectors[n] = Unit(direction);
    system.values[n] = std::exp(system.values[n]);
  }
  return ComponentsOf(system.ToMatrix());
}

void
Reorientation::Turn(const IndexMapping & mapping,
                    const InputBuffer &  moved,
                    const OutputBuffer & output,
                    const Executor &     executor) const
{
  const auto load = SelectRowConverters<double>(moved.type).load;
  const auto store = SelectRowConverters<double>(output.type).store;
  InRuns(output.box, executor, [&](Index index, int count) {
    Matrix jacobians[PointBatch::Capacity];
    FindJacobians(mapping, index, mapping.transform.IsAffine() ? 1 : count, jacobians);
    Matrix jacobian{};
    Matrix rotation{};
    for (int i = 0; i < count; ++i, ++index[0])
    {
      if (i == 0 || !mapping.transform.IsAffine())
      {
        // Where a warp folds or has no value, nothing says how to turn.
        jacobian = Affine{ jacobians[i], {} }.TryInverse().value_or(Affine{}).matrix;
        rotation = m_HasTensors ? rotation : RotationFactorOf(jacobian);
      }
      Components components{};
      load(moved.At(index), 1, output.channels, components.data());
      store(Turned(components, jacobian, rotation).data(), output.channels, output.At(index), output.channelStride);
    }
  });
}
} // namespace ginterp::detail
