#ifndef ginterp_engine_geometry_maps_SciPyPositions_h
#define ginterp_engine_geometry_maps_SciPyPositions_h

#include "ginterp/detail/geometry/Mapping.h"
#include "ginterp/detail/geometry/SciPyCall.h"

namespace ginterp::detail
{
/** What sets SciPy's positions apart from the engine's: where its grid ends, how it wraps, and which way a tie goes. */
struct SciPyPositions
{
  /** From the output's indices to those of the padded array, and to NaN where the constant applies. It takes only runs
   * of consecutive pixels along a row. */
  Mapping
  ToMapping() const;

  /** Without a table: the same as an affine map, with none of SciPy's rules. */
  Affine
  ToAffine() const;

  /** Without a table or padding: the pixels, among the first `length` of a row, that lie between the outer samples. */
  Span
  RunWithin(const Index & row, std::int64_t length) const;

  SciPyCall    call;
  unsigned int dimension{};

  /** Whether the kernels take the nearest sample. */
  bool picks{};

  /** The samples that were added before each axis, and the size with all that were added. */
  Vector padding{};
  Index  size{};
};
} // namespace ginterp::detail

#endif
