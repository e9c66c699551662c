#ifndef ginterp_engine_fields_Tabulation_h
#define ginterp_engine_fields_Tabulation_h

#include "ginterp/detail/Executor.h"
#include "ginterp/detail/geometry/Mapping.h"
#include "ginterp/detail/image/Buffer.h"

namespace ginterp::detail
{
/** Writes to `field`, which has a channel for each axis, how far `mapping` moves each point of `grid`. */
void
TabulateDisplacements(const Mapping &      mapping,
                      const Grid &         grid,
                      const OutputBuffer & field,
                      const Executor &     executor);
} // namespace ginterp::detail

#endif
