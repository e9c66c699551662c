#ifndef ginterp_kernels_design_Periodogram_h
#define ginterp_kernels_design_Periodogram_h

#include "ginterp/Spectrum.h"

namespace ginterp::detail
{
/** Fewer samples than this say nothing about the spectrum along their axis. */
constexpr std::size_t ShortestTrainingAxis = 8;

/** Checked training data, scaled so that no square of it overflows. It refers to the original. */
class Training
{
public:
  /** Throws an Error unless the samples match the size, are finite, and vary along a long enough axis. */
  explicit Training(const TrainingData & data);

  /** The power of the mean value, relative to the variance. */
  double
  MeanPower() const
  {
    return m_MeanPower;
  }

  /** Welch's estimate along the axes, at the frequencies 2 pi i / bins for i < bins, in a sum of 1. */
  std::vector<double>
  LinePower(int bins) const;

  /** The same in two dimensions, as bins rows of bins numbers. Throws an Error unless the data is a 2-D image. */
  std::vector<double>
  PlanePower(int bins) const;

private:
  /** Adds the periodogram of a block under a Hann window. */
  void
  AddBlock(std::size_t first, std::size_t step, int width, int height, int bins, std::vector<double> & power) const;

  const TrainingData & m_Data;
  double               m_Scale{};
  double               m_MeanPower{};
};
} // namespace ginterp::detail

#endif
