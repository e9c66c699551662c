#ifndef ginterp_engine_walk_CopyChosen_h
#define ginterp_engine_walk_CopyChosen_h

#include "engine/walk/Traversal.h"

namespace ginterp::detail
{
/** Sets, for the pixels of a segment that need a value, the offset of the input pixel that each is to copy. */
using SampleChooser = std::function<void(const Segment &, std::int64_t * offsets)>;

/** A traversal that gives each output pixel the chosen one of the input's, without passing it through a real. */
void
CopyChosen(const Mapping &       toIndices,
           const Coverage &      coverage,
           const SampleChooser & choose,
           const InputBuffer &   input,
           const OutputBuffer &  output,
           const Executor &      executor,
           const FlatBlocks *    flat = nullptr);
} // namespace ginterp::detail

#endif
