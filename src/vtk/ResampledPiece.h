#ifndef ginterp_vtk_ResampledPiece_h
#define ginterp_vtk_ResampledPiece_h

#include "vtk/InterpolationStructs.h"
#include "ginterp/detail/sample/Reader.h"

#include <vector>

namespace ginterp::vtk
{
/** The answer to a request for axis-aligned weights: the finished piece, and tables that only copy it.
 *
 * vtkImageResize applies the tables itself, to data of the input's type. Tables of kernel weights cannot serve it,
 * since the coefficients of integers are not integers. */
class ResampledPiece : public vtkInterpolationWeights
{
public:
  /** All zeros, until Compute succeeds. */
  ResampledPiece(const vtkInterpolationInfo & info, const int extent[6], std::int64_t firstChannel);

  /** `map` leads from the indices of the extent to those of the samples' box. `reader` is of those samples. */
  void
  Compute(const detail::InputBuffer &                   samples,
          const std::shared_ptr<const detail::Reader> & reader,
          const detail::Affine &                        map,
          bool                                          antialias,
          bool                                          bounded);

  /** The values from (x, y, z) on, before any rounding. */
  template <typename TReal>
  static void
  CopyRow(vtkInterpolationWeights * weights, int x, int y, int z, TReal * values, int count);

private:
  void
  PointTablesAt(const detail::OutputBuffer & typed);

  detail::Box                  m_Box;
  std::int64_t                 m_FirstChannel;
  detail::OutputBuffer         m_Real;
  std::unique_ptr<std::byte[]> m_RealStorage;
  std::unique_ptr<std::byte[]> m_TypedStorage;
  std::vector<double>          m_Zeros;
  std::vector<vtkIdType>       m_Positions[3];
  std::vector<double>          m_Weights[3];
};
} // namespace ginterp::vtk

#endif
