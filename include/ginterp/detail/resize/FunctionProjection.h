#ifndef ginterp_detail_resize_FunctionProjection_h
#define ginterp_detail_resize_FunctionProjection_h

#include "ginterp/detail/Executor.h"
#include "ginterp/detail/geometry/Geometry.h"
#include "ginterp/detail/image/Buffer.h"
#include "ginterp/detail/prefilter/Model.h"


namespace ginterp::detail
{
/** The least-squares fit of a model to a function (Blu, Thevenaz and Unser, 1998). */
struct FunctionProjection
{
  /** Of a physical point within the grid, beyond which the boundary rule continues it. Called from several threads. */
  std::function<double(const Vector &)> function;

  Grid  grid;
  Model model;

  /** Gauss nodes for each polynomial piece along each axis; 0 for the kernel's degree plus 2. */
  unsigned int nodeCount{};
};

/** Writes the samples whose interpolant is the fit. `output` has one channel and the grid's box. */
GINTERP_EXPORT void
Project(const FunctionProjection & projection, const OutputBuffer & output, const Executor & executor);
} // namespace ginterp::detail

#endif
