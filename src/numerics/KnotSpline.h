#ifndef ginterp_numerics_KnotSpline_h
#define ginterp_numerics_KnotSpline_h

#include <cstdint>
#include <vector>

namespace ginterp::detail
{
/** The spline that interpolates samples at uneven positions, as a sum of as many B-splines.
 *
 * Its knots are the positions or, for an even degree, their midpoints. Those next to the ends are left out (de Boor's
 * "not-a-knot" rule), so it reproduces every polynomial of its degree up to the first and the last sample. */
class KnotSpline
{
public:
  static constexpr int MostTaps = 24;

  /** The positions ascend, and are more than the degree. */
  KnotSpline(std::vector<double> positions, int degree);

  int
  GetTaps() const
  {
    return m_Degree + 1;
  }

  std::int64_t
  GetCount() const
  {
    return static_cast<std::int64_t>(m_Positions.size());
  }

  /** Sets the GetTaps() weights of the coefficients from the returned one on. `index` is from 0 to GetCount() - 1,
   * and runs linearly from each sample to the next. */
  std::int64_t
  Weigh(double index, double * weights) const;

  /** Turns the samples first ... first + count - 1 of `width` adjacent lines into coefficients. Where that is not all
   * of a line, those within the horizon of a cut are not exact. */
  template <typename TReal>
  void
  Solve(TReal * lines, std::int64_t stride, std::int64_t width, std::int64_t first, std::int64_t count) const;

  /** How far Solve carries a sample, before its effect stays below the tolerance. */
  int
  Horizon(double tolerance) const;

  /** The largest coefficient that samples of at most 1 can give. */
  double
  GetGain() const
  {
    return m_Gain;
  }

  /** The largest value that samples of at most 1 can give, halfway between this one and the next. */
  double
  GainAfter(std::int64_t sample) const;

private:
  /** Of the factors L and U of the matrix of the B-splines at the positions. They share one band. */
  double &
  Element(std::int64_t row, std::int64_t column)
  {
    return m_Factors[row * 2 * m_Degree + column + m_Degree];
  }
  double
  Element(std::int64_t row, std::int64_t column) const
  {
    return m_Factors[row * 2 * m_Degree + column + m_Degree];
  }

  void
  Factor();

  /** Notes in m_Decay how one of the two substitutions carries an error from `start` on, by steps of `direction`. */
  void
  MeasureDecay(std::int64_t start, int direction);

  std::vector<double> m_Positions;
  int                 m_Degree;
  std::vector<double> m_Knots;
  std::vector<double> m_Factors;

  /** The largest effect of a sample, by distance. */
  std::vector<double> m_Decay;
  double              m_Gain{};
};
} // namespace ginterp::detail

#endif
