#ifndef ginterp_engine_prefilter_Window_h
#define ginterp_engine_prefilter_Window_h

#include "engine/geometry/Bounds.h"
#include "engine/prefilter/Coefficients.h"

namespace ginterp::detail
{
/** A few dozen planes of a volume's coefficients, in memory that is used again as they move along one axis.
 *
 * Each new plane is filtered along its own two axes. Across the planes, the causal recursions run on exactly, and the
 * anticausal ones start afresh for each batch, from a horizon ahead. Planes are counted from the first sample, and
 * those of the margin before it are negative. It fills no holes. */
class CoefficientWindow
{
public:
  struct Shape
  {
    /** Of the image: 1 or 2. The rows of axis 0 stay contiguous. */
    unsigned int axis;

    /** The most planes that are read together. */
    std::int64_t span;
  };

  /** Whether the order of the passes, which follows from the axis, keeps the coefficients within 1e-6 of the range from
   * those of the whole image. */
  static bool
  MayMoveAlong(unsigned int axis, const InputBuffer & samples, const Model & model);

  /** The memory that a window takes. Reads no pixel. */
  static std::int64_t
  BytesFor(const InputBuffer & samples, const Model & model, const Shape & shape);

  /** The planes that hold the taps of the points within some bounds. */
  static Span
  PlanesUnder(const Bounds & points, const Box & samples, const Model & model, unsigned int axis);

  /** A window that will pass over `planes`. The samples stay alive. */
  static std::unique_ptr<CoefficientWindow>
  Make(const InputBuffer & samples, const Model & model, const Shape & shape, const Span & planes);

  virtual ~CoefficientWindow() = default;

  /** The same object all along. */
  virtual std::shared_ptr<const Coefficients>
  GetCoefficients() const = 0;

  /** Finishes the next batch of planes, and keeps span - 1 before it. Returns false if a coefficient is not finite. */
  [[nodiscard]] virtual bool
  Advance(const Executor & executor) = 0;

  /** The plane after the last that is finished. */
  virtual std::int64_t
  GetEnd() const = 0;

  /** Narrows some bounds to the points whose taps are in the window. */
  virtual Bounds
  Served(Bounds bounds) const = 0;
};
} // namespace ginterp::detail

#endif
