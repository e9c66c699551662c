#include "engine/pixels/Orientation.h"

#include "engine/Convert.h"
#include "engine/geometry/Coordinates.h"
#include "engine/geometry/Rows.h"
#include "engine/geometry/Vectors.h"
#include "engine/job/Placement.h"
#include "engine/resize/Gaps.h"
#include "numerics/Symmetric.h"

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
Scaled(const Vector & vector, double factor)
{
  return { vector[0] * factor, vector[1] * factor, vector[2] * factor, 0 };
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
FindJacobians(const ResampleJob & job, const Index & first, int count, Matrix * jacobians)
{
  const Affine place = job.output.IndexToPhysical();
  const double step =
    std::min({ std::abs(job.output.spacing[0]), std::abs(job.output.spacing[1]), std::abs(job.output.spacing[2]) }) / 4;
  std::fill_n(jacobians, count, IdentityMatrix);
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    PointBatch ends[2];
    for (int end = 0; end < 2; ++end)
    {
      Affine shifted = place;
      shifted.offset[axis] += end == 0 ? -step : step;
      MapRow(shifted.Then(job.transform.GetFirst()), first, count, ends[end]);
      job.transform.ApplyRest(ends[end]);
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

Reorientation::Reorientation(const Request & request)
  : m_InputAxes(request.inputComponentAxes)
  , m_OutputAxes(request.outputComponentAxes)
{
  const ImageInfo &  input = request.input;
  const std::int64_t count = input.channels;
  const unsigned int space = SpaceDimension(request);
  const bool         isVector = input.kind == PixelKind::SpatialVector || input.kind == PixelKind::CovariantVector;
  m_HasTensors = count == 6 || (count == 3 && (input.kind == PixelKind::SymmetricTensor || (space == 2 && !isVector)));
  m_Size = m_HasTensors ? (count == 6 ? 3 : 2) : static_cast<unsigned int>(count);
  const bool isOriented = input.kind != PixelKind::Colour && input.kind != PixelKind::ComplexNumber && !request.labels;
  if (!isOriented || m_Size < std::max(space, 2U) || m_Size > 3)
  {
    Refuse(request.conventions.spellings.reorient,
           " is for vectors and symmetric tensors in two or three dimensions, but the input is ",
           space,
           "-D with ",
           count,
           isOriented ? " components" : " components that have no direction",
           "; leave it out.");
  }
}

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

void
Reorientation::TakeLogarithms(const ResampleJob &  job,
                              const InputBuffer &  input,
                              const OutputBuffer & logarithms,
                              const OutputBuffer & mask,
                              const Executor &     executor) const
{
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
        value =
          largest > 0 ? std::log(std::max(std::abs(value), SmallestEigenvalue * largest)) : (largest <= 0 ? 0 : NAN);
      }
      store(ComponentsOf(system.ToMatrix()).data(), input.channels, logarithms.At(index), 1);
      *static_cast<std::uint8_t *>(mask.At(index)) =
        !(largest <= 0) && (!job.mask || *static_cast<const std::uint8_t *>(job.mask->At(index)) != 0);
    }
  });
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
Reorientation::Run(const ResampleJob &  job,
                   const InputBuffer &  input,
                   const OutputBuffer & output,
                   const Executor &     executor) const
{
  const ScalarType real =
    output.type == ScalarType::Float32 && SizeOf(input.type) <= 4 ? ScalarType::Float32 : ScalarType::Float64;
  ResampleJob inner = job;
  Pixels      logarithms;
  Pixels      mask;
  inner.fill.clear();
  if (m_HasTensors)
  {
    logarithms = Pixels(real, input.box, input.channels);
    mask = Pixels(ScalarType::UInt8, input.box);
    TakeLogarithms(job, input, logarithms.GetBuffer(), mask.GetBuffer(), executor.Part(0.2));
    inner.mask = mask.GetBuffer().ReadOnly();
    inner.ranges = job.ranges.empty() ? job.ranges : ValueRangesOf(logarithms.GetBuffer().ReadOnly(), inner.mask);
  }
  const Pixels moved(real, output.box, output.channels);
  Resample(inner,
           m_HasTensors ? logarithms.GetBuffer().ReadOnly() : input,
           moved.GetBuffer(),
           executor.Part(m_HasTensors ? 0.4 : 0.6));

  const auto load = SelectRowConverters<double>(real).load;
  const auto store = SelectRowConverters<double>(output.type).store;
  InRuns(output.box, executor.Part(0.35), [&](Index index, int count) {
    Matrix jacobians[PointBatch::Capacity];
    FindJacobians(job, index, job.transform.IsAffine() ? 1 : count, jacobians);
    Matrix jacobian{};
    Matrix rotation{};
    for (int i = 0; i < count; ++i, ++index[0])
    {
      if (i == 0 || !job.transform.IsAffine())
      {
        // Where a warp folds or has no value, nothing says how to turn.
        const Affine back{ jacobians[i], {} };
        jacobian = back.IsInvertible() ? back.Inverse().matrix : IdentityMatrix;
        rotation = m_HasTensors ? rotation : RotationFactorOf(jacobian);
      }
      Components components{};
      load(moved.GetBuffer().At(index), 1, output.channels, components.data());
      store(Turned(components, jacobian, rotation).data(), output.channels, output.At(index), output.channelStride);
    }
  });
  inner.fill = job.fill;
  FillOutside(inner, output, executor.Part(0.05));
}
} // namespace ginterp::detail
