#ifndef ginterp_engine_resize_lines_AxisFilter_h
#define ginterp_engine_resize_lines_AxisFilter_h

#include "engine/prefilter/Holes.h"
#include "engine/resize/lines/InnerProducts.h"
#include "engine/resize/lines/LineProgram.h"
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

  /** As in a Model. */
  double tieTolerance{};

  double
  PositionOf(std::int64_t output) const
  {
    return origin + step * static_cast<double>(output - outputs.first);
  }

  /** The sample nearest to a position that lies within the extent, counted from the first. */
  std::int64_t
  NearestTo(double x) const;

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
  /** Interpolates unless there is an analysis function. Tails are cut at the precision of `realType`, or where
   * their effect falls below `invisibleEffect`. */
  AxisFilter(const AxisMap &               map,
             const Kernel &                kernel,
             Boundary                      boundary,
             const std::optional<Kernel> & analysis,
             ScalarType                    realType,
             double                        invisibleEffect = 0);

  /** From a function's inner products with the kernel's shifts to the samples of its least-squares fit. */
  static AxisFilter
  FromInnerProducts(const Span & samples, const Kernel & kernel, Boundary boundary);

  /** The filter that counts the samples which spoil an output if they are not finite: those under the kernel or,
   * in a projection, those that the output's pixel overlaps. */
  AxisFilter
  Spoiling() const;

  /** Whether an output can leave the range of the samples. */
  bool
  Rings() const;

  bool
  PicksSamples() const
  {
    return PicksNearestSample(m_Kernel);
  }

  /** The width of the weights' main part, in samples: the kernel's, and that of the analysis function. */
  double
  CoreWidth() const;

  Reach
  GetReach() const;

  /** An output's position among the samples, moved there by the boundary rule if it lies beyond them. */
  double
  FoldedPositionOf(std::int64_t output) const;

  Boundary
  GetBoundary() const
  {
    return m_Boundary;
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

  /** The samples that the outputs depend on, and `margin` more on each side. */
  Span
  SamplesFor(const Span & outputs, std::int64_t margin = 0) const;

  /** How many outputs make a piece that fits the cache without spending most of its work on its margins. */
  std::int64_t
  SegmentLength(std::int64_t outputCount) const;

  /** About how many taps the program for so many outputs has. */
  double
  TapCount(std::int64_t outputCount) const;

  /** With `streams`, the rows of a wide projection are not stored; the program then refers to this filter. */
  LineProgram
  Compile(const Span & outputs, bool streams) const;

private:
  /** Sets the weights of the coefficients from the returned one on, counted from the first sample. A projection gives
   * only that part of its row. */
  std::int64_t
  Weigh(std::int64_t output, std::vector<double> & weights, const Span & part = WholeRow) const;

  /** Appends the row of an output, or a part of it, for a program that starts at this sample. Returns false, and
   * appends nothing, if the row has no such part. */
  bool
  AppendWeights(std::int64_t          output,
                const Span &          part,
                std::int64_t          firstSample,
                std::vector<double> & weights,
                Band &                band) const;

  StreamedRows
  Stream(const Span & rows, std::int64_t firstSample) const;

  /** A coefficient near the samples that equals coefficient k of the extended line. */
  std::int64_t
  FoldCoefficient(std::int64_t k) const;

  /** With a prefilter: how far beyond the samples such a coefficient may lie. */
  std::int64_t
  FoldingMargin() const;

  /** How far from an output a sample still matters. */
  double
  Radius() const;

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
};
} // namespace ginterp::detail

#endif
