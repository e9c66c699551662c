#ifndef ginterp_detail_geometry_SciPyCall_h
#define ginterp_detail_geometry_SciPyCall_h

#include "ginterp/detail/geometry/Geometry.h"
#include "ginterp/detail/image/Buffer.h"

namespace ginterp::detail
{
/** How scipy.ndimage continues an array. */
enum class SciPyMode : std::uint8_t
{
  Constant, // nothing lies beyond the first and the last sample
  Wrap,     // periodic, with the last sample in the place of the first
  Mirror,
  Reflect,
  GridMirror, // the same as Reflect
  GridWrap,
  Nearest,
  GridConstant
};

/** SciPy's names of the modes, in their order. */
GINTERP_EXPORT const std::vector<std::string> &
                     SciPyModeNames();

/** Where each output pixel reads the array. Ties and the last sample hang on round-off, so the positions are kept in
 * SciPy's own terms and summed in its order. */
struct Positions
{
  /** Without a table, they are offset + matrix (index + before). */
  Matrix matrix{};
  Vector offset{};
  Vector before{};

  /** Float or double, with the output's box and a channel for each axis. */
  std::optional<InputBuffer> table;

  /** As in fMRIPrep: the table has contiguous rows, three coordinates and a shift. The positions are then
   * matrix coordinates + offset + shiftScales shift. */
  std::optional<Vector> shiftScales;
};

/** What a function of scipy.ndimage asks for, besides its kernels and its constant. */
struct SciPyCall
{
  SciPyMode mode{};

  /** Whether to follow SciPy's arithmetic, in which even round-off can push a position beyond the last sample. */
  bool strict{};

  Positions positions;
};
} // namespace ginterp::detail

#endif
