#ifndef ginterp_detail_Coefficients_h
#define ginterp_detail_Coefficients_h

#include "ginterp/detail/Buffer.h"
#include "ginterp/detail/Executor.h"
#include "ginterp/detail/Model.h"

#include <memory>
#include <optional>

namespace ginterp::detail
{
struct PointBatch;

/** A value with its gradient by the continuous index. */
struct Tangent
{
  double value{};
  Vector gradient{};
};

/** The same, with the second derivatives. */
struct Jet : Tangent
{
  Matrix hessian{};
};

/** The chain rule. Where index = J x + b, a gradient g by the index is J^T g by x. */
template <unsigned int VDimension>
Vector
ChainGradient(const Vector & gradient, const Matrix & jacobian)
{
  Vector result{};
  for (unsigned int column = 0; column < VDimension; ++column)
  {
    result[column] = jacobian[0][column] * gradient[0];
    for (unsigned int row = 1; row < VDimension; ++row)
    {
      result[column] += jacobian[row][column] * gradient[row];
    }
  }
  return result;
}

/** The same for a Hessian H: J^T H J, exactly symmetric. */
template <unsigned int VDimension>
Matrix
ChainHessian(const Matrix & hessian, const Matrix & jacobian)
{
  Matrix result{};
  for (unsigned int i = 0; i < VDimension; ++i)
  {
    Vector column{}; // of H J
    for (unsigned int row = 0; row < VDimension; ++row)
    {
      column[row] = ChainGradient<VDimension>(hessian[row], jacobian)[i];
    }
    column = ChainGradient<VDimension>(column, jacobian);
    for (unsigned int j = 0; j <= i; ++j)
    {
      result[i][j] = result[j][i] = column[j];
    }
  }
  return result;
}

/** Float32 for float and integers of up to 16 bits, unless the kernels' gain would cost it 1e-5 of the range. */
GINTERP_EXPORT ScalarType
CoefficientTypeOf(ScalarType sampleType, const Index & size, const Model & model);

/** How far along each axis a sample still matters to a value: the kernel's reach plus the prefilter's. */
GINTERP_EXPORT Index
ReachOf(const Model & model, ScalarType coefficientType);

/** \class Coefficients
 * An image as a continuous function: its prefiltered samples, with the kernels and boundary rule they belong to.
 *
 * It is immutable, so threads and consumers may share it. Evaluation allocates nothing and accepts any continuous
 * index; beyond the box, the boundary rule applies. An axis with one sample is constant. Where the function or a
 * derivative jumps, the result is the mean of both sides. */
class Coefficients
{
public:
  /** Prefilters `samples`, which need not outlive this object. Samples where the uint8 `mask` is zero are ignored. */
  GINTERP_EXPORT
  Coefficients(const InputBuffer &                samples,
               const Model &                      model,
               const Executor &                   executor,
               const std::optional<InputBuffer> & mask = std::nullopt);

  /** The memory that the coefficients of such samples take. Reads no pixel. */
  GINTERP_EXPORT static std::int64_t
  BytesFor(const InputBuffer & samples, const Model & model);

  /** The constructor's argument. */
  const Model &
  GetRequestedModel() const
  {
    return m_Requested;
  }

  /** The same with a single function for each axis. */
  const Model &
  GetModel() const
  {
    return m_Model;
  }

  const Box &
  GetBox() const
  {
    return m_Box;
  }

  /** Float32 or Float64. */
  ScalarType
  GetType() const
  {
    return m_Type;
  }

  /** The values of `count` channels, from `firstChannel` on. An index is an array of a double for each of the image's
   * axes. */
  template <typename TIndex = Vector>
  void
  Evaluate(const TIndex & index, std::int64_t firstChannel, std::int64_t count, double * values) const
  {
    m_Routines.value(m_Array.get(), &index[0], firstChannel, count, values);
  }

  /** The values of one channel at a batch of points. */
  GINTERP_EXPORT void
  Evaluate(const PointBatch & indices, std::int64_t channel, double * values) const;

  template <typename TIndex = Vector>
  void
  EvaluateGradient(const TIndex & index, Tangent & tangent, std::int64_t channel = 0) const
  {
    m_Routines.gradient(m_Array.get(), &index[0], channel, 1, &tangent);
  }

  template <typename TIndex = Vector>
  void
  EvaluateHessian(const TIndex & index, Jet & jet, std::int64_t channel = 0) const
  {
    m_Routines.hessian(m_Array.get(), &index[0], channel, 1, &jet);
  }

  /** The engine's own view: a CoefficientArray of GetType(). */
  const void *
  GetArray() const
  {
    return m_Array.get();
  }

  /** Chosen once, for the processor, the dimension and the tap count. */
  struct PointRoutines
  {
    template <typename TResult>
    using Routine = void (*)(const void * array, const double * x, std::int64_t first, std::int64_t count, TResult *);

    Routine<double>  value;
    Routine<Tangent> gradient;
    Routine<Jet>     hessian;
  };

private:
  template <typename TReal>
  bool
  Compute(const InputBuffer & samples, const Executor & executor, const std::optional<InputBuffer> & mask);

  Model                       m_Requested;
  Model                       m_Model;
  Box                         m_Box;
  ScalarType                  m_Type{};
  std::shared_ptr<const void> m_Array;
  PointRoutines               m_Routines{};
};
} // namespace ginterp::detail

#endif
