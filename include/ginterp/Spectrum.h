#ifndef ginterp_Spectrum_h
#define ginterp_Spectrum_h

#include "ginterp/Error.h"

#include <cstddef>
#include <vector>

namespace ginterp
{
/** A signal, image or volume to learn from. Axis 0 varies fastest. */
struct TrainingData
{
  std::vector<double>      samples;
  std::vector<std::size_t> size;
};

/** \class Spectrum
 * \brief How a signal's power is spread over frequency, as a set of lines.
 *
 * Frequencies are in radians per sample, from 0 to pi. The powers sum to 1.
 *
 * \ingroup GeneralizedInterpolation
 */
class Spectrum
{
public:
  struct Line
  {
    double frequency{};
    double power{};
  };

  /** Any lines. Their powers are scaled to a sum of 1. */
  GINTERP_EXPORT explicit Spectrum(std::vector<Line> lines);

  /** Flat from 0 to band * pi. */
  GINTERP_EXPORT static Spectrum
  FromBand(double band);

  /** (omega^2 + (pi / 100)^2)^(-exponent / 2) from 0 to band * pi. Photographs have an exponent near 2. */
  GINTERP_EXPORT static Spectrum
  FromPowerLaw(double exponent, double band = 1);

  /** The mean spectrum along the axes that have at least 8 samples, by Welch's method. The mean value is left out. */
  GINTERP_EXPORT static Spectrum
  FromSamples(const TrainingData & data);

  const std::vector<Line> &
  GetLines() const
  {
    return m_Lines;
  }

private:
  std::vector<Line> m_Lines;
};
} // namespace ginterp

#endif
