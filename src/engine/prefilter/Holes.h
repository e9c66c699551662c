#ifndef ginterp_engine_prefilter_Holes_h
#define ginterp_engine_prefilter_Holes_h

#include "base/Memory.h"
#include "ginterp/Boundary.h"
#include "ginterp/detail/image/Buffer.h"

#include <optional>

namespace ginterp::detail
{
/** Deeper than any image, and small enough to add to. */
constexpr std::int64_t AnyDepth = std::int64_t{ 1 } << 40;

/** How far along one axis a value depends on the samples, counted from its nearest one. */
struct Reach
{
  /** Where weights may be large. It is 0 on an axis whose samples never mix. */
  std::int64_t core{};

  /** Beyond that, where they decay geometrically, down to the precision of the coefficients. */
  std::int64_t tail{};
};
using Reaches = std::array<Reach, MaximumDimension>;

/** How holes are filled for one job. This is the one rule for masked samples, padding and NaNs.
 *
 * Only a value whose nearest sample is known is kept, so the holes that matter to it lie within its reach of a known
 * sample. The tails of the axes multiply, so the longest counts once. */
struct HoleFilling
{
  HoleFilling(const Reaches & reaches, Boundary boundary, ScalarType realType);

  /** Those along which samples mix. A slice that is resampled on its own is thus filled on its own. */
  AxisSet axes{};

  /** The most steps from a known sample at which a hole still matters. */
  std::int64_t depth{};

  /** Whether the first and the last sample of a line are neighbours. */
  bool wraps{};

  /** A hole's value comes from samples as far away as it is deep. So a piece of an image with holes needs this many
   * more samples on each side, to equal the whole within 1e-6 of the range. */
  Index margin{};
};

/** A copy of one channel in which the holes are filled, so that a filter neither spreads nor misses them.
 *
 * A hole is a sample that is not finite, or is zero in the uint8 mask. Holes are filled from the rim inwards, each
 * with the mean of its known face neighbours. Those too deep to matter are zero. */
template <typename TReal>
class Patched
{
public:
  Patched(const InputBuffer & samples, const std::optional<InputBuffer> & mask, const HoleFilling & filling);

  InputBuffer
  GetSamples() const
  {
    return InputBuffer::Dense(m_Values.get(), ScalarTypeOf<TReal>(), m_Box);
  }

  /** Whether an unmasked sample was not finite. */
  bool
  MetNotFinite() const
  {
    return m_MetNotFinite;
  }

  /** Writes NaN there to `target`, whose rows are of TReal and contiguous. */
  void
  MarkNotFinite(const OutputBuffer & target) const;

private:
  Box                        m_Box;
  AlignedArray<TReal>        m_Values;
  AlignedArray<std::uint8_t> m_Flags;
  bool                       m_MetNotFinite{};
};

/** Filling holes takes a copy of one channel, a state for each sample, and the rim. */
std::int64_t
BytesToFillHoles(const Box & samples, ScalarType realType);

/** Whether no sample of any channel is a NaN or an infinity. */
GINTERP_EXPORT bool
IsFinite(const InputBuffer & samples);

/** Whether one of a few samples from all over the first channel is not finite, as in a background of NaN. This only
 * spares a vain attempt; it decides no value. */
bool
ShowsHoles(const InputBuffer & samples);
} // namespace ginterp::detail

#endif
