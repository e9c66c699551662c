#ifndef ginterp_engine_resize_Separable_h
#define ginterp_engine_resize_Separable_h

#include "engine/resize/RangesUnderPixels.h"
#include "engine/resize/ringing/RingingLimiter.h"
#include "engine/sample/Job.h"
#include "ginterp/detail/Executor.h"

namespace ginterp::detail
{
/** A job whose output axes each run along one axis of the input: scales, shifts, flips and swaps. */
class Separable
{
public:
  /** Nothing, if the job is not of that kind. */
  static std::optional<Separable>
  For(const Job & job);

  bool
  Projects() const;

  HoleFilling
  GetHoleFilling() const;

  /** The samples that `outputBox` depends on. Never empty. */
  Box
  Footprint(const Box & outputBox) const;

  std::int64_t
  Bytes(const InputBuffer & input, const Box & outputBox) const;

  /** It weighs nothing by alpha. */
  void
  Run(const Source & source, const OutputBuffer & output, const Executor & executor) const;

  /** The samples that FindRanges reads. Never empty. */
  Box
  SamplesUnder(const Box & outputBox) const;

  /** As FindRangesUnderPixels, for the pixels that Run does not fill. */
  void
  FindRanges(const SampleRanges & samples, const OutputBuffer & ranges, const Executor & executor) const;

  /** The output's axes along which a pixel depends on several samples. */
  AxisSet
  GetMixedAxes() const;

private:
  Separable(const Job & job, const Permutation & outputAxes);

  /** A box of the output, with its axes in the order of the input's. */
  Box
  Permuted(const Box & outputBox) const;

  OutputBuffer
  Permuted(const OutputBuffer & output) const;

  /** The part of a permuted box that lies inside the input; perhaps empty. */
  Box
  Inside(Box box) const;

  /** The part of a permuted box that the filters give a value. */
  Box
  Filtered(const Box & box) const;

  /** The outputs that the filters must make for a filtered box. */
  Box
  Widened(const Box & box) const;

  /** The samples that a filtered box depends on. */
  Box
  SamplesOf(const Box & box, bool withHoles) const;

  /** As ResizePasses::Run, with the limiter if there is one. `samples` are the channel's, perhaps patched. */
  [[nodiscard]] bool
  Filter(const ResizePasses & passes,
         ScalarType           realType,
         const InputBuffer &  samples,
         const Source &       channel,
         const OutputBuffer & output,
         const ValueRange *   range,
         const Executor &     executor) const;

  /** The same for a channel whose holes are filled first. */
  template <typename TReal>
  void
  FilterPatched(const ResizePasses & passes,
                const Source &       channel,
                const OutputBuffer & output,
                const ValueRange *   range,
                const Executor &     executor) const;

  Job                           m_Job;
  Permutation                   m_OutputAxes;
  ScalarType                    m_RealType{};
  AxisFilters                   m_Filters;
  std::optional<RingingLimiter> m_Limiter;
};
} // namespace ginterp::detail

#endif
