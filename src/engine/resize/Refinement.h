#ifndef ginterp_engine_resize_Refinement_h
#define ginterp_engine_resize_Refinement_h

#include "engine/resize/Separable.h"

namespace ginterp::detail
{
/** Anti-aliasing under any transform, in two steps. The input is interpolated on a grid with the output's axes that
 * is as fine as the input, and that image is projected onto the output's grid. Smoothing thus follows the output's
 * axes: thick oblique slices stay sharp within their planes. */
struct Refinement
{
  /** Nothing, if no axis of the output shrinks. */
  static std::optional<Refinement>
  For(const Job & job);

  /** The part of the fine grid that `outputBox` depends on. */
  Box
  FineFootprint(const Box & outputBox) const;

  /** Those of the fine image and of the second step. */
  std::int64_t
  Bytes(const Box & outputBox, std::int64_t channels) const;

  /** The second step. `ranges` is empty, or holds each channel's results. */
  void
  Shrink(const InputBuffer &             fine,
         const std::vector<ValueRange> & ranges,
         const OutputBuffer &            output,
         const Executor &                executor) const;

  /** From the input to the fine grid. It extends the input, so that no fill value is smoothed. */
  Job sampling;

  /** Of the fine image. */
  ScalarType type;

  /** From the fine grid to every pixel of the output. */
  Separable shrinking;

  /** The whole output, and the axes along which its pixels share what lies beyond the range. */
  Box     box;
  AxisSet spreads;
};
} // namespace ginterp::detail

#endif
