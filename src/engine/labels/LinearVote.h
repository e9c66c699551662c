#ifndef ginterp_engine_labels_LinearVote_h
#define ginterp_engine_labels_LinearVote_h

#include "ginterp/detail/image/Buffer.h"
#include "ginterp/detail/Executor.h"
#include "ginterp/detail/labels/LinearVoting.h"

namespace ginterp::detail
{
/** Resizes a volume of labels over the same extent, by interpolating each label's indicator linearly. Unlike LabelVote
 * it spares no thin structure, which is how nnU-Net's labels are defined. Both buffers have one type and one channel.
 */
void
ResizeByLinearVote(const InputBuffer &  input,
                   const OutputBuffer & output,
                   const LinearVoting & voting,
                   const Executor &     executor);
} // namespace ginterp::detail

#endif
