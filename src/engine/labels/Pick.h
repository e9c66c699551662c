#ifndef ginterp_engine_labels_Pick_h
#define ginterp_engine_labels_Pick_h

#include "engine/warp/Traversal.h"

namespace ginterp::detail
{
/** Whether the model interpolates along no axis of the box. */
bool
PicksNearestSamples(const Model & model, const Box & box);

/** Sets, for the pixels of a segment that need a value, the offset of the input pixel that each is to copy. */
using SampleChooser = std::function<void(const Segment &, std::int64_t * offsets)>;

/** Gives each output pixel the chosen one of the input's, without passing it through a real. */
void
CopyChosen(const ResampleJob &   job,
           const Mapping &       indexMapping,
           const SampleChooser & choose,
           const InputBuffer &   input,
           const OutputBuffer &  output,
           const Executor &      executor);

/** Copies the nearest pixel or, for a job with labels, the one that wins the LabelVote. */
void
Pick(const ResampleJob &  job,
     const Mapping &      indexMapping,
     const InputBuffer &  input,
     const OutputBuffer & output,
     const Executor &     executor);
} // namespace ginterp::detail

#endif
