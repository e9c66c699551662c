#ifndef ginterp_engine_resize_Separable_h
#define ginterp_engine_resize_Separable_h

#include "engine/resize/Schedule.h"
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

  /** The samples that `outputBox` depends on. Never empty. */
  Box
  Footprint(const Box & outputBox) const;

  std::int64_t
  Bytes(const InputBuffer & input, const Box & outputBox) const;

  /** It weighs nothing by alpha. */
  void
  Run(const Source & source, const OutputBuffer & output, const Executor & executor) const;

private:
  using Permutation = std::array<unsigned int, MaximumDimension>;

  Separable(const Job & job, const Permutation & outputAxes);

  /** A box of the output, with its axes in the order of the input's. */
  Box
  Permuted(const Box & outputBox) const;

  /** The part of a permuted box that lies inside the input; perhaps empty. */
  Box
  Inside(Box box) const;

  /** The part of a permuted box that the filters give a value. */
  Box
  Filtered(const Box & box) const;

  Job         m_Job;
  Permutation m_OutputAxes;
  ScalarType  m_RealType{};
  AxisFilters m_Filters;
};
} // namespace ginterp::detail

#endif
