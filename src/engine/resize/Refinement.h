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
  For(const ResampleJob & job, ScalarType inputType);

  /** From the input to the fine grid. It extends the input and has no mask, so that no fill value is smoothed. */
  ResampleJob sampling;

  /** Of the fine image. */
  ScalarType type;

  /** From the fine grid to every pixel of the output. */
  Separable shrinking;
};
} // namespace ginterp::detail

#endif
