#ifndef ginterp_engine_prefilter_Holes_h
#define ginterp_engine_prefilter_Holes_h

#include "base/Memory.h"
#include "ginterp/detail/image/Buffer.h"

#include <limits>
#include <optional>

namespace ginterp::detail
{
constexpr std::int64_t AnyDepth = std::numeric_limits<std::int64_t>::max();

/** A copy of one channel in which the holes are filled, so that a recursive filter cannot spread them.
 *
 * A hole is a sample that is not finite, or is zero in the uint8 mask. Holes are filled from the rim inwards, each
 * with the mean of its known face neighbours. Those more than `depth` steps from the rim, and all if nothing is known,
 * are zero. */
template <typename TReal>
class Patched
{
public:
  Patched(const InputBuffer & samples, const std::optional<InputBuffer> & mask, std::int64_t depth = AnyDepth);

  InputBuffer
  GetSamples() const
  {
    return InputBuffer::Dense(m_Values.get(), ScalarTypeOf<TReal>(), m_Box);
  }

  /** Writes NaN to `target`, whose rows are of TReal and contiguous, wherever an unmasked sample was not finite. */
  void
  MarkNotFinite(const OutputBuffer & target) const;

private:
  Box                        m_Box;
  AlignedArray<TReal>        m_Values;
  AlignedArray<std::uint8_t> m_Flags;
};

/** Filling holes takes a copy of one channel, a state for each sample, and the rim. */
std::int64_t
BytesToFillHoles(const InputBuffer & samples, bool masked, ScalarType realType);

/** Whether one of a few samples from all over the first channel is not finite, as in a background of NaN. */
bool
ShowsHoles(const InputBuffer & samples);
} // namespace ginterp::detail

#endif
