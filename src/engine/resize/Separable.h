#ifndef ginterp_engine_resize_Separable_h
#define ginterp_engine_resize_Separable_h

#include "engine/Course.h"
#include "engine/resize/Schedule.h"
#include "ginterp/ResizeMethod.h"
#include "ginterp/detail/ValueRange.h"

namespace ginterp::detail
{
/** A job whose output axes each run along one axis of the input: scales, shifts, flips and swaps. */
class Separable
{
public:
  /** Nothing, if the job is not of that kind. */
  static std::optional<Separable>
  For(const ResampleJob & job, ScalarType inputType);

  bool
  Projects() const;

  /** The samples that `outputBox` depends on. Never empty. */
  Box
  Footprint(const Box & outputBox) const;

  std::int64_t
  Bytes(const InputBuffer & input, const Box & outputBox) const;

  /** `ranges` is empty, or holds each channel's results. */
  void
  Run(const InputBuffer &             input,
      const std::vector<ValueRange> & ranges,
      const OutputBuffer &            output,
      const Executor &                executor) const;

private:
  using Permutation = std::array<unsigned int, MaximumDimension>;

  Separable(const ResampleJob & job, const Affine & affine, const Permutation & outputAxes, ScalarType inputType);

  /** A box of the output, with its axes in the order of the input's. */
  Box
  Permuted(const Box & outputBox) const;

  /** The part of a permuted box that lies inside the input; perhaps empty. */
  Box
  Inside(Box box) const;

  /** The part of a permuted box that the filters give a value. */
  Box
  Filtered(const Box & box) const;

  ResampleJob m_Job;
  Permutation m_OutputAxes;
  ScalarType  m_RealType{};
  AxisFilters m_Filters;
};
} // namespace ginterp::detail

#endif
