#ifndef ginterp_engine_sample_itk_WeightTable_h
#define ginterp_engine_sample_itk_WeightTable_h

#include "ginterp/detail/sample/ItkWeighting.h"

#include <vector>

namespace ginterp::detail
{
/** A Gaussian's or a windowed sinc's weights along one axis, tabulated because sines and error functions would take
 * most of the time. Interpolation through six rows gives them to about 1e-13. */
class WeightTable
{
public:
  /** Throws an Error for a Gaussian so narrow or so wide that the table would be large. */
  WeightTable(const ItkWeighting & weighting, unsigned int axis);

  /** A point between the samples 0 and 1 gives weight to at most the samples 1 - radius ... radius. */
  int
  GetRadius() const
  {
    return m_Radius;
  }

  /** Sets those samples' weights, for the point at `fraction`, from 0 to 1. */
  void
  Look(double fraction, double * weights) const;

private:
  int                 m_Radius{};
  int                 m_Steps{}; // the rows from one sample to the next
  std::vector<double> m_Rows;
};
} // namespace ginterp::detail

#endif
