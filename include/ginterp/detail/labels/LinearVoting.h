#ifndef ginterp_detail_labels_LinearVoting_h
#define ginterp_detail_labels_LinearVoting_h

#include <cstdint>
#include <optional>

namespace ginterp::detail
{
enum class VoteRule : std::uint8_t
{
  Highest,    // of equal scores, the nearest sample's label, and else the lowest
  AtLeastHalf // of two halves, the higher label; 0 where no label has half
};

/** How nnU-Net resizes labels. */
struct LinearVoting
{
  VoteRule rule{};

  /** An axis along which the nearest sample is taken instead. */
  std::optional<unsigned int> nearestAxis;
};
} // namespace ginterp::detail

#endif
