#ifndef ginterp_engine_job_Halving_h
#define ginterp_engine_job_Halving_h

#include "ginterp/detail/image/Box.h"

#include <functional>
#include <optional>
#include <vector>

namespace ginterp::detail
{
struct Halving
{
  std::vector<Box> boxes;

  /** If some boxes exceed the budget, a budget that they all fit. */
  std::optional<double> needed;
};

using BoxMeasure = std::function<double(const Box &)>;

/** Halves `whole` until each box costs at most `budget`, each time along the axis that leaves the least work. */
Halving
HalveToFit(const Box & whole, double budget, const BoxMeasure & costOf, const BoxMeasure & workOf);
} // namespace ginterp::detail

#endif
