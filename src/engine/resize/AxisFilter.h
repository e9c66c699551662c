#ifndef ginterp_engine_resize_AxisFilter_h
#define ginterp_engine_resize_AxisFilter_h

#include "engine/resize/InnerProducts.h"
#include "engine/resize/LineProgram.h"
#include "ginterp/detail/geometry/Rules.h"
#include "ginterp/detail/image/Buffer.h"

namespace ginterp::detail
{
/** Where the outputs of one axis lie among its samples. */
struct AxisMap
{
  Span samples;
  Span outputs;

  /** The position of the first output, counted from the first sample, and the distance to the next. */
  double origin{};
  double step{ 1 };

  /** They say where the samples' extent ends. */
  Rules rules{};

  double
  PositionOf(std::int64_t output) const
  {
    return origin + step * static_cast<double>(output - outputs.first);
  }

  /** The outputs that lie inside the samples' extent; perhaps none. */
  Span
  Inside() const;
};

/** The linear map from the samples of a line to its outputs.
 *
 * Let f be the interpolant of the samples, extended by the boundary rule. Interpolation gives f(x_j). A projection
 * gives the samples of the model g, with the same kernel on the outputs' grid, for which f - g is orthogonal to the
 * shifts of an analysis function there. It is the least-squares fit if that function is the kernel. */
class AxisFilter
{
public:
  /** Interpolates unless there is an analysis function. Tails are cut at the precision of `realType`. */
  AxisFilter(const AxisMap &               map,
             const Kernel &                kernel,
             Boundary                      boundary,
             const std::optional<Kernel> & analysis,
             ScalarType                    realType);

  /** From a function's inner products with the kernel's shifts to the samples of its least-squares fit. */
  static AxisFilter
  FromInnerProducts(const Span & samples, const Kernel & kernel, Boundary boundary);

  /** The filter that counts the samples which spoil an output if they are not finite: those under the kernel or,
   * in a projection, those that the output's pixel overlaps. */
  AxisFilter
  Spoiling() const;

  /** Adds a RingingLimiter to the filter, if the filter can ring. */
  void
  LimitRinging();

  bool
  LimitsRinging() const
  {
    return m_LobeDistance > 0;
  }

  const AxisMap &
  GetMap() const
  {
    return m_Map;
  }

  bool
  Projects() const
  {
    return m_Products.has_value();
  }

  /** Whether float would lose more than about 1e-6 of the range in the projection. */
  bool
  NeedsDouble() const;

  /** Whether the outputs are evenly spaced samples, so that a stride can stand for the filter. */
  bool
  IsStride(const Span & outputs) const;

  Span
  SamplesFor(const Span & wanted) const;

  /** How many outputs make a piece that fits the cache without spending most of its work on its margins. */
  std::int64_t
  SegmentLength(std::int64_t outputCount) const;

  /** About how many taps the program for so many outputs has. */
  double
  TapCount(std::int64_t outputCount) const;

  LineProgram
  Compile(const Span & wanted) const;

private:
  /** Sets the weights of the coefficients from the returned one on, counted from the first sample. */
  std::int64_t
  Weigh(std::int64_t output, std::vector<double> & weights) const;

  /** A coefficient near the samples that equals coefficient k of the extended line. */
  std::int64_t
  FoldCoefficient(std::int64_t k) const;

  /** How far from an output a sample still matters. */
  double
  Reach() const;

  /** The outputs with those beside them that the limiter reads. */
  Span
  Widened(const Span & outputs) const;

  /** The number of samples in each of the limiter's cells. */
  std::int64_t
  CellLength() const;

  RingingLimiter
  CompileLimiter(const Span & outputs, std::int64_t firstSample) const;

  void
  SetPrefilter(const RecursiveFilter & prefilter);

  AxisMap  m_Map;
  Kernel   m_Kernel;
  Boundary m_Boundary;
  double   m_Tolerance;
  bool     m_Spoils{};

  std::optional<RecursiveFilter> m_Prefilter;
  int                            m_Horizon{};

  std::optional<InnerProducts>   m_Products;
  double                         m_Scale{};
  std::optional<RecursiveFilter> m_Inverse;

  /** The inner products that are needed beyond each end of the outputs. */
  int m_Overhang{};

  /** The limiter's distance; 0 without one. */
  std::int64_t m_LobeDistance{};
};
} // namespace ginterp::detail

#endif
