#ifndef ginterp_engine_fields_Orientation_h
#define ginterp_engine_fields_Orientation_h

#include "engine/geometry/IndexMapping.h"
#include "ginterp/detail/Executor.h"
#include "ginterp/detail/sample/Source.h"


namespace ginterp::detail
{
/** Turns resampled vectors or tensors, each by the Jacobian of the transform at its place.
 *
 * A vector is turned by the Jacobian's rotation factor, so it keeps its length. A tensor is interpolated as its matrix
 * logarithm (Arsigny et al. 2006), so it stays positive definite. It keeps its eigenvalues, and its principal direction
 * follows the Jacobian (Alexander et al. 2001). */
class Reorientation
{
public:
  /** `size` is that of the vector or the tensor: 2 or 3. The columns of the two matrices are the physical directions
   * that the components of the input and of the output refer to. */
  Reorientation(unsigned int size, bool hasTensors, const Matrix & inputAxes, const Matrix & outputAxes)
    : m_Size(size)
    , m_HasTensors(hasTensors)
    , m_InputAxes(inputAxes)
    , m_OutputAxes(outputAxes)
  {}

  bool
  HasTensors() const
  {
    return m_HasTensors;
  }

  /** The tensors' logarithms as `realType`, which are to be resampled in their place. A tensor without one is masked.
   */
  Source
  LogarithmsOf(const Source & tensors, ScalarType realType, const Executor & executor) const;

  /** Writes the vectors, or the tensors of the logarithms, that were resampled into the dense `moved`. */
  void
  Turn(const IndexMapping & mapping,
       const InputBuffer &  moved,
       const OutputBuffer & output,
       const Executor &     executor) const;

private:
  using Components = std::array<double, 6>;

  Matrix
  TensorOf(const Components & components) const;

  Components
  ComponentsOf(const Matrix & tensor) const;

  /** `jacobian` leads from the input to the output, and `rotation` is its rotation factor. */
  Components
  Turned(const Components & components, const Matrix & jacobian, const Matrix & rotation) const;


  unsigned int m_Size;
  bool         m_HasTensors;
  Matrix       m_InputAxes;
  Matrix       m_OutputAxes;
};
} // namespace ginterp::detail

#endif
