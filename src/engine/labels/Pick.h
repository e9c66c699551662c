#ifndef ginterp_engine_labels_Pick_h
#define ginterp_engine_labels_Pick_h

#include "ginterp/detail/Resample.h"

namespace ginterp::detail
{
/** Whether the model interpolates along no axis of the box. */
bool
PicksNearestSamples(const Model & model, const Box & box);

/** Gives each output pixel one of the input's samples, without passing it through a real: the nearest one or, for a
 * job with labels, the one that wins the LabelVote. */
ResampleReport
Pick(const ResampleJob &  job,
     const Mapping &      indexMapping,
     const InputBuffer &  input,
     const OutputBuffer & output,
     const Executor &     executor);
} // namespace ginterp::detail

#endif
