#ifndef ginterp_engine_resize_ringing_RingingLimiter_h
#define ginterp_engine_resize_ringing_RingingLimiter_h

#include "engine/resize/Passes.h"
#include "ginterp/detail/sample/Source.h"

namespace ginterp::detail
{
/** Removes most of the ringing that leaves the range of the nearby samples, and keeps the total.
 *
 * Measured from a bound, ringing is a row of lobes of alternating sign. Neighbouring lobes u and v exchange
 * |u v| / (|u| + |v|), which cancels a tail that decays by any constant ratio. The exchanges are scaled so that no
 * pixel crosses the bound, as in flux-corrected transport (Zalesak, 1979). The rule ignores signs, so it also works on
 * the lines that lie in another axis's negative lobe. It runs along one axis after the other, and takes the mean over
 * their orders, so that the result does not depend on how the axes are stored. */
class RingingLimiter
{
public:
  /** Nothing, if no filter rings. `outputs` are all that the filters give a value, and no others take part. */
  static std::optional<RingingLimiter>
  For(const AxisFilters & filters, const Box & outputs);

  /** The outputs of the filters that the results in `box` depend on. */
  Box
  Widened(const Box & box) const;

  /** How much further than each of those outputs' filters the ranges look, in samples. */
  Index
  GetMargin() const;

  /** How far a result depends on the values that fill the holes. */
  Reaches
  GetReaches() const;

  /** About the memory that Run takes on two threads, with that of the passes. */
  std::int64_t
  Bytes(const Box & box, ScalarType realType) const;

  /** As ResizePasses::Run, for passes that make Widened(output.box). `samples` are those of `original`, perhaps with
   * their holes filled. */
  [[nodiscard]] bool
  Run(const ResizePasses & passes,
      ScalarType           realType,
      const InputBuffer &  samples,
      const Source &       original,
      const OutputBuffer & output,
      const ValueRange *   range,
      const Executor &     executor) const;

private:
  RingingLimiter(AxisFilters filters, const Box & outputs, const Index & distances);

  /** Parts of `box` that do not depend on each other, small enough for the cache. It is one part if they are too few.
   */
  Index
  SlabShape(const Box & box) const;

  Index
  TileShape() const;

  template <typename TReal>
  bool
  RunSlab(const ResizePasses & passes,
          const InputBuffer &  samples,
          const Source &       original,
          const OutputBuffer & output,
          const ValueRange *   range,
          const Executor &     executor) const;

  AxisFilters m_Filters;
  Box         m_Outputs;

  /** From an output to the neighbouring lobe; 0 along an axis that does not ring. */
  Index m_Distances;
};
} // namespace ginterp::detail

#endif
