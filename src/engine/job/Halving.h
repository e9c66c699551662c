#ifndef ginterp_engine_job_Halving_h
#define ginterp_engine_job_Halving_h

#include "ginterp/detail/image/Box.h"

#include <functional>
#include <vector>

namespace ginterp::detail
{
struct Halving
{
  /** Empty if the budget is too small. */
  std::vector<Box> boxes;

  /** Without boxes, an estimate of the least budget that would do. */
  double needed{};
};

/** Halves `whole` until each box costs at most `budget`, each time along the axis that helps most. */
Halving
HalveToFit(const Box & whole, double budget, const std::function<double(const Box &)> & costOf);
} // namespace ginterp::detail

#endif
