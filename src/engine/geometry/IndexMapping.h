#ifndef ginterp_engine_geometry_IndexMapping_h
#define ginterp_engine_geometry_IndexMapping_h

#include "ginterp/detail/geometry/Mapping.h"

namespace ginterp::detail
{
/** Round-off in a geometry, in pixels. Headers often hold their spacing as a float. */
constexpr double IndexTolerance = 1e-6;

using Permutation = std::array<unsigned int, MaximumDimension>;

/** Where the pixels of an output grid lie among the samples of an input grid. */
struct IndexMapping
{
  /** Both grids are valid. `outputToInput` leads from the output's physical space to the input's, as in ITK. */
  GINTERP_EXPORT
  IndexMapping(const Grid & outputGrid, const Mapping & outputToInput, const Grid & inputGrid);

  /** Whether every output pixel falls on a sample along this axis of the input, to IndexTolerance. Any kernel then
   * returns that sample. */
  GINTERP_EXPORT bool
  HitsSamples(unsigned int inputAxis) const;

  /** If the pixels hit consecutive samples along an axis: what to add to a pixel's index to find its sample. */
  GINTERP_EXPORT std::optional<std::int64_t>
                 ShiftAlong(unsigned int axis) const;

  /** If each axis of the input follows one of the output, as under scales, shifts, flips and swaps: those axes of the
   * output. With `wholePixels`, that must hold over the pixels' areas, not only at their centres. */
  std::optional<Permutation>
  AlignedAxes(bool wholePixels) const;

  Grid    output;
  Mapping transform;
  Grid    input;

  /** From output indices to those of the even grid that stands for the input. For most inputs, it is `exact`. */
  Mapping even;

  /** From output indices to continuous input indices. It holds between the pixels too. */
  Mapping exact;

  /** The same for the pixels alone. Where an affine map sends all of them within IndexTolerance of a sample, or of a
   * midpoint between two, this one hits it exactly. */
  Mapping snapped;
};
} // namespace ginterp::detail

#endif
