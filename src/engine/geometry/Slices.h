#ifndef ginterp_engine_geometry_Slices_h
#define ginterp_engine_geometry_Slices_h

#include "ginterp/detail/geometry/Mapping.h"

// Stacks whose slices lie at uneven distances. Between two slices, the continuous index runs linearly with the
// position. So the nearest sample, linear weights and the corners of a cell are found as in any other image.

namespace ginterp::detail
{
/** How far the stated position of a slice may be from the true one. The larger of the two counts. */
struct SliceTolerance
{
  /** From printing few decimals. It counts up to a fifth of a step. */
  double rounding{};
  double shareOfStep{};

  double
  Of(double step) const;
};

/** `grid` with its slices along `axis` at these distances from the first, which ascend from 0. Its step becomes the
 * finest usual one. Slices that all lie on such steps, to the tolerance, are put exactly there. */
GINTERP_EXPORT Grid
WithSlicesAt(Grid grid, unsigned int axis, const std::vector<double> & distances, const SliceTolerance & tolerance);

/** The same for a user's positions, which are checked, and may descend. Only their decimals say how exact they are. */
GINTERP_EXPORT Grid
WithPositions(Grid grid, unsigned int axis, std::vector<double> positions);

/** The even grid that starts on the first slice, and ends within a step of the last. */
GINTERP_EXPORT Grid
Evened(Grid grid);

/** Whether both are even, or have their slices at the same positions. */
bool
HaveSameSlices(const Grid & a, const Grid & b);

/** From the continuous indices of Evened(grid) to those of its samples. Beyond the ends, the last distance repeats. */
Mapping
IndicesOfSlices(const Grid & grid);
} // namespace ginterp::detail

#endif
