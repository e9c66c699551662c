#ifndef ginterp_kernels_design_Choice_h
#define ginterp_kernels_design_Choice_h

#include "ginterp/Kernel.h"

#include <array>
#include <cstdint>
#include <functional>

namespace ginterp::detail
{
/** The mean power of an image's lines along one axis. */
struct LineSpectrum
{
  static constexpr int Length = 64;
  static constexpr int Bins = Length / 2 + 1;

  /** The noise is measured by differences of this order, which keep only the highest frequencies. */
  static constexpr int DifferenceOrder = 8;

  /** At the frequencies 2 pi n / Length, without the lines' means. White noise has its variance in each. */
  std::array<double, Bins> power{};
  double                   meanPower{};

  /** The share of those differences' power that is spread evenly, as noise is and edges are not. */
  double noiseShare{};

  GINTERP_EXPORT double
  Variance() const;
};

/** The mean squared error of interpolating along one axis. The samples cannot tell detail from what has aliased into
 * it, nor from noise, so it is given for both extremes. */
struct AxisError
{
  /** If the samples are those of a band-limited signal. */
  double clean{};

  /** If the true spectrum goes on falling through the Nyquist frequency, and the noise is no part of the truth. */
  double aliased{};

  /** In that case: the power of the noise, and the factor by which this axis changes it. */
  double noise{};
  double noiseGain{};
};

/** What an interpolator does to each frequency, on average over some offsets between the samples. */
class ErrorCurves
{
public:
  /** `shape` vanishes beyond support / 2, and has the prefilter that makes it interpolate. */
  GINTERP_EXPORT
  ErrorCurves(const std::function<double(double)> & shape, int support, const std::vector<double> & offsets);

  GINTERP_EXPORT AxisError
  For(const LineSpectrum & spectrum) const;

private:
  std::array<AxisError, LineSpectrum::Bins> m_ByFrequency{};
};

/** `auto` or `auto6`: omoms3, and then kernels for ever wider bands. */
Kernel
MakeAutomatic(int support);

/** The member of `automatic` for one of `axes` axes. */
Kernel
ChooseMember(const Kernel & automatic, const LineSpectrum & spectrum, int axes);
} // namespace ginterp::detail

#endif
