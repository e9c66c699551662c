#ifndef ginterp_engine_sample_itk_AxisWeights_h
#define ginterp_engine_sample_itk_AxisWeights_h

#include "engine/sample/itk/WeightTable.h"

#include <vector>

namespace ginterp::detail
{
/** The weights that an ItkWeighting gives to the samples of one axis, for one point at a time. */
class AxisWeights
{
public:
  /** For an axis that the image lacks: one sample has all the weight. */
  AxisWeights() = default;

  /** `table` is null for linear weights. */
  AxisWeights(const ItkWeighting & weighting, unsigned int axis, const Span & samples, const WeightTable * table);

  /** `x` lies within half a pixel of the samples. Returns false if round-off decides which of them take part. */
  bool
  Locate(double x);

  /** The samples that take part, counted from the first of the axis. */
  const Span &
  GetTaps() const
  {
    return m_Taps;
  }

  const double *
  GetWeights() const
  {
    return &m_Weights[m_Skipped];
  }

private:
  void
  LocateLinear(double x);

  bool
  LocateGaussian(double x);

  void
  LocateSinc(double x);

  /** Keeps the samples begin ... end-1 of the table's, whose first is `first`, as far as the image has them. */
  void
  KeepTaps(std::int64_t first, std::int64_t begin, std::int64_t end);

  ItkWeighting        m_Weighting;
  double              m_Reach{}; // of a Gaussian
  Span                m_Samples;
  const WeightTable * m_Table{};

  Span                m_Taps{ 0, 1 };
  std::vector<double> m_Weights{ 1.0 };
  std::int64_t        m_Skipped{};
};
} // namespace ginterp::detail

#endif
