#ifndef ginterp_engine_sample_routines_SliceSampler_h
#define ginterp_engine_sample_routines_SliceSampler_h

#include "engine/sample/routines/BatchSampler.h"
#include "numerics/KnotSpline.h"

namespace ginterp::detail
{
/** Evaluates the coefficients of uneven slices at a batch of points, for one thread. A BatchSampler interpolates within
 * each slice of coefficients, and the model's SliceSpline weighs those values. */
class SliceSampler
{
public:
  explicit SliceSampler(const Coefficients & coefficients);

  /** Prepares the points begin ... end-1. Beyond the outer slices, the spline is mirrored under that boundary rule, and
   * keeps its value under any other. */
  void
  Locate(const PointBatch & points, int begin, int end);

  /** Sets those points' elements of `values`. */
  void
  Sample(std::int64_t channel, double * values);

private:
  template <typename TReal>
  void
  AddSlices(BatchSampler<TReal> & withinSlices, std::int64_t channel, double * values);

  PointBatch                          m_Points;
  std::optional<BatchSampler<float>>  m_Floats;
  std::optional<BatchSampler<double>> m_Doubles;
  const Model &                       m_Model;

  /** By point. */
  double m_FirstSlices[PointBatch::Capacity]{};
  double m_Weights[PointBatch::Capacity][KnotSpline::MostTaps]{};

  int m_Begin{};
  int m_End{};
};
} // namespace ginterp::detail

#endif
