#ifndef ginterp_engine_fields_Jacobian_h
#define ginterp_engine_fields_Jacobian_h

#include "engine/geometry/IndexMapping.h"
#include "engine/walk/Coverage.h"
#include "ginterp/detail/Executor.h"

namespace ginterp::detail
{
/** Writes the determinant of the mapping's derivative at each point of `grid`. Returns whether it folds at any. */
GINTERP_EXPORT bool
TabulateDeterminants(const Mapping &      mapping,
                     const Grid &         grid,
                     unsigned int         dimension,
                     const OutputBuffer & map,
                     const Executor &     executor);

/** What Modulate met at the pixels that have a value. */
struct ModulationFindings
{
  std::atomic<bool> folds{};
  std::atomic<bool> saturates{};
};

/** Multiplies the pixels that have a value by the absolute determinant of the transform. The integral over the image is
 * then that before the transform. The other pixels get their constants. `values` may be the output. */
void
Modulate(const IndexMapping & mapping,
         unsigned int         dimension,
         const Coverage &     coverage,
         const InputBuffer &  values,
         const OutputBuffer & output,
         ModulationFindings & findings,
         const Executor &     executor);
} // namespace ginterp::detail

#endif
