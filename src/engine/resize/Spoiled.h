#ifndef ginterp_engine_resize_Spoiled_h
#define ginterp_engine_resize_Spoiled_h

#include "engine/resize/Schedule.h"
#include "ginterp/detail/Executor.h"

namespace ginterp::detail
{
/** Writes NaN to the outputs, of one channel, that an unmasked sample spoils by not being finite. */
void
MarkSpoiled(const AxisFilters &                filters,
            const InputBuffer &                samples,
            const std::optional<InputBuffer> & mask,
            const OutputBuffer &               output,
            const Executor &                   executor);

} // namespace ginterp::detail

#endif
