#ifndef ginterp_cli_Pieces_h
#define ginterp_cli_Pieces_h

#include "ginterp/detail/Geometry.h"

#include <functional>
#include <vector>

namespace ginterp::cli
{
struct Pieces
{
  /** Empty if the budget is too small. */
  std::vector<detail::Box> boxes;

  /** Without boxes, an estimate of the least budget that would do. */
  double needed{};
};

/** Halves `whole` until each box costs at most `budget`, each time along the axis that helps most. */
Pieces
CutIntoPieces(const detail::Box & whole, double budget, const std::function<double(const detail::Box &)> & costOf);
} // namespace ginterp::cli

#endif
