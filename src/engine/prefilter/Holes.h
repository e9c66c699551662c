#ifndef ginterp_engine_prefilter_Holes_h
#define ginterp_engine_prefilter_Holes_h

#include "ginterp/detail/Buffer.h"

#include <optional>
#include <vector>

namespace ginterp::detail
{
/** A copy of one channel in which the holes are filled, so that a recursive filter cannot spread them.
 *
 * A hole is a sample that is not finite, or is zero in the uint8 mask. Holes are filled from the rim inwards, each
 * with the mean of its known face neighbours. If nothing is known, they are zero. */
template <typename TReal>
class Patched
{
public:
  Patched(const InputBuffer & samples, const std::optional<InputBuffer> & mask);

  InputBuffer
  GetSamples() const
  {
    return InputBuffer::Dense(m_Values.data(), ScalarTypeOf<TReal>(), m_Box);
  }

  /** Writes NaN to `target`, of TReal, wherever an unmasked sample was not finite. */
  void
  MarkNotFinite(const OutputBuffer & target) const;

private:
  Box                m_Box;
  std::vector<TReal> m_Values;
  std::vector<bool>  m_NotFinite;
};
} // namespace ginterp::detail

#endif
