#ifndef ginterp_engine_labels_LinearVote_h
#define ginterp_engine_labels_LinearVote_h

#include "ginterp/detail/Buffer.h"
#include "ginterp/detail/Executor.h"

namespace ginterp::detail
{
enum class VoteRule : std::uint8_t
{
  Highest,    // of equal scores, the nearest sample's label, and else the lowest
  AtLeastHalf // of two halves, the higher label; 0 where no label has half
};

/** Resizes a volume of labels over the same extent, by interpolating each label's indicator linearly. Unlike LabelVote
 * it spares no thin structure, which is how nnU-Net's labels are defined. Both buffers have one type and one channel.
 */
GINTERP_EXPORT void
ResizeByLinearVote(const InputBuffer &         input,
                   const OutputBuffer &        output,
                   std::optional<unsigned int> nearestAxis,
                   VoteRule                    rule,
                   const Executor &            executor);
} // namespace ginterp::detail

#endif
