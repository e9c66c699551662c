#ifndef ginterp_engine_pixels_Orientation_h
#define ginterp_engine_pixels_Orientation_h

#include "ginterp/detail/Request.h"

namespace ginterp::detail
{
/** Resamples vectors or tensors, and turns each by the Jacobian of the job's transform at its place.
 *
 * A vector is turned by the Jacobian's rotation factor, so it keeps its length. A tensor is interpolated as its matrix
 * logarithm (Arsigny et al. 2006), so it stays positive definite. It keeps its eigenvalues, and its principal direction
 * follows the Jacobian (Alexander et al. 2001). */
class Reorientation
{
public:
  /** Throws an Error unless the request's input has the components of a vector or a tensor. */
  explicit Reorientation(const Request & request);

  void
  Run(const ResampleJob & job, const InputBuffer & input, const OutputBuffer & output, const Executor & executor) const;

private:
  using Components = std::array<double, 6>;

  Matrix
  TensorOf(const Components & components) const;

  Components
  ComponentsOf(const Matrix & tensor) const;

  /** Takes the logarithms of the input, and hides the tensors that have none. */
  void
  TakeLogarithms(const ResampleJob &  job,
                 const InputBuffer &  input,
                 const OutputBuffer & logarithms,
                 const OutputBuffer & mask,
                 const Executor &     executor) const;

  /** `jacobian` leads from the input to the output, and `rotation` is its rotation factor. */
  Components
  Turned(const Components & components, const Matrix & jacobian, const Matrix & rotation) const;

  /** Of the vector or the tensor: 2 or 3. */
  unsigned int m_Size;
  bool         m_HasTensors;
  Matrix       m_InputAxes;
  Matrix       m_OutputAxes;
};
} // namespace ginterp::detail

#endif
